import { describe, expect, test } from 'vitest';
import { read, refusal, shown } from '../../../../test/support/files';

const CLEAN = 'id|A|B|C / g1|0.435|-2|1234.5 / g2|4|NA|6';
const matrix = (text, choices = {}) => read(text, choices, 'matrix');

describe('a matrix reads as the clean file does', () => {
  test.each([
    ['decimal commas and thousands', 'gene;A;B;C\ng1;0,435;-2;1.234,5\ng2;4;;6\n'],
    ['quoted thousands', 'gene,A,B,C\ng1,0.435,-2,"1,234.5"\ng2,4,NA,6\n'],
    ['spaces for thousands', 'gene\tA\tB\tC\ng1\t0,435\t−2\t1\u202f234,5\ng2\t4\t#N/A\t6\n'],
    ['a sep= line', 'sep=;\ngene;A;B;C\ng1;0.435;-2;1234.5\ng2;4;n/a;6\n'],
    ['aligned columns', 'gene   A      B   C\ng1     0.435  -2  1234.5\ng2     4      NA  6\n'],
    ["R's short header", '"A" "B" "C"\n"g1" 0.435 -2 1234.5\n"g2" 4 NA 6\n'],
    ['row numbers', '"","gene","A","B","C"\n"1","g1",0.435,-2,1234.5\n"2","g2",4,NA,6\n'],
    [
      'titles and notes',
      'Study 4\n\n# v2\ngene,A,B,C\ng1,0.435,-2,1234.5\ng2,4,,6\n\nBy the lab\n',
    ],
    ['empty rows and columns', ',gene,A,,B,C,\n,,,,,,\n,g1,0.435,,-2,1234.5,\n,g2,4,,,6,\n'],
    ['a row of dashes', 'gene,A,B,C\n,-,-,-\ng1,0.435,-2,1234.5\ng2,4,NA,6\n'],
    ['a repeated header', 'gene,A,B,C\ng1,0.435,-2,1234.5\ngene,A,B,C\ng2,4,NA,6\n'],
    ['summaries', 'gene,A,B,C\ng1,0.435,-2,1234.5\ng2,4,NA,6\nMean,2,-2,620\nSD,2,0,9\n'],
    ["HTSeq's tallies", 'gene,A,B,C\ng1,0.435,-2,1234.5\ng2,4,NA,6\n__no_feature,9,9,9\n'],
    ['annotation', 'gene,m/z,A,B,C,NCBI_id\ng1,88.1,0.435,-2,1234.5,7\ng2,91.5,4,NA,6,9\n'],
    ["pandas' row for the index name", ',A,B,C\ngene,,,\ng1,0.435,-2,1234.5\ng2,4,NA,6\n'],
    ['each line in quotes', '"gene,A,B,C"\n"g1,0.435,-2,""1,234.5"""\n"g2,4,NA,6"\n'],
    ['numeric labels', 'Sample,A,B,C\nLabel,0,0,1\ng1,0.435,-2,1234.5\ng2,4,NA,6\n'],
    ['samples in rows', 'sample,g1,age,g2\nA,0.435,61,4\nB,-2,47,NA\nC,1234.5,50,6\n'],
  ])('with %s', (_, text) => {
    expect(shown(matrix(text))).toBe(CLEAN);
  });
});

test('ids keep their spelling', () => {
  const { featureIds, sampleIds } = matrix('id,001,002\n007,1.5,2\n1E5,3,4.5\n').matrix;
  expect([featureIds, sampleIds]).toEqual([
    ['007', '1E5'],
    ['001', '002'],
  ]);
});

test('numeric gene ids after row numbers are ids, not a sample', () => {
  expect(shown(matrix(',entrez,A,B\n0,7157,1.5,2\n1,672,3,4\n'))).toBe(
    'id|A|B / 7157|1.5|2 / 672|3|4',
  );
});

test('a first column of fractions is measured, whatever it is called', () => {
  expect(matrix('x,y\n1.5,2\n3.5,4\n').matrix.sampleIds).toEqual(['x', 'y']);
});

test('a column taken for annotation can be put back', () => {
  const text = 'gene,Ctrl,RT\ng1,1,2\ng2,3,4\n';
  expect(matrix(text).warnings.join()).toContain('as annotation, not as samples: "RT"');
  expect(matrix(text, { measurementColumns: ['RT'] }).matrix.sampleIds).toEqual(['Ctrl', 'RT']);
});

test('rows of words below the sample names become clinical data', () => {
  const { clinical } = matrix('gene,A,B\nclass,tumour,normal\ng1,1,2\ng2,3,4\n');
  expect(clinical.columns[1]).toMatchObject({ name: 'class', cells: ['tumour', 'normal'] });
});

