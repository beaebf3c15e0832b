import { utils, write } from '@e965/xlsx';
import fc from 'fast-check';
import { bytesSource, readData } from '@core/data/read';
import { readingAsTsv } from '@core/data/write';

/** A file in memory, from its text or its bytes. */
export function fileOf(content, name = 'data.txt') {
  return bytesSource(name, typeof content === 'string' ? Buffer.from(content) : content);
}

export function read(content, choices = {}, as = 'auto') {
  return readData(fileOf(content), { as, choices });
}

/** What `convert` prints, with bars for tabs and slashes for line ends. */
export function shown(reading) {
  return [...readingAsTsv(reading)].join(' / ').replaceAll('\t', '|');
}

/** The InputError that the work ends with. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    if (error.name === 'InputError') return error;
    throw error;
  }
  throw new Error('The input was accepted.');
}

/** `sheets` maps each name to its rows; `extras` is merged into every sheet. */
export function workbookOf(sheets, bookType = 'xlsx', extras = {}) {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) {
    utils.book_append_sheet(book, Object.assign(utils.aoa_to_sheet(rows), extras), name);
  }
  return write(book, { type: 'buffer', bookType });
}

/** The file cut short, or with a few bytes changed. */
export function damagedCopies(bytes) {
  const position = fc.nat(bytes.length - 1).map((at) => (at * 7919) % bytes.length);
  const changes = fc.array(fc.tuple(position, fc.nat(255)), { minLength: 1, maxLength: 4 });
  return fc.oneof(
    position.map((end) => bytes.subarray(0, end)),
    changes.map((list) => Object.assign(Uint8Array.from(bytes), Object.fromEntries(list))),
  );
}
