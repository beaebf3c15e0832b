// SAS's own .sas7bdat. SAS publishes no description; this follows the layout that users worked out.
// Pages hold rows, or small records ("subheaders") that describe the columns or hold a packed row.
import type { Cell, Context } from '../context';
import { storedTextDecoder, type DecodeText } from '../decode';
import { checkUnpackedSize } from '../bytes';
import { ascii, Cursor, ensure } from '../cursor';
import { checkFrameSize, unsupported, type StoredFormat } from './frame';
import { unpackRoss, unpackRuns } from './sas-compression';
import { sasVariables, type SasVariable } from './sas-formats';

const KINDS = {
  rowSize: 0xf7f7f7f7,
  columnCount: 0xf6f6f6f6,
  counts: 0xfffffc00,
  text: 0xfffffffd,
  names: 0xffffffff,
  places: 0xfffffffc,
  format: 0xfffffbfe,
  list: 0xfffffffe,
};
const KNOWN_KINDS = new Set(Object.values(KINDS));
const PAGE = { kind: 0x0f00, rows: 0x100, mixed: 0x200, hasDeleted: 0x80, index: 0x8000 };
const RECORD = { plain: 0, cut: 1, packed: 4, deleted: 5 };
const ENCODINGS: Record<number, string> = {
  20: 'utf-8',
  29: 'windows-1252',
  40: 'iso-8859-15',
  118: 'cp950',
  123: 'big5',
  125: 'gb18030',
  126: 'cp936',
  134: 'euc-jp',
  138: 'cp932',
  140: 'euc-kr',
};

function encodingOf(code: number): string | undefined {
  if (code >= 30 && code <= 37) return `iso-8859-${code - 28}`;
  return code >= 60 && code <= 68 ? `windows-${1190 + code}` : ENCODINGS[code];
}

interface Page {
  bytes: Cursor;
  kind: number;
  blocks: number;
  /** Where the list of its records ends. */
  listEnd: number;
  /** Rows in a compressed file, packed or not. */
  rows: { bytes: Uint8Array; isPacked: boolean }[];
}

class DataSet {
  /** The size of a count or an offset: 4 or 8 bytes. */
  private readonly word: number;
  private readonly decode: DecodeText;
  /** Stat/Transfer, which gives its release as x.0000M0, may not align its rows. */
  private readonly isFromSas: boolean;
  private readonly records = new Map<number, Cursor[]>();
  private readonly pages: Page[];

  constructor(
    private readonly context: Context,
    private readonly file: Cursor,
  ) {
    const byteAt = (at: number) => file.seek(at).unsigned(1);
    this.word = byteAt(32) === 0x33 ? 8 : 4;
    const shift = byteAt(35) === 0x33 ? 4 : 0;
    file.littleEndian = byteAt(37) === 1;
    this.decode = storedTextDecoder(context, encodingOf(byteAt(70)));
    this.isFromSas = !/^\d\.0000M0/.test(ascii(file.seek(212 + shift + this.word).take(8)));
    const headerSize = file.seek(196 + shift).unsigned(4);
    const pageSize = file.unsigned(4);
    const pageCount = file.unsigned(this.word);
    ensure(pageSize >= 512);
    this.pages = file.seek(headerSize).list(pageCount, () => this.readPage(file.part(pageSize)));
  }

  private all(kind: number): Cursor[] {
    return this.records.get(kind) ?? [];
  }

  private kindOf(record: Cursor): number {
    if (record.bytes.length < this.word) return 0;
    const first = record.unsigned(4);
    const isPadding =
      this.word === 8 && !record.littleEndian && (first | 0) >= -1 && (first | 0) <= 0;
    return isPadding ? record.unsigned(4) : first;
  }

  private refuseDeleted(): never {
    const advice = 'In SAS, copy it with a DATA step (data new; set old; run;) and open the copy.';
    throw unsupported(this.context, 'a SAS data set with rows marked as deleted', advice);
  }

  private readPage(bytes: Cursor): Page {
    const { word } = this;
    const type = bytes.seek(4 * word).unsigned(2);
    const blocks = bytes.unsigned(2);
    const count = bytes.unsigned(2);
    const listStart = 4 * word + 8;
    const kind = type & PAGE.index ? 0 : type & PAGE.kind;
    const page: Page = { bytes, kind, blocks, listEnd: listStart, rows: [] };
    if (type & PAGE.index) return page;
    if (type & PAGE.hasDeleted) this.refuseDeleted();
    if (kind === PAGE.rows) return page;
    let used = 0;
    for (let index = 0; index < count; index++, page.listEnd += 3 * word) {
      const offset = bytes.seek(page.listEnd).unsigned(word);
      const length = bytes.unsigned(word);
      const [state, mayBeRow] = bytes.take(2);
      if (length === 0 || state === RECORD.cut) continue;
      if (state === RECORD.deleted) this.refuseDeleted();
      ensure((used += length) <= bytes.bytes.length);
      ensure(state === RECORD.plain || state === RECORD.packed);
      const record = bytes.seek(offset).part(length);
      const recordKind = state === RECORD.packed ? 0 : this.kindOf(record);
      if (KNOWN_KINDS.has(recordKind)) {
        if (!this.records.has(recordKind)) this.records.set(recordKind, []);
        this.all(recordKind).push(record);
      } else if (mayBeRow)
        page.rows.push({ bytes: record.bytes, isPacked: state !== RECORD.plain });
    }
    return page;
  }

