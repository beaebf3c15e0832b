import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { read, refusal, shown, workbookOf } from '../../../../test/support/files';
import { readData } from '.';

const TEXT = Buffer.from('gene,A,B\ng1,1,2\ng2,3,4\n');
const CLEAN = 'id|A|B / g1|1|2 / g2|3|4';

/** A file that repeats one piece without end, and counts the bytes that are asked of it. */
function endless(start, piece, size) {
  const source = {
    name: 'huge',
    size,
    furthest: 0,
    read(offset, length) {
      source.furthest = Math.max(source.furthest, offset + length);
      const bytes = Buffer.alloc(length);
      const used = offset < start.length ? start.copy(bytes, 0, offset) : 0;
      const phase = (offset + used - start.length) % piece.length;
      return bytes.fill(Buffer.concat([piece.subarray(phase), piece.subarray(0, phase)]), used);
    },
  };
  return source;
}

test.each([
  ['gzip', gzipSync(TEXT)],
  ['gzip in members', Buffer.concat([gzipSync(TEXT.subarray(0, 11)), gzipSync(TEXT.subarray(11))])],
  ['zip with clutter', zipSync({ 'a/data.csv': TEXT, '__MACOSX/._x': TEXT, 'README.txt': TEXT })],
  ['gzip in zip', zipSync({ 'data.csv.gz': gzipSync(TEXT) })],
])('%s is recognised by its content', (_, bytes) => {
  expect(shown(read(bytes))).toBe(CLEAN);
});

test('a zip of several tables asks which', () => {
  const bytes = zipSync({ 'a.csv': Buffer.from('x'), 'b.csv': TEXT });
  expect(refusal(() => read(bytes)).remedy.option).toBe('archiveFile');
  expect(shown(read(bytes, { archiveFile: 'b.csv' }))).toBe(CLEAN);
});

test.each([
  ['%PDF-1.7 …', 'a PDF document'],
  [gzipSync('X\n\0\0\0\x03'), 'does not follow its format (R data file)'],
  ['RDA3\nA\n3\n', 'save it again with saveRDS'],
  ['**COMPRESSED** **COMPRESSED**', 'PROC CIMPORT'],
  [gzipSync(gzipSync(gzipSync(gzipSync(gzipSync(TEXT))))), 'packed many times over'],
  ['', 'is empty'],
])('what is no table is named (%#)', (content, message) => {
  expect(refusal(() => read(content)).message).toContain(message);
});

test('a file past the limit on values is refused from its first thousandth or so', () => {
  const names = Array.from({ length: 500 }, (_, at) => `s${at}`);
  const row = Buffer.from(`g${',1'.repeat(500)}\n`);
  const source = endless(Buffer.from(`gene,${names}\n`), row, 10e9);
  const { message } = refusal(() => readData(source, { as: 'matrix', choices: {} }));
  expect(message).toContain('the limit is 1,000,000,000 values');
  expect(source.furthest).toBeLessThan(20e6);
});

test('a gzip bomb is refused from its start', () => {
  const source = endless(Buffer.alloc(0), gzipSync(Buffer.alloc(4e6, 'a')), 1e9);
  const { message } = refusal(() => readData(source, { as: 'auto', choices: {} }));
  expect(message).toContain('unpacks to over 400 times its size');
  expect(source.furthest).toBeLessThan(1e6);
});

test.each([
  ['zip', Buffer.from(zipSync({ 'data.csv': TEXT }))],
  ['workbook', workbookOf({ Data: [['id']] })],
])('a %s that declares gigabytes is refused before it is unpacked', (_, bytes) => {
  bytes.writeUInt32LE(4e9, bytes.indexOf('PK\x01\x02') + 24);
  expect(refusal(() => read(bytes)).code).toBe('too-large');
});
