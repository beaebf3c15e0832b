import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Context } from '@core/data/read/context';
import { unpackBzip2OrXz } from '@core/data/read/packing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { damagedCopies, read, refusal, shown } from '../support/files';
import expected from './stored-files.json';

const FOLDER = 'test/fixtures/stored';
const bytesOf = (name) => readFileSync(`${FOLDER}/${name}`);
const tableIn = (name, choices = {}) => read(bytesOf(name), choices, 'table');
const columnOf = ({ table }, name) => table.columns.find((column) => column.name === name);
const warningsOf = ({ warnings }) => warnings.join('\n');

test.each(Object.entries(expected))('%s reads as it does in R', (file, columns) => {
  const found = tableIn(file).table.columns.map(({ name, label = null, cells }) => ({
    name,
    label,
    cells,
  }));
  const spelt = columns.map((column) => ({
    ...column,
    cells: column.cells.map((cell) => (cell === null ? null : String(cell))),
  }));
  expect(found).toEqual(spelt);
});

test('dates are dates, categories are text, and rows have their own numbers', () => {
  const reading = tableIn('frame.rds');
  const types = ['seen', 'drawn', 'stage', 'dose'].map((name) => columnOf(reading, name).type);
  expect(types).toEqual(['date', 'date', 'text', 'number']);
  expect(reading.table.lines).toEqual([1, 2, 3, 4, 5]);
});

test('declared gaps and labels are told, and the codes can be had', () => {
  const warnings = warningsOf(tableIn('codes.sav'));
  expect(warnings).toContain('4 values as missing, as the file declares, in "arm" (1), "pain" (2)');
  expect(warnings).toContain('in place of the codes in "arm" (1 = "Placebo", 2 = "Médicament")');
  expect(warnings).toContain('only some values have a label in "pain" (0 = "None", 10 = "Worst")');
  expect(warningsOf(tableIn('v5.xpt'))).toContain('"score" (2)');
  expect(warningsOf(tableIn('plain.sas7bdat'))).toContain('"score" (2)');
  const arms = (choices) => columnOf(tableIn('v118.dta', choices), 'arm').cells;
  expect(arms({ valueLabels: 'codes' })).toEqual(['1', '2', null, '2', '1']);
  expect(arms({ missingCodes: ['2'] })).toEqual(['Placebo', null, null, null, 'Placebo']);
});

test('a workspace offers each of its tables, wherever it lies', () => {
  const bytes = gzipSync(bytesOf('workspace.RData'));
  const { remedy } = refusal(() => read(bytes));
  expect(remedy.choices.map(({ value }) => value)).toEqual(['counts', 'odd', 'study$assays$exprs']);
  expect(shown(read(bytes, { sheet: 'counts' }))).toBe('id|S1|S2 / TP53|1|4 / EGFR|2|5 / MYC|3|NA');
  expect(read(bytes, { sheet: '3' }).matrix.values.values[0]).toBe(0.5);
  const odd = read(bytes, { sheet: 'odd' }, 'table');
  expect(shown(odd)).toBe('id|wait|os.time|os.status / P1|2|5|1 / P2|3|8|0');
  expect(warningsOf(odd)).toMatch(/1 column of lists .*"notes"[^]*"wait" in weeks/);
});

test('a transport file of two tables asks which', () => {
  const one = bytesOf('v5.xpt');
  const two = Buffer.concat([one, one.subarray(240)]);
  expect(refusal(() => read(two)).remedy.option).toBe('sheet');
  for (const sheet of ['VISITS', 'VISITS (2)']) {
    expect(shown(read(two, { sheet }))).toBe(shown(read(one)));
  }
});

test.each(['bzip2.rds', 'xz.rds'])('%s unpacks to the bytes that R packed, twice over', (file) => {
  const twice = (name) => Buffer.concat([bytesOf(name), bytesOf(name)]);
  const unpacked = unpackBzip2OrXz(new Context(file, {}), twice(file));
  expect(Buffer.from(unpacked)).toEqual(twice('frame.rds'));
});

test('an xz file that claims gigabytes is refused before it is unpacked', () => {
  const chunks = Buffer.alloc(7 * 2000, Buffer.from([0xff, 0xff, 0xff, 0, 0, 0x5d, 0]));
  const bytes = Buffer.concat([bytesOf('xz.rds').subarray(0, 24), chunks, Buffer.alloc(1)]);
  expect(refusal(() => read(bytes)).code).toBe('too-large');
});

const choicesFor = (file) => (file.endsWith('RData') ? { sheet: 'counts' } : {});

test.each(readdirSync(FOLDER))('damage to %s gives a clear error or a reading', (file) => {
  const bytes = bytesOf(file);
  const whole = shown(read(bytes, choicesFor(file)));
  const property = fc.property(damagedCopies(bytes), (copy) => {
    let reading;
    try {
      reading = read(copy, choicesFor(file));
    } catch (error) {
      if (error.name !== 'InputError') throw error;
      expect(error.message).toMatch(/^data\.txt/);
      return;
    }
    // A transport file does not count its rows, and old Stata files do not mark their end.
    const mustNotice = copy.length < bytes.length && !/xpt$|v11[04]/.test(file);
    const hasChecksum = /^(bzip2|xz|version2)/.test(file);
    if (mustNotice || hasChecksum) expect(shown(reading)).toBe(whole);
  });
  fc.assert(property, { seed: 5, numRuns: 100, endOnFailure: true });
});

test.each([
  ['codes.sav', (bytes) => bytes.writeInt32LE(2e9, 80)],
  ['v118.dta', (bytes) => bytes.writeInt32LE(2e9, bytes.indexOf('<N>') + 3)],
  ['frame.rds', (bytes) => bytes.writeInt32BE(2e9, bytes.indexOf('UTF-8') + 9)],
])('%s is refused when it claims billions of values', (file, change) => {
  const bytes = bytesOf(file);
  change(bytes);
  expect(refusal(() => read(bytes)).code).toMatch(/damaged-file|too-large/);
});
