import { expect, it } from 'vitest';
import { selectCohort } from '.';
import { loadDataset } from '../load';

function file(name, text) {
  const bytes = new TextEncoder().encode(text);
  const read = (offset, length) => bytes.subarray(offset, offset + length);
  return { source: { name, size: bytes.length, read }, choices: {} };
}

const PATIENTS = `id,site,age,seen,age>=65
A,"Leeds, UK",9,2020-01-05,no
B,Oslo,70,2020-03-01,yes
C,,65,2021-01-01,yes
D,Rome,,2019-12-31,
E,Oslo,100,2020-02-29,yes
`;
const load = (shape, data, clinical?) =>
  loadDataset({
    shape,
    data: file('data.csv', data),
    clinical: clinical && file('patients.csv', clinical),
    matching: {},
  });
const GENES = 'gene,E,D,C,B,A\ng1,5.5,4.5,3.5,2.5,1.5\ng2,1.1,2.1,3.1,4.1,5.1\n';
const matrix = load('matrix', GENES, PATIENTS);

it.each([
  [['site=Oslo'], 'EB'],
  [['site!=Oslo'], 'DA'],
  [['site = Leeds, UK|Rome'], 'DA'],
  [['site!=Oslo|Rome'], 'A'],
  [['age<65'], 'A'],
  [['age<=65'], 'CA'],
  [['age>65'], 'EB'],
  [['age>=65'], 'ECB'],
  [['age=65.0'], 'C'],
  [['age>=65=no'], 'A'],
  [['seen<2020-02-29'], 'DA'],
  [['site=Oslo', 'age<100'], 'B'],
])('%j keeps the samples %s, with their own values', (conditions, ids) => {
  const { data } = selectCohort(matrix, conditions);
  expect(data.matrix.sampleIds.join('')).toBe(ids);
  expect(data.clinical.columns[0].cells.join('')).toBe(ids);
  const firstGene = [...data.matrix.values.values].slice(0, ids.length);
  expect(firstGene).toEqual([...ids].map((id) => 1.5 + 'ABCDE'.indexOf(id)));
});

it('counts each condition among those still kept, and gaps apart', () => {
  expect(selectCohort(matrix, ['site!=Rome', 'age>10']).steps).toEqual([
    'The condition site!=Rome kept 3 of 5 samples, leaving out 1 that did not meet it and 1 with no value in that column.',
    'The condition age>10 kept 2 of 3 samples, leaving out 1 that did not meet it.',
  ]);
});

it.each([
  [['town=Oslo'], 'no-such-column', '"site"'],
  [['site=Oslo|oslo'], 'no-such-value', '"Rome"'],
  [['site>Oslo'], 'text-by-size', '"Rome"'],
  [['age>old'], 'bad-condition', 'one number'],
  [['seen>2020'], 'bad-condition', 'one date'],
  [['site'], 'bad-condition', 'stage=II'],
  [['site=Oslo', 'age<20'], 'nobody-left', '"70" and "100"'],
])('%j is refused as %s', (conditions, code, words) => {
  const message = expect.stringContaining(words);
  expect(() => selectCohort(matrix, conditions)).toThrow(
    expect.objectContaining({ code, message, remedy: { option: 'where' } }),
  );
});

it('only warns of an absent value in a condition that a model brings', () => {
  const conditions = ['site=Oslo|Bern'];
  const { data, warnings } = selectCohort(matrix, conditions, conditions);
  expect(data.matrix.sampleIds).toEqual(['E', 'B']);
  expect(warnings[0]).toContain('"Bern"');
});

const LABS = 'id,test,result\nA,ALT,4\nA,HBV,neg\nB,ALT,7\nB,HBV,pos\nE,ALT,9\nE,HBV,neg\n';

it('keeps rows by a column of the patient table, and only their patients', () => {
  const { data } = selectCohort(load('table', LABS, PATIENTS), ['site=Oslo']);
  expect(data.table.lines).toEqual([4, 5, 6, 7]);
  expect(data.clinical.columns[0].cells).toEqual(['B', 'E']);
});

it('finds numbers in a column whose words were left out', () => {
  const { data } = selectCohort(load('table', LABS), ['test=ALT', 'result>5']);
  expect(data.table.columns[2]).toMatchObject({ type: 'number', cells: ['7', '9'] });
});
