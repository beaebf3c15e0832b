// The records that describe the variables of an SPSS system file, as PSPP's manual lays them out.
import type { Cell, Context } from '../context';
import { SECONDS_A_DAY } from '../dates';
import { storedTextDecoder, type DecodeText } from '../decode';
import { ascii, Cursor, ensure } from '../cursor';
import { datesFrom, type Variable } from './frame';

/** A row is a run of 8-byte slots. A number takes one, and text as many as it needs. */
export const SLOT = 8;
const RECORD = { variable: 2, labels: 3, labelled: 4, notes: 6, extension: 7, end: 999 };
const EXTENSION = { machine: 3, names: 13, widths: 14, encoding: 20, labels: 21, gaps: 22 };
/** Text beyond 255 bytes is stored as one variable for every so many. */
const SEGMENT = 252;
const DATE_FORMATS = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41];
const TIME_FORMATS = [21, 25, 40];
/** SPSS counts seconds from the start of the Gregorian calendar. */
const DAYS_FROM_1582 = 141428;

/** Text stays as bytes until the encoding is known, which comes last. */
interface Entry {
  slot: number;
  /** 0 for a number. */
  width: number;
  name: Uint8Array;
  label: Uint8Array;
  format: number;
  /** The first two gaps are the ends of a range. */
  hasRange: boolean;
  gaps: Uint8Array[];
  labels: [value: Uint8Array, label: Uint8Array][][];
}

export interface SpssVariable extends Variable {
  values: Cell[];
  /** Where its pieces lie in a row. */
  pieces: { slot: number; width: number }[];
}

export interface Dictionary {
  variables: SpssVariable[];
  slots: number;
  decode: DecodeText;
}

function readEntry(file: Cursor, slot: number): Entry {
  const [width, hasLabel, gapCount, print] = file.list(5, () => file.signed(4));
  ensure(width >= -1 && width <= 255 && Math.abs(gapCount) <= 3 && gapCount !== -1);
  const name = file.take(8);
  const label = file.take(hasLabel ? file.signed(4) : 0);
  file.skip(-label.length & 3);
  const gaps = file.list(Math.abs(gapCount), () => file.take(SLOT));
  const format = (print >> 16) & 0xff;
  return { slot, width, name, label, format, hasRange: gapCount < 0, gaps, labels: [] };
}

function readLabels(file: Cursor, entries: Entry[]): void {
  const labels = file.list(file.signed(4), (): [Uint8Array, Uint8Array] => {
    const value = file.take(SLOT);
    const label = file.take(file.unsigned(1));
    file.skip(-(label.length + 1) & 7);
    return [value, label];
  });
  ensure(file.signed(4) === RECORD.labelled);
  for (const slot of new Set(file.list(file.signed(4), () => file.signed(4) - 1))) {
    ensure(slot in entries);
    entries[slot].labels.push(labels);
  }
}

function readRecords(file: Cursor): { entries: Entry[]; extensions: Map<number, Cursor> } {
  const entries: Entry[] = [];
  const extensions = new Map<number, Cursor>();
  for (let type = file.signed(4); type !== RECORD.end; type = file.signed(4)) {
    if (type === RECORD.variable) entries.push(readEntry(file, entries.length));
    else if (type === RECORD.labels) readLabels(file, entries);
    else if (type === RECORD.notes) file.skip(80 * file.signed(4));
    else {
      ensure(type === RECORD.extension);
      extensions.set(file.signed(4), file.part(file.unsigned(4) * file.unsigned(4)));
    }
  }
  file.skip(4);
  return { entries, extensions };
}

function encodingOf(extensions: Map<number, Cursor>): string | undefined {
  const named = extensions.get(EXTENSION.encoding);
  if (named) return ascii(named.bytes);
  const codePage = extensions.get(EXTENSION.machine)?.seek(28).signed(4);
  return codePage === 65001 ? 'utf-8' : codePage ? `cp${codePage}` : undefined;
}