  /** Names, labels and formats are pieces of the text records. */
  private textAt(reference: Cursor): string {
    const [index, offset, length] = reference.list(3, () => reference.unsigned(2));
    if (length === 0) return '';
    const text = this.all(KINDS.text)[index];
    ensure(text);
    return this.decode(text.seek(this.word + offset).take(length));
  }

  private entries(kind: number, size: number): Cursor[] {
    return this.all(kind).flatMap((record) => {
      const count = Math.floor((record.bytes.length - 2 * this.word - 12) / size);
      return record.seek(this.word + 8).list(count, () => record.part(size));
    });
  }

  private columns(): SasVariable[] {
    const { word } = this;
    const names = this.entries(KINDS.names, 8);
    const places = this.entries(KINDS.places, word + 8);
    const formats = this.all(KINDS.format);
    const count = this.all(KINDS.columnCount)[0]?.seek(word).unsigned(word);
    ensure(names.length === count && places.length === count);
    checkFrameSize(this.context, 0, count);
    return places.map((place, at) => {
      const offset = place.unsigned(word);
      const width = place.unsigned(4);
      const isNumber = place.seek(word + 6).unsigned(1) === 1;
      ensure(!isNumber || (width >= 2 && width <= 8));
      const shown = formats.at(at)?.seek(22 + 3 * word);
      const [format, label] = shown ? [this.textAt(shown), this.textAt(shown)] : ['', ''];
      return { name: this.textAt(names[at]), label, format, isNumber, offset, width, values: [] };
    });
  }

  private *rows(length: number, total: number, onMixedPage: number): Iterable<Uint8Array> {
    const method = ascii(this.all(KINDS.text)[0]?.bytes ?? new Uint8Array());
    const unpack = method.includes('SASYZCR2') ? unpackRoss : unpackRuns;
    let left = total;
    for (const { bytes, kind, blocks, listEnd, rows } of this.pages) {
      for (const row of rows.slice(0, left)) {
        left--;
        yield row.isPacked ? unpack(row.bytes, length) : row.bytes;
      }
      if (kind !== PAGE.rows && kind !== PAGE.mixed) continue;
      bytes.seek(listEnd);
      if (listEnd % 8 === 4 && !bytes.accept('\0\0\0\0') && !bytes.accept('    ')) {
        if (this.isFromSas) bytes.skip(4);
      }
      const count = Math.min(left, kind === PAGE.rows ? blocks : onMixedPage);
      for (let row = 0; row < count; row++, left--) yield bytes.take(length);
    }
    ensure(left === 0);
  }

  read(): SasVariable[] {
    const { word, context } = this;
    const [sizes] = this.all(KINDS.rowSize);
    ensure(sizes);
    const [length, total, onMixedPage] = [5, 6, 15].map((at) =>
      sizes.seek(at * word).unsigned(word),
    );
    const columns = this.columns();
    ensure(length > 0 && columns.every(({ offset, width }) => offset + width <= length));
    ensure(columns.reduce((sum, { width }) => sum + width, 0) <= length);
    checkFrameSize(context, total, columns.length);
    checkUnpackedSize(context.name, this.file.bytes.length, length * total);
    const number = new Cursor(new Uint8Array(8), this.file.littleEndian);
    for (const row of this.rows(length, total, onMixedPage)) {
      ensure(row.length >= length);
      for (const { offset, width, isNumber, values } of columns) {
        const cell = row.subarray(offset, offset + width);
        values.push(isNumber ? numberOf(cell, number) : this.decode(cell));
      }
    }
    return columns;
  }
}

/** A short number lacks its least significant bytes. A gap is a NaN whose third byte names it. */
function numberOf(cell: Uint8Array, scratch: Cursor): Cell {
  const { bytes, littleEndian } = scratch;
  bytes.fill(0).set(cell, littleEndian ? 8 - cell.length : 0);
  const value = scratch.seek(0).double();
  if (!Number.isNaN(value)) return value;
  const tag = ~bytes[littleEndian ? 5 : 2] & 0xff;
  const letter = tag === 0 ? '_' : String.fromCharCode(tag >= 2 && tag < 28 ? tag + 63 : tag);
  return /[A-Z_]/.test(letter) ? `.${letter}` : NaN;
}

export const sasDataSet: StoredFormat = {
  id: 'sas7bdat',
  description: 'SAS data set',
  signature: /^\0{12}\xc2\xea\x81\x60/,
  frames: (context, bytes) => [
    {
      name: 'data',
      variables: () => sasVariables(context, new DataSet(context, new Cursor(bytes)).read()),
    },
  ],
};
