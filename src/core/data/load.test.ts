import { expect, test } from 'vitest';
import { fileOf, refusal } from '../../../test/support/files';
import { selectSamples } from './dataset';
import { loadDataset } from './load';
import { findColumn } from './table';
import { visitTable } from './visits';

function load(data, clinical, matching = {}, shape = 'matrix') {
  return loadDataset({
    shape,
    matching,
    data: { source: fileOf(data), choices: {} },
    clinical: { source: fileOf(clinical, 'clinical.csv'), choices: {} },
  });
}

const matrixOf = (...samples) => `gene,${samples}\ng1,${samples.map(() => 1.5)}\n`;
const ages = ({ data }) => data.clinical.columns.find(({ name }) => name === 'age').cells;

test('samples are joined by id, never by position, and the unmatched are counted', () => {
  const loaded = load(matrixOf('A', 'B', 'C'), 'age,sample\n47,B\n61,A\n50,Z\n');
  expect(ages(loaded)).toEqual(['61', '47', null]);
  expect(loaded.match).toMatchObject({ matched: 2, onlyInData: ['C'], onlyInClinical: ['Z'] });
});

test.each([
  ['ignore-case', ['p 1', 'p 2'], ['P1', 'P2']],
  ['r-names', ['X1.a', 'X2.a'], ['1-a', '2-a']],
  ['ignore-zeros', ['001', '002'], ['1', '2']],
  ['file-names', ['/data/a.bam', '/data/b.bam'], ['a', 'b']],
  ['tcga-patient', ['TCGA.AA.0001.01A', 'TCGA.AA.0002.01A'], ['TCGA-AA-0001', 'TCGA-AA-0002']],
])('the rule %s is suggested with its count, and used only once chosen', (rule, own, theirs) => {
  const files = [matrixOf(...own), `id,age\n${theirs[1]},47\n${theirs[0]},61\n`];
  const { remedy } = refusal(() => load(...files));
  expect(remedy.choices[0]).toEqual({ value: rule, label: expect.stringContaining('2 of 2') });
  expect(ages(load(...files, { matchIds: rule }))).toEqual(['61', '47']);
});

test('saved row numbers are not taken for numeric sample ids', () => {
  const clinical = '"","patient","age"\n"1",3,50\n"2",1,61\n"3",2,47\n';
  expect(ages(load(matrixOf(1, 2, 3), clinical))).toEqual(['61', '47', '50']);
});

test('a sample’s rows are one where they agree, and a conflict stops the use of its column', () => {
  const clinical = 'id,age,drug,stage\nA,61,x,\nB,47,x,II\nA,61.0,y,I\nZ,1,x,I\nZ,2,x,I\n';
  const { data, warnings } = load(matrixOf('A', 'B'), clinical);
  expect(findColumn(data.clinical, 'age').cells).toEqual(['61', '47']);
  expect(findColumn(data.clinical, 'stage').cells).toEqual(['I', 'II']);
  expect(warnings.join()).toMatch(/several rows for 1 sample.*disagree in "drug", which/);
  expect(refusal(() => findColumn(data.clinical, 'drug')).message).toContain(
    'column "drug": the sample "A" has "x" and "y", in rows 2 and 4',
  );
  expect(findColumn(selectSamples(data, [1]).clinical, 'drug').cells).toEqual(['x']);
});

test('a conflict in a table of subjects stops its use beside visits too', () => {
  const visits = 'patient,week,value\nB,1,1.5\nB,2,2\nA,1,3\n';
  const { data } = load(visits, 'patient,age\nA,61\nB,47\nA,62\n', {}, 'table');
  expect(refusal(() => findColumn(visitTable(data, 'patient'), 'age')).message).toContain(
    'rows 2 and 4',
  );
});

test('different ids that a loose rule would make one stop the loading', () => {
  const files = [matrixOf('A', 'B'), 'id,age\nA,61\nB,47\na,61\n'];
  expect(refusal(() => load(...files, { matchIds: 'ignore-case' })).message).toContain(
    'rows 2 and 4',
  );
});

test('the clinical ids show which way round the matrix is', () => {
  const { data } = load('id,TP53,MYC\nA,1,2\nB,3,4\n', 'id,age\nA,61\nB,47\n');
  expect(data.matrix).toMatchObject({ sampleIds: ['A', 'B'], featureIds: ['TP53', 'MYC'] });
  expect([...data.matrix.values.values]).toEqual([1, 3, 2, 4]);
});

test('a CLS file labels the samples in order, and must label them all', () => {
  const labels = '2 2 1\n# ALL AML\n0 1\n';
  expect(load(matrixOf('A', 'B'), labels).data.clinical.columns[1].cells).toEqual(['ALL', 'AML']);
  expect(refusal(() => load(matrixOf('A', 'B', 'C'), labels)).code).toBe('no-match');
});

test('a table of visits is joined by its subjects', () => {
  const visits = 'visit,patient,value\n1,B,1.5\n2,B,2\n1,A,3\n';
  expect(ages(load(visits, 'patient,age\nA,61\nB,47\n', {}, 'table'))).toEqual(['47', '61']);
});
