// SPSS system files: .sav, plain or with its byte codes, and .zsav, which also deflates those.
import { Unzlib } from 'fflate';
import { bytesSource, chunksOf, concatenate, heldWhole, inflated, viewOf } from '../bytes';
import { adler32 } from '../checksum';
import { quote, type Context } from '../context';
import { damaged } from '../limits';
import { Cursor, ensure } from '../cursor';
import { checkFrameSize, type StoredFormat, type Variable } from './frame';
import { readDictionary, SLOT, type Dictionary } from './spss-dictionary';

const HEADER_BYTES = 176;
const COMPRESSION = { none: 0, codes: 1, zlib: 2 };
/** Any other code is a small whole number, plus the bias. */
const CODE = { padding: 0, end: 252, follows: 253, spaces: 254, gap: 255 };
const GAP = -Number.MAX_VALUE;

function* inflatedBlocks(context: Context, file: Cursor): Iterable<Uint8Array> {
  file.skip(8);
  const trailer = file.seek(file.unsigned(8));
  trailer.skip(20);
  const blocks = trailer.list(trailer.signed(4), () => {
    trailer.skip(8);
    const [offset, , length] = [trailer.unsigned(8), trailer.unsigned(4), trailer.unsigned(4)];
    return { offset, length };
  });
  let end = 0;
  for (const { offset, length } of blocks) {
    ensure(offset >= end && length > 6);
    const packed = file.seek(offset).take(length);
    end = file.at;
    const output: Uint8Array[] = [];
    const inflater = new Unzlib((chunk) => output.push(chunk));
    const chunks = chunksOf(context, bytesSource(context.name, packed));
    let checksum = 1;
    for (const chunk of inflated(context.name, chunks, inflater, output)) {
      checksum = adler32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== viewOf(packed).getUint32(length - 4)) {
      throw damaged(context.name, 'its contents do not match its checksum');
    }
  }
}

/** Each row is yielded in the same bytes. */
function* decodedRows(data: Cursor, slots: number, bias: number): Iterable<Uint8Array> {
  const row = new Uint8Array(slots * SLOT);
  const view = viewOf(row);
  let at = 0;
  codes: while (data.left > 0) {
    for (const code of data.take(SLOT)) {
      if (code === CODE.padding) continue;
      if (code === CODE.end) break codes;
      if (code === CODE.follows) row.set(data.take(SLOT), at);
      else if (code === CODE.spaces) row.fill(32, at, at + SLOT);
      else view.setFloat64(at, code === CODE.gap ? GAP : code - bias, data.littleEndian);
      at = (at + SLOT) % row.length;
      if (at === 0) yield row;
    }
  }
  ensure(at === 0);
}

function* plainRows(data: Cursor, slots: number): Iterable<Uint8Array> {
  while (data.left > 0) yield data.take(slots * SLOT);
}

function addRow(row: Cursor, { variables, decode }: Dictionary): void {
  for (const { pieces, values } of variables) {
    if (pieces[0].width === 0) {
      const value = row.seek(pieces[0].slot * SLOT).double();
      values.push(value === GAP ? NaN : value);
    } else {
      const parts = pieces.map(({ slot, width }) => row.seek(slot * SLOT).take(width));
      values.push(decode(parts.length > 1 ? concatenate(parts) : parts[0]));
    }
  }
}

function readVariables(context: Context, bytes: Uint8Array): Variable[] {
  const file = new Cursor(bytes, bytes[64] !== 0).seek(72);
  // The count of rows is -1 where the writer did not know it.
  const [compression, weightSlot, stated] = file.list(3, () => file.signed(4));
  const bias = file.double();
  ensure(Object.values(COMPRESSION).includes(compression));
  const dictionary = readDictionary(context, file.seek(HEADER_BYTES));
  const { variables, slots } = dictionary;
  const data =
    compression === COMPRESSION.zlib
      ? new Cursor(
          heldWhole(context, () => inflatedBlocks(context, file)),
          file.littleEndian,
        )
      : file;
  const rows =
    compression === COMPRESSION.none ? plainRows(data, slots) : decodedRows(data, slots, bias);
  let count = 0;
  for (const row of stated === 0 ? [] : rows) {
    checkFrameSize(context, ++count, variables.length);
    addRow(new Cursor(row, file.littleEndian), dictionary);
    if (count === stated) break;
  }
  ensure(stated < 0 || count === stated);
  const weight = variables.find(({ pieces }) => pieces[0].slot === weightSlot - 1);
  if (weight) {
    context.warn(`SPSS weights the rows by ${quote(weight.name)}, but here each row counts once.`);
  }
  return variables;
}

export const spss: StoredFormat = {
  id: 'spss',
  description: 'SPSS data file',
  signature: /^\$FL[23]/,
  frames: (context, bytes) => [{ name: 'data', variables: () => readVariables(context, bytes) }],
};
