// Stata's .dta, from format 108 (Stata 6) to 119, as "help dta" describes it. From 117 on, the same
// parts lie between tags.
import type { Cell, Context } from '../context';
import { SECONDS_A_DAY } from '../dates';
import { storedTextDecoder, type DecodeText } from '../decode';
import { ascii, beforeZero, Cursor, ensure } from '../cursor';
import {
  checkFrameSize,
  datesFrom,
  DAYS_FROM_1960,
  isLetteredGap,
  unsupported,
  type StoredFormat,
  type Variable,
} from './frame';

const NUMBER_TYPES = ['byte', 'int', 'long', 'float', 'double'] as const;
/** A number is the width of a text. */
type Type = (typeof NUMBER_TYPES)[number] | 'longText' | number;
const INTEGER_BYTES = { byte: 1, int: 2, long: 4 };
const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const PERIODS: Record<string, string> = { w: 'weeks', m: 'months', q: 'quarters', h: 'half-years' };

/** The gap `.` is the first value beyond a type's range, and .a to .z follow it. */
const gapAt = (step: number): Cell =>
  step >= 1 ? `.${LETTERS[Math.floor(step) - 1] ?? 'z'}` : NaN;

function meaningOf(format: string): Partial<Variable> {
  const kind = /^%-?(?:t(.)|d)/.exec(format);
  if (!kind) return {};
  const [, period = 'd'] = kind;
  if (period === 'd') return { asDate: datesFrom(DAYS_FROM_1960) };
  if (/c/i.test(period)) return { asDate: datesFrom(DAYS_FROM_1960, 1000 * SECONDS_A_DAY) };
  if (period === 'b') return { unit: 'business days' };
  return period in PERIODS ? { unit: `${PERIODS[period]} since 1960` } : {};
}

class StataFile {
  private readonly version: number;
  private readonly isTagged: boolean;
  private readonly decode: DecodeText;
  private readonly nameBytes: number;

  constructor(
    private readonly context: Context,
    private readonly file: Cursor,
  ) {
    this.isTagged = file.accept('<stata_dta><header><release>');
    this.version = this.isTagged ? Number(ascii(file.take(3))) : file.unsigned(1);
    ensure(this.version > 0);
    if (this.version < 108 || this.version > 119) {
      const advice = 'In Stata, use "export delimited" to write it as CSV.';
      throw unsupported(context, `a Stata file of format ${this.version}`, advice);
    }
    this.decode = storedTextDecoder(context, this.version >= 118 ? 'utf-8' : undefined);
    this.nameBytes = this.version >= 118 ? 129 : this.version >= 110 ? 33 : 9;
  }

  private within<Content>(tag: string, read: () => Content): Content {
    if (this.isTagged) this.file.expect(`<${tag}>`);
    const content = read();
    if (this.isTagged) this.file.expect(`</${tag}>`);
    return content;
  }

  private text(length: number): string {
    return this.decode(beforeZero(this.file.take(length)));
  }

  private header(): { columns: number; rows: number } {
    const { file, version } = this;
    if (this.isTagged) file.expect('</release>');
    file.littleEndian = this.within('byteorder', () =>
      this.isTagged ? ascii(file.take(3)) === 'LSF' : file.take(3)[0] === 2,
    );
    const columns = this.within('K', () => file.unsigned(version === 119 ? 4 : 2));
    const rows = this.within('N', () => file.unsigned(version >= 118 ? 8 : 4));
    if (this.isTagged) {
      this.within('label', () => file.skip(file.unsigned(version >= 118 ? 2 : 1)));
      this.within('timestamp', () => file.skip(file.unsigned(1)));
      file.expect('</header>');
      this.within('map', () => file.skip(14 * 8));
    } else file.skip(81 + 18);
    return { columns, rows };
  }

  private type(): Type {
    const code = this.file.unsigned(this.isTagged ? 2 : 1);
    let type: Type | undefined;
    if (this.isTagged) {
      type = code <= 2045 ? code : code === 32768 ? 'longText' : NUMBER_TYPES[65530 - code];
    } else if (this.version >= 111) type = code <= 244 ? code : NUMBER_TYPES[code - 251];
    else type = code > 127 ? code - 127 : NUMBER_TYPES['bilfd'.indexOf(String.fromCharCode(code))];
    ensure(type);
    return type;
  }

  private skipCharacteristics(): void {
    const { file } = this;
    if (this.isTagged) {
      while (file.accept('<ch>')) file.seek(file.unsigned(4) + file.at).expect('</ch>');
      return;
    }
    for (let type = 1; type !== 0;) {
      type = file.unsigned(1);
      file.skip(file.unsigned(this.version >= 110 ? 4 : 2));
    }
  }