/** Such as SHORT=LongName, with tabs between. */
function pairsIn(record: Cursor | undefined, decode: DecodeText): Map<string, string> {
  const pairs = record ? decode(record.bytes).split('\t') : [];
  return new Map(pairs.map((pair) => [pair.split('=')[0].trim(), pair.split('=')[1]]));
}

/** Text of over 8 bytes has its labels and gaps in records of their own, under its long name. */
function addLongTextRecords(
  extensions: Map<number, Cursor>,
  entryNamed: (name: Uint8Array) => Entry | undefined,
): void {
  const piece = (record: Cursor) => record.take(record.signed(4));
  const labels = extensions.get(EXTENSION.labels);
  while (labels?.left) {
    const entry = entryNamed(piece(labels));
    labels.skip(4);
    const pairs: Entry['labels'][0] = labels.list(labels.signed(4), () => [
      piece(labels),
      piece(labels),
    ]);
    entry?.labels.push(pairs);
  }
  const gaps = extensions.get(EXTENSION.gaps);
  while (gaps?.left) {
    const entry = entryNamed(piece(gaps));
    const count = gaps.unsigned(1);
    const length = gaps.signed(4);
    const values = gaps.list(count, (at) => {
      // Some writers repeat the length before each value.
      const start = gaps.at;
      if (at > 0 && gaps.signed(4) !== length) gaps.seek(start);
      return gaps.take(length);
    });
    entry?.gaps.push(...values);
  }
}

function meaningOf(entry: Entry, decode: DecodeText, littleEndian: boolean): Partial<Variable> {
  const valueOf = (bytes: Uint8Array) =>
    entry.width > 0 ? decode(bytes) : new Cursor(bytes, littleEndian).double();
  const gaps = entry.gaps.map(valueOf);
  const [low, high] = entry.hasRange ? gaps : [];
  // SPSS writes the open end of a range as an extreme number, but others write NaN.
  const inRange = (value: Cell) => entry.hasRange && !(value < low) && !(value > high);
  const labels = entry.labels.flat();
  return {
    label: decode(entry.label),
    ...(labels.length > 0 && {
      valueLabels: new Map(labels.map(([value, label]) => [valueOf(value), decode(label)])),
    }),
    ...(gaps.length > 0 && { isGapCode: (value) => gaps.includes(value) || inRange(value) }),
    ...(DATE_FORMATS.includes(entry.format) && {
      asDate: datesFrom(DAYS_FROM_1582, SECONDS_A_DAY),
    }),
    ...(TIME_FORMATS.includes(entry.format) && { unit: 'seconds' }),
  };
}

export function readDictionary(context: Context, file: Cursor): Dictionary {
  const { entries, extensions } = readRecords(file);
  const decode = storedTextDecoder(context, encodingOf(extensions));
  // A short name may be cut in the middle of a letter, so it is only matched, never judged.
  const loosely = storedTextDecoder(context, encodingOf(extensions), true);
  const longNames = pairsIn(extensions.get(EXTENSION.names), loosely);
  const widths = pairsIn(extensions.get(EXTENSION.widths), loosely);
  const nameOf = ({ name }: Entry) => longNames.get(loosely(name)) || decode(name);
  const starts = entries.filter(({ width }) => width >= 0);
  starts.forEach(({ slot, width }, at) => {
    ensure(
      slot + Math.max(1, Math.ceil(width / SLOT)) === (starts[at + 1]?.slot ?? entries.length),
    );
  });
  const byName = new Map(starts.map((entry) => [nameOf(entry).toLowerCase(), entry]));
  addLongTextRecords(extensions, (name) => byName.get(decode(name).toLowerCase()));

  const variables: SpssVariable[] = [];
  for (let at = 0; at < starts.length;) {
    const entry = starts[at];
    const segments = Math.ceil(parseInt(widths.get(loosely(entry.name)) ?? '1') / SEGMENT);
    ensure(segments >= 1);
    const pieces = starts.slice(at, (at += segments));
    const meaning = meaningOf(entry, decode, file.littleEndian);
    variables.push({ ...meaning, name: nameOf(entry), values: [], pieces });
  }
  ensure(variables.length > 0);
  return { variables, slots: entries.length, decode };
}
