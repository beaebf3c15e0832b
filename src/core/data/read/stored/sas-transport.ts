// SAS transport files, versions 5 and 8: records of 80 bytes, with IBM's floating-point numbers.
import type { Cell, Context } from '../context';
import { storedTextDecoder, type DecodeText } from '../decode';
import { ascii, Cursor, ensure } from '../cursor';
import { checkFrameSize, type Frame, type StoredFormat } from './frame';
import { sasVariables, type SasVariable } from './sas-formats';

const RECORD = 80;
const HEADER = 'HEADER RECORD*******';
const SPACE = 32;

function ibmNumber(bytes: Uint8Array): Cell {
  let high = 0;
  let low = 0;
  for (let at = 1; at < 4; at++) high = high * 256 + (bytes[at] ?? 0);
  for (let at = 4; at < 8; at++) low = low * 256 + (bytes[at] ?? 0);
  if (high + low === 0) {
    const mark = String.fromCharCode(bytes[0]);
    return mark === '.' ? NaN : /[A-Z_]/.test(mark) ? `.${mark}` : 0;
  }
  const size = (high * 2 ** 32 + low) * 2 ** (4 * ((bytes[0] & 0x7f) - 64) - 56);
  return bytes[0] & 0x80 ? -size : size;
}

/** The figures at the end of a header record of this kind, or null if another record is next. */
function header(file: Cursor, kind: RegExp): string | null {
  const record = ascii(file.bytes.subarray(file.at, file.at + RECORD));
  if (!record.startsWith(HEADER) || !kind.test(record.slice(HEADER.length))) return null;
  file.skip(RECORD);
  return record.slice(48);
}

function endRecord(file: Cursor): void {
  file.seek(Math.ceil(file.at / RECORD) * RECORD);
}

function readVariable(entry: Cursor, isVersion8: boolean, decode: DecodeText): SasVariable {
  const type = entry.unsigned(2);
  const width = entry.seek(4).unsigned(2);
  ensure(type === 1 ? width >= 2 && width <= 8 : type === 2);
  const name = decode(entry.seek(8).take(8));
  const label = decode(entry.take(40));
  const format = decode(entry.take(8));
  const longName = isVersion8 ? decode(entry.seek(88).take(32)) : '';
  const isNumber = type === 1;
  return { name: longName || name, label, format, isNumber, offset: 0, width, values: [] };
}

function readLongLabels(file: Cursor, variables: SasVariable[], decode: DecodeText): void {
  const withFormats = header(file, /^LABELV9/);
  const figures = withFormats ?? header(file, /^LABELV8/);
  if (figures === null) return;
  file.list(parseInt(figures), () => {
    const variable = variables[file.unsigned(2) - 1];
    ensure(variable);
    const lengths = file.list(withFormats ? 4 : 2, () => file.unsigned(2));
    const [, label, format] = lengths.map((length) => decode(file.take(length)));
    variable.label = label;
    variable.format = format || variable.format;
  });
  endRecord(file);
}

/** No count of rows is stored: they run to the next member, less the blanks that fill a record. */
function takeRows(file: Cursor): Uint8Array {
  const start = file.at;
  while (file.left > 0 && !(file.bytes[file.at] === 72 && file.accept(`${HEADER}MEMB`))) {
    file.skip(RECORD);
  }
  file.seek(file.at - (file.at % RECORD));
  return file.bytes.subarray(start, file.at);
}

function fillValues(
  context: Context,
  data: Uint8Array,
  variables: SasVariable[],
  decode: DecodeText,
): void {
  let length = 0;
  for (const variable of variables) {
    variable.offset = length;
    length += variable.width;
  }
  ensure(length > 0);
  const used = data.findLastIndex((byte) => byte !== SPACE) + 1;
  const rows = Math.max(
    Math.ceil(used / length),
    Math.floor(Math.max(0, data.length - RECORD) / length),
  );
  ensure(rows * length <= data.length);
  checkFrameSize(context, rows, variables.length);
  for (const { offset, width, isNumber, values } of variables) {
    const read = isNumber ? ibmNumber : decode;
    for (let at = offset; values.length < rows; at += length) {
      values.push(read(data.subarray(at, at + width)));
    }
  }
}

function readMember(context: Context, file: Cursor, isVersion8: boolean): Frame {
  const decode = storedTextDecoder(context);
  const entryLength = Number(header(file, /^MEMB/)?.slice(26, 30));
  ensure((entryLength === 140 || entryLength === 136) && header(file, /^DSC/));
  const member = file.part(2 * RECORD).seek(8);
  const name = decode(member.take(isVersion8 ? 32 : 8));
  const count = parseInt(header(file, /^NAM/)?.slice(0, 10) ?? '');
  const variables = file.list(count, () =>
    readVariable(file.part(entryLength), isVersion8, decode),
  );
  endRecord(file);
  readLongLabels(file, variables, decode);
  ensure(header(file, /^OBS/));
  const data = takeRows(file);
  return {
    name,
    variables() {
      fillValues(context, data, variables, decode);
      return sasVariables(context, variables);
    },
  };
}

export const sasTransport: StoredFormat = {
  id: 'sas-transport',
  description: 'SAS transport file',
  signature: /^HEADER RECORD\*{7}LIB(RARY|V8)/,
  frames(context, bytes) {
    const file = new Cursor(bytes);
    const isVersion8 = file.accept(`${HEADER}LIBV8`);
    file.seek(3 * RECORD);
    const frames: Frame[] = [];
    while (file.left > 0) frames.push(readMember(context, file, isVersion8));
    return frames;
  },
};