  /** For a long text, the key under which it follows the data. */
  private value(type: Type): Cell {
    const { file, version } = this;
    if (typeof type === 'number') return this.text(type);
    if (type === 'longText') {
      const size = version === 117 ? 4 : version - 116;
      return `${file.unsigned(size)} ${file.unsigned(8 - size)}`;
    }
    if (type === 'float' || type === 'double') {
      const [value, gap] = type === 'float' ? [file.float(), 2 ** 127] : [file.double(), 2 ** 1023];
      return value >= gap ? gapAt((value / gap - 1) * 4096) : value;
    }
    const size = INTEGER_BYTES[type];
    const gap = 2 ** (8 * size - 1) - 1 - (version >= 113 ? LETTERS.length : 0);
    const value = file.signed(size);
    return value >= gap ? gapAt(value - gap) : value;
  }

  private longTexts(): Map<Cell, string> {
    const { file } = this;
    const texts = new Map<Cell, string>([['0 0', '']]);
    while (this.isTagged && file.accept('GSO')) {
      const [column, row] = [file.unsigned(4), file.unsigned(this.version === 117 ? 4 : 8)];
      file.skip(1);
      const text = this.text(file.unsigned(4));
      texts.set(`${column} ${row}`, text);
      // In format 119, haven refers to a text with the two bytes for the column that 118 has.
      const misread = `${column + (row % 256) * 2 ** 16} ${Math.floor(row / 256)}`;
      if (this.version === 119 && !texts.has(misread)) texts.set(misread, text);
    }
    return texts;
  }

  private labelSets(): Map<string, Map<Cell, string>> {
    const { file } = this;
    const sets = new Map<string, Map<Cell, string>>();
    while (this.isTagged ? file.accept('<lbl>') : file.left > 0) {
      file.skip(4);
      const name = this.text(this.nameBytes);
      file.skip(3);
      const [count, textLength] = [file.signed(4), file.signed(4)];
      const offsets = file.list(count, () => file.unsigned(4));
      const values = file.list(count, () => file.signed(4));
      const texts = file.take(textLength);
      const labels = offsets.map((offset) => beforeZero(texts.subarray(offset)));
      ensure(labels.reduce((total, { length }) => total + length, 0) <= textLength);
      sets.set(name, new Map(values.map((value, at) => [value, this.decode(labels[at])])));
      if (this.isTagged) file.expect('</lbl>');
    }
    return sets;
  }

  read(): Variable[] {
    const { file, version } = this;
    const { columns, rows } = this.header();
    checkFrameSize(this.context, rows, columns);
    const texts = (tag: string, length: number) =>
      this.within(tag, () => file.list(columns, () => this.text(length)));
    const types = this.within('variable_types', () => file.list(columns, () => this.type()));
    const names = texts('varnames', this.nameBytes);
    this.within('sortlist', () => file.skip((columns + 1) * (version === 119 ? 4 : 2)));
    const formats = texts('formats', version >= 118 ? 57 : version >= 114 ? 49 : 12);
    const setNames = texts('value_label_names', this.nameBytes);
    const labels = texts('variable_labels', version >= 118 ? 321 : 81);
    this.within('characteristics', () => this.skipCharacteristics());
    const values = types.map((): Cell[] => []);
    this.within('data', () => {
      for (let row = 0; row < rows; row++) {
        types.forEach((type, at) => values[at].push(this.value(type)));
      }
    });
    const longTexts = this.within('strls', () => this.longTexts());
    const sets = this.within('value_labels', () => this.labelSets());
    const longText = (key: Cell) => {
      const text = longTexts.get(key);
      ensure(text !== undefined);
      return text;
    };
    return types.map((type, at) => {
      const variable = { name: names[at], label: labels[at], values: values[at] };
      if (typeof type === 'number') return variable;
      if (type === 'longText') return { ...variable, values: values[at].map(longText) };
      const valueLabels = sets.get(setNames[at]);
      return { ...variable, valueLabels, isGapCode: isLetteredGap, ...meaningOf(formats[at]) };
    });
  }
}

export const stata: StoredFormat = {
  id: 'stata',
  description: 'Stata data file',
  // eslint-disable-next-line no-control-regex -- the old formats begin with a version and a byte order
  signature: /^(<stata_dta>|[\x66-\x73][\x01\x02]\x01)/,
  frames: (context, bytes) => [
    { name: 'data', variables: () => new StataFile(context, new Cursor(bytes)).read() },
  ],
};
