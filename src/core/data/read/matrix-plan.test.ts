// What a plain matrix's columns are, where their names do not say or mislead.
import { describe, expect, test } from 'vitest';
import { fileOf, read, refusal } from '../../../../test/support/files';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/vector';
import { numbersOf } from '../table';
import { readData } from '.';

const SAMPLES = ['ctl_1', 'ctl_2', 'ctl_3', 'pd_1', 'pd_2', 'pd_3'];
const wordFor = (row) => `${'ABCDE'[row % 5]}x${'KLMNOP'[Math.floor(row / 5)]}`;

/** 30 rows. `extra` maps a name to a function of the row, its level and a random stream. */
function sheet({ corner = 'thing', idOf = wordFor, names = SAMPLES, extra = {} }) {
  const random = new Random(2);
  const rows = indices(30).map((row) => {
    const level = Math.exp(random.normal(5, 1));
    const values = names.map(() => Math.round(level * Math.exp(random.normal(0, 0.2))));
    return [idOf(row), ...values, ...Object.values(extra).map((of) => of(row, level, random))];
  });
  return [[corner, ...names, ...Object.keys(extra)], ...rows].join('\n');
}
const matrix = (text, choices = {}) => read(text, choices, 'matrix');
const samplesOf = (text, choices) => matrix(text, choices).matrix.sampleIds;

describe('one column name does not turn a matrix', () => {
  test.each([
    ['CLASS', (row) => 'HC'[row % 2]],
    ['Group', (row) => ['up', 'down'][row % 2]],
    ['cluster', (row) => 1 + (row % 3)],
  ])('%s beside conditions describes the features', (name, of) => {
    expect(samplesOf(sheet({ extra: { [name]: of } }))).toEqual(SAMPLES);
  });

  const extra = { class: (row) => 'HC'[row % 2] };
  test('it does when the rows are numbered like samples', () => {
    const names = ['glucose', 'insulin', 'sspg'];
    expect(samplesOf(sheet({ names, extra, idOf: (row) => `P${row}` }))).toHaveLength(30);
  });

  test.each([
    [{ names: ['Liver', 'Heart', 'Brain'], extra }],
    [{ idOf: (row) => `pep${row}`, extra }],
    [{ extra: { age: (row) => row } }],
  ])('where the ids do not settle it, it is asked (%#)', (parts) => {
    expect(refusal(() => matrix(sheet(parts))).remedy.option).toBe('samplesIn');
  });
});

test('further rows of names, and limits at the foot, are neither samples nor features', () => {
  const text =
    'Analyte,IL6,TNF,CRP\nAccession,P05231,P01375,P02741\nUnit,pg/ml,pg/ml,mg/l\n' +
    'A,1,2,3\nB,4,5,6\nC,7,8,9\n\nLLOQ,0.1,0.2,0.3\nMissing rate,0,0,0\n';
  expect(matrix(text).matrix).toMatchObject({
    sampleIds: [...'ABC'],
    featureIds: ['IL6', 'TNF', 'CRP'],
  });
});

test('a footer under any name is left out when a gap sets it off from numbered samples', () => {
  const text =
    'sample,IL6,TNF\nS1,1,2\nS2,3,4\nS3,5,6\nS4,7,8\n\nBackground,0.1,0.2\nCut-off,1,1\n';
  expect(samplesOf(text)).toEqual(['S1', 'S2', 'S3', 'S4']);
  expect(matrix(text).warnings.join()).toContain('"Background" and "Cut-off"');
  expect(samplesOf(text, { keepFlagged: true })).toHaveLength(6);
});

describe('annotation under an unknown name', () => {
  const position = (_, __, random) => Math.round(1e8 * random.uniform());

  test.each([
    [{ from: position, to: position }],
    [{ conservation: (_, __, random) => random.uniform().toFixed(3) }],
  ])('is given away by its scale, and can be put back (%#)', (extra) => {
    const text = sheet({ extra });
    expect(samplesOf(text)).toEqual(SAMPLES);
    expect(matrix(text).warnings.join()).toContain('on another scale');
    const measurementColumns = Object.keys(extra);
    expect(samplesOf(text, { measurementColumns })).toEqual([...SAMPLES, ...measurementColumns]);
  });

  test.each([
    ['deep', (_, level) => Math.round(200 * level)],
    ['failed', (row) => row % 3],
    ['pd_4', position],
  ])('is not confused with the sample "%s"', (name, of) => {
    expect(samplesOf(sheet({ extra: { [name]: of } }))).toEqual([...SAMPLES, name]);
  });
});

describe('an absurd value', () => {
  const withCell = (value) =>
    sheet({ extra: { pd_4: (row, level) => (row === 3 ? value : level) } });
  const forAnalysis = (text, choices = {}) =>
    readData(fileOf(text), { as: 'matrix', choices, forAnalysis: true });

  test.each(['1e308', '-3.4e38', '4294967295'])('%s is named, and can be made a gap', (value) => {
    const { message, remedy } = refusal(() => forAnalysis(withCell(value)));
    expect(message).toContain('row 5, column "pd_4" ("DxK")');
    const missingCodes = [remedy.choices[0].value];
    expect(forAnalysis(withCell(value), { missingCodes }).matrix.values.values[27]).toBeNaN();
  });

  test('a lost decimal mark is a warning, and a large feature is none', () => {
    expect(forAnalysis(withCell(812345)).warnings.join()).toContain('812345 is far beyond');
    expect(forAnalysis(`${sheet({})}\nBig,1e9,2e9,3e9,4e9,5e9,6e9`).warnings).toEqual([]);
  });

  test('in a table, it stops the use of its column', () => {
    const { table } = read(withCell('1e308'), {}, 'table');
    expect(numbersOf(table, 'pd_3')).toHaveLength(30);
    expect(refusal(() => numbersOf(table, 'pd_4')).message).toContain(
      'row 5, column "pd_4": 1e+308',
    );
  });
});