test.each([
  ['a stray word', 'gene,A,B\ng1,1,2\ng2,3,oops\ng3,5,6\n', /row 3, column "B": "oops"/],
  ['a logged zero', 'gene,A,B\ng1,1,2\ng2,3,-Inf\ng3,5,6\n', /logarithm of 0/],
  ['a repeated sample', 'gene,A,B,A\ng1,1,2,3\n', /"A" appears more than once, in column 2 and/],
  ['a short row', 'gene,A,B,C\ng1,1,2,3\ng2,4,5\n', /row 3 has 3 cells/],
  ['unquoted decimal commas', 'gene,A,B\ng1,0,435,2,5\ng2,1,5,3,5\n', /decimal comma/],
  ['a last row cut off after its id', 'gene,A,B\ng1,1,2\ng2', /cut short/],
  ['a mostly failed sample', 'gene,A,B\ng1,1,Undet\ng2,3,Undet\ng3,5,31\n', /"Undet" is not/],
  ['a first row of rising counts', 'ENSG1,5,7,9,12\nENSG2,0,3,1,1\n', /looks like data/],
  ['no rows', 'gene,A,B\n', /no rows of data/],
])('%s stops the reading, and is named', (_, text, message) => {
  expect(refusal(() => matrix(text)).message).toMatch(message);
});

test.each([
  ['gene\tA\tB\ng1\t1,435\t2\n', { decimal: 'comma' }, 'g1|1.435|2'],
  ['gene\tA\tB\ng1\t1,435\t2\n', { decimal: 'point' }, 'g1|1435|2'],
  ['gene;A;B\ng1;1.435;2\n', { decimal: 'comma' }, 'g1|1435|2'],
  ['g1,1.5,2.5\ng2,3,4\n', { headerRow: 0 }, 'g1|1.5|2.5 / g2|3|4'],
  ['gene,A,B,C\ng1,<0.5,3,4\ng2,<LOD,8,6\n', { belowDetection: 'half' }, 'g1|0.25|3|4 / g2|3|8|6'],
])('what is ambiguous in %j is asked, and settled by %j', (text, choices, rows) => {
  expect(refusal(() => matrix(text)).remedy.option).toBe(Object.keys(choices)[0]);
  expect(shown(matrix(text, choices))).toContain(rows);
});

test('genes under a corner that says "sample" are asked about', () => {
  const rows = [...'ABCDEFGHIJKLMNOPQRST'].map((letter) => `GEN${letter},1.5,2\n`).join('');
  expect(refusal(() => matrix(`sample,MB-01,MB-02\n${rows}`)).remedy.option).toBe('samplesIn');
});

test('0,435 never becomes 435, even when the point is declared or comes late', () => {
  expect(refusal(() => matrix('gene\tA\ng1\t0,435\n', { decimal: 'point' })).code).toBe(
    'not-a-number',
  );
  const rows = Array.from({ length: 1200 }, (_, at) => `g${at}\t${at % 7}\t2\n`).join('');
  const late = refusal(() => matrix(`gene\tA\tB\n${rows}last\t0,435\t1\n`));
  expect(late.remedy.option).toBe('decimal');
});

test('a likely code for gaps is pointed out, and can be declared', () => {
  const text = 'gene,A,B\ng1,1.5,-999\ng2,-3,4\n';
  expect(matrix(text).warnings.join()).toContain('-999 in the matrix');
  expect(shown(matrix(text, { missingCodes: ['-999'] }))).toContain('g1|1.5|NA');
});

test('gene symbols that became dates are repaired only on request, and only when certain', () => {
  const text = 'gene,A,B\nTP53,1,2\n2-Sep,3,4\n1-Mar,5,6\nMYC,7,8\nKRAS,9,1\n';
  expect(matrix(text).warnings.join()).toContain('2 gene symbols into dates');
  const { featureIds } = matrix(text, { repairDateGenes: true }).matrix;
  expect(featureIds.slice(1, 3)).toEqual(['SEPT2', '1-Mar']);
});

test.each([
  [null, 'g|1|9 / h|0|0 / g (2)|6|6'],
  ['highest', 'g|6|6 / h|0|0'],
  ['most-variable', 'g|1|9 / h|0|0'],
  ['first', 'g|1|9 / h|0|0'],
  ['mean', 'g|3.5|7.5 / h|0|0'],
  ['sum', 'g|7|15 / h|0|0'],
])('repeated features follow the rule %s', (repeatedFeatures, rows) => {
  const reading = matrix('gene,A,B\ng,1,9\nh,0,0\ng,6,6\n', { repeatedFeatures });
  expect(shown(reading)).toBe(`id|A|B / ${rows}`);
  expect(reading.warnings.join()).toContain('1 repeated feature id');
});
