import { expect, test } from 'vitest';
import { fileOf, read, refusal, shown } from '../../../../../test/support/files';
import { readGeneSets, readPlatform } from '..';

/** Lines whose cells are separated by bars, as a tab-separated file. */
const tabbed = (...lines) => `${lines.join('\n').replaceAll('|', '\t')}\n`;
const clinicalOf = ({ clinical }) => shown({ shape: 'table', table: clinical });

const GEO = [
  '!Series_title|"A study"',
  '!Sample_characteristics_ch1|"age: 61"|"stage: II"',
  '!Sample_characteristics_ch1|"stage: I"|""',
  '!series_matrix_table_begin',
  '"ID_REF"|"GSM1"|"GSM2"',
];
const GEO_END = '!series_matrix_table_end';

test('a GEO series matrix carries its characteristics, in whatever order each sample has them', () => {
  const reading = read(tabbed(...GEO, '"p1"|1.5|null', '"p2"|2|3', GEO_END));
  expect(shown(reading)).toBe('id|GSM1|GSM2 / p1|1.5|NA / p2|2|3');
  expect(clinicalOf(reading)).toBe('sample|age|stage / GSM1|61|I / GSM2|NA|II');
});

test('a series matrix without values says so, and one without its last line is refused', () => {
  const empty = tabbed(...GEO, GEO_END);
  expect(refusal(() => read(empty, {}, 'matrix')).message).toContain('holds no values');
  expect(read(empty).table.lines).toHaveLength(2);
  expect(refusal(() => read(tabbed(...GEO, 'p1|1|2'))).code).toBe('damaged-file');
});

const oldGct = (size) =>
  tabbed('#1.2||', size, 'Name|Description|A|B', 'ENSG1|TP53|1|2', 'ENSG2|MYC|3|4');

test('GCT 1.2 gives its values, and its descriptions when they are symbols', () => {
  const reading = read(oldGct('2|2'));
  expect(shown(reading)).toBe('id|A|B / ENSG1|1|2 / ENSG2|3|4');
  expect(reading.matrix.symbols).toEqual(['TP53', 'MYC']);
});

test.each(['3|2', '2|3', 'two|two'])('the wrong size line %s is named', (size) => {
  expect(refusal(() => read(oldGct(size))).message).toContain('the size line (row 2');
});

test.each([
  [1, 0],
  [15, 1],
])('GCT 1.3 declaring %i annotations keeps numeric ones out of the values', (declared, warned) => {
  const rows = ['id|length|A|B', 'dose|na|10|-666', 'g1|700|1|2', 'g2|900|3|4'];
  const reading = read(tabbed('#1.3', `2|2|1|${declared}`, ...rows));
  expect(shown(reading)).toBe('id|A|B / g1|1|2 / g2|3|4');
  expect(clinicalOf(reading)).toBe('sample|dose / A|10 / B|NA');
  expect(reading.warnings.filter((text) => text.includes('size line'))).toHaveLength(warned);
});

test('CLS labels get their names, and must be as many as declared', () => {
  expect(read('3 2 1\n# ALL AML\n0 1 0\n').table.columns[1].cells).toEqual(['ALL', 'AML', 'ALL']);
  expect(refusal(() => read('4 2 1\n# ALL AML\n0 1 0\n')).code).toBe('wrong-size-line');
});

test("featureCounts' annotation columns never become samples", () => {
  const header = 'Geneid|Chr|Start|End|Strand|Length|a.bam';
  const text = tabbed('# Program:featureCounts', header, 'g1|1|10|90|+|81|5', 'g2|2|7|9|-|3|0');
  expect(shown(read(text))).toBe('id|a.bam / g1|5 / g2|0');
});

test('MaxQuant: a choice of intensity, flagged rows left out, and zero as missing', () => {
  const text = tabbed(
    'Protein IDs|Intensity|Intensity A|Intensity B|LFQ intensity A|LFQ intensity B|Reverse',
    'P1|30|10|20|11|0|',
    'P2|70|30|40|31|41|',
    'REV__P3|3|1|2|1|2|+',
  );
  expect(shown(read(text))).toBe('id|A|B / P1|11|NA / P2|31|41');
  expect(shown(read(text, { intensity: 'Intensity', keepFlagged: true }))).toBe(
    'id|A|B / P1|10|20 / P2|30|40 / REV__P3|1|2',
  );
});

test("cBioPortal's tables lose their preamble, their Entrez column and their words for gaps", () => {
  const patients = ['#Patient|Age', '#STRING|NUMBER', '#1|1', 'PATIENT_ID|AGE', 'P1|61'];
  expect(shown(read(tabbed(...patients, 'P2|[Not Available]')))).toBe(
    'PATIENT_ID|AGE / P1|61 / P2|NA',
  );
  const genes = tabbed('Hugo_Symbol|Entrez_Gene_Id|A|B', 'TP53|7157|1|2');
  expect(shown(read(genes))).toBe('id|A|B / TP53|1|2');
});

test('GMT gives sets of any length, and a matrix is not taken for one', () => {
  const sets = readGeneSets(fileOf(tabbed('One|first|TP53|MYC|MYC', 'Two||KRAS')));
  expect(sets.map(({ genes }) => genes)).toEqual([['TP53', 'MYC'], ['KRAS']]);
  const matrix = fileOf(tabbed('gene|A|B', 'g1|1.5|2.5', 'g2|3.5|4.5'));
  expect(refusal(() => readGeneSets(matrix)).code).toBe('no-gene-sets');
});

test('a SOFT family file opens, however long its header, and ends with the platform’s table', () => {
  const header = Array.from({ length: 7000 }, (_, at) => `!Platform_sample_id = GSM${at}`);
  const table = ['ID|Title|Gene Symbol', '1_at|a, b|DDR1', '2_at|c|RFC2'];
  const sample = ['^SAMPLE = GSM1', 'ID_REF|VALUE|CALL|P', '3_at|5.5|P|0.1'];
  const rows = ['^PLATFORM = GPL1', ...header, '#ID = probe', '!platform_table_begin', ...table];
  const file = fileOf(tabbed(...rows, '!platform_table_end', ...sample));
  expect([...readPlatform(file, {}).values()]).toEqual(['DDR1', 'RFC2']);
});

test('a platform table’s columns can be picked, or the table left unused', () => {
  const file = fileOf(tabbed('row|probe|what', '1|1_at|DDR1', '2|2_at|RFC2'));
  expect(() => readPlatform(file, {})).toThrow('Choose the one that names the genes');
  expect(readPlatform(file, { featureColumn: 'probe', symbolColumn: 'what' }).get('2_at')).toBe(
    'RFC2',
  );
  expect(readPlatform(file, { symbolColumn: 'none' }).size).toBe(0);
});

test('a platform table maps each probe to its first symbol', () => {
  const rows = ['#ID = probe', 'ID|Title|Gene Symbol', '1_at|a|DDR1 /// MIR4640', '2_at|b|---'];
  expect([...readPlatform(fileOf(tabbed(...rows)), {})]).toEqual([['1_at', 'DDR1']]);
});
