// Files that keep to their format, and that a careless reader would get wrong without a word.
import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { read, shown, workbookOf } from '../../../../test/support/files';

const tabbed = (...lines) => `${lines.join('\n').replaceAll('|', '\t')}\n`;
const warned = ({ warnings }) => warnings.join('\n');

/** A workbook whose cells B2 and B3 hold what another program would write there. */
function workbookWith(cell) {
  const rows = ['gene A B', 'g1 7 2', 'g2 7 4', 'g3 5 6'].map((row) => row.split(' '));
  const parts = unzipSync(workbookOf({ Data: rows }));
  const path = 'xl/worksheets/sheet1.xml';
  const sheet = strFromU8(parts[path]).replace(/(<c r="B[23]").*?<\/c>/g, `$1${cell}</c>`);
  return zipSync({ ...parts, [path]: strToU8(sheet) });
}

test.each(['><f>1+1</f>', '><f>1+1</f><v></v>', ' t="n"><f>1+1</f><v/>'])(
  'the formula %s has no saved result, so it is a gap with a warning',
  (cell) => {
    const reading = read(workbookWith(cell));
    expect(shown(reading)).toBe('id|A|B / g1|NA|2 / g2|NA|4 / g3|5|6');
    expect(warned(reading)).toContain('2 formulas without a saved result as missing, in B2 and B3');
  },
);

test('saved results are read, with a warning when every one is 0', () => {
  const worked = read(workbookWith('><f>1+1</f><v>2</v>'));
  expect([shown(worked), warned(worked)]).toEqual(['id|A|B / g1|2|2 / g2|2|4 / g3|5|6', '']);
  expect(warned(read(workbookWith('><f>1+1</f><v>0</v>')))).toContain('the saved result 0');
});

function workbookOfSerial(value, format, bookType, date1904 = false) {
  const book = utils.book_new();
  const cell = { t: 'n', v: value, z: format };
  const rows = [
    ['patient', 'seen'],
    ['P1', cell],
    ['P2', cell],
  ];
  utils.book_append_sheet(book, utils.aoa_to_sheet(rows), 'Data');
  book.Workbook = { WBProps: { date1904 } };
  return write(book, { type: 'buffer', bookType });
}

test.each([
  ['xlsx', false, 45322],
  ['xlsx', true, 43860],
  ['biff8', false, 45322],
  ['biff8', true, 43860],
])('a date in %s (1904 system: %s) is the day that the sheet shows', (type, date1904, serial) => {
  const { table } = read(workbookOfSerial(serial, 'dd/mm/yyyy', type, date1904), {}, 'table');
  expect(table.columns[1].cells[0]).toBe('2024-01-31');
});

/** A workbook whose cells have a built-in format, which the file names by its number alone. */
function withBuiltInFormat(id, value, bookType) {
  const bytes = Buffer.from(workbookOfSerial(value, 'm/d/yy h:mm', bookType));
  if (bookType === 'biff8') {
    // An XF record: its type, its length and a font, then the format, here 22.
    bytes[bytes.indexOf(Buffer.from([0xe0, 0, 20, 0, 0, 0, 22, 0])) + 6] = id;
    return bytes;
  }
  const parts = unzipSync(bytes);
  const styles = strFromU8(parts['xl/styles.xml'])
    .replace(/<numFmts.*<\/numFmts>/, '')
    .replace('numFmtId="22"', `numFmtId="${id}"`);
  return zipSync({ ...parts, 'xl/styles.xml': strToU8(styles) });
}

test.each(['xlsx', 'biff8'])(
  'East Asian and Thai dates in %s are dates from the first cell',
  (type) => {
    for (const id of [27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 73]) {
      const { table } = read(withBuiltInFormat(id, 45322, type), {}, 'table');
      expect([id, ...table.columns[1].cells]).toEqual([id, '2024-01-31', '2024-01-31']);
    }
    const times = read(withBuiltInFormat(32, 0.5, type), {}, 'table');
    expect(warned(times)).toContain('times in B2 and B3');
    expect(read(withBuiltInFormat(61, 45322, type), {}, 'table').table.columns[1].numbers[0]).toBe(
      45322,
    );
  },
);

test("a workbook's times are numbers of days, and the reader says so", () => {
  const reading = read(workbookOfSerial(1.5, '[h]:mm', 'xlsx'), {}, 'table');
  expect(reading.table.columns[1].numbers[0]).toBe(1.5);
  expect(warned(reading)).toContain('read as numbers of days');
});

test.each(['matrix', 'table'])('a commented-out row of a %s is left out, and named', (as) => {
  const reading = read('id,A,B\ng1,1,2\n#g2,3,4\ng3,5,6\n', {}, as);
  expect(shown(reading)).toBe('id|A|B / g1|1|2 / g3|5|6');
  expect(warned(reading)).toContain('left out 1 row starting with #: "#g2" in row 3');
});

test.each([
  ['every id has one', 'id,A,B\n#1,1,2\n#2,,\n#3,5,6\n', '#1|1|2 / #2|NA|NA / #3|5|6'],
  ['it is quoted', 'id,A,B\ng1,1,2\n"#2",3,4\ng3,5,6\n', 'g1|1|2 / #2|3|4 / g3|5|6'],
  ['it starts an error', 'id,A,B\ng1,1,2\n#N/A,3,4\ng3,5,6\n', 'g1|1|2 / NA|3|4 / g3|5|6'],
])('a # is data when %s', (_, text, rows) => {
  expect(shown(read(text, {}, 'table'))).toBe(`id|A|B / ${rows}`);
});

test('GCT has no comments among its rows', () => {
  const text = tabbed('#1.2', '2|1', 'Name|Description|A', 'g1|na|1', '#2|na|2');
  expect(read(text).matrix.featureIds).toEqual(['g1', '#2']);
});

test.each([
  [['#SampleID|site', 'S1|gut', 'S2|skin'], 'SampleID|site / S1|gut / S2|skin'],
  [['#SampleID|age', '#q2:types|numeric', 'S1|61', 'S2|47'], 'SampleID|age / S1|61 / S2|47'],
  [['#Patient|Sex', 'PATIENT_ID|SEX', 'P1|Male', 'P2|Male'], 'PATIENT_ID|SEX / P1|Male / P2|Male'],
])('the column names are found in %j', (lines, table) => {
  expect(shown(read(tabbed(...lines), {}, 'table'))).toBe(table);
});

test('GEO descriptions follow the accessions, and survive an unescaped quotation mark', () => {
  const { clinical } = read(
    tabbed(
      '!Sample_geo_accession|"GSM1"|"GSM2"|"GSM3"',
      '!Sample_characteristics_ch1|"arm: "low" dose"|"arm: placebo"|"arm: high"',
      'ID_REF|GSM3|GSM1',
      'p1|1|2',
      '!series_matrix_table_end',
    ),
  );
  expect(clinical.columns[1]).toMatchObject({ name: 'arm', cells: ['high', '"low" dose'] });
});

test.each([
  [
    ['Data: Status: DEAD', 'Data: Years followed: 1.2'],
    { Status: 'DEAD', 'Years followed': '1.2' },
  ],
  [['Clinical info: Stage: II'], { Stage: 'II' }],
  [['sex: F; age: 61'], { sex: 'F', age: '61' }],
  [['relapse (0: no; 1: yes): 1'], { 'relapse (0: no; 1: yes)': '1' }],
  [['drugs: a; b', 'dilution: 1:100'], { drugs: 'a; b', dilution: '1:100' }],
])('the GEO characteristics %j get a column each', (texts, columns) => {
  const lines = texts.map((text) => `!Sample_characteristics_ch1|"${text}"|"${text}"`);
  const { clinical } = read(tabbed(...lines, 'ID_REF|A|B', 'p1|1|2', '!series_matrix_table_end'));
  const found = clinical.columns.slice(1).map(({ name, cells }) => [name, cells[1]]);
  expect(Object.fromEntries(found)).toEqual(columns);
});

test.each([
  ['Intensity', ['L', 'H', 'a', 'L a', 'H a'], ['L a', 'H a']],
  ['Reporter intensity corrected', ['1', '2', '1 a', '2 a'], ['1 a', '2 a']],
  ['LFQ intensity', ['1', '1 rerun', 'H'], ['1', '1 rerun', 'H']],
])("MaxQuant's totals of %s are not samples", (kind, columns, samples) => {
  const header = ['Protein IDs', ...columns.map((name) => `${kind} ${name}`)].join('|');
  const text = tabbed(header, `P1${'|5'.repeat(columns.length)}`);
  expect(read(text).matrix.sampleIds).toEqual(samples);
});

test.each([700, 20_000, 65_280])(
  'gzip members of %i bytes and an empty last one join up',
  (size) => {
    const rows = Array.from(
      { length: 6000 },
      (_, at) => `g${at},${Math.sin(at)},${Math.cos(at)}\n`,
    );
    const text = Buffer.from(`gene,A,B\n${rows.join('')}`);
    const members = Array.from({ length: Math.ceil(text.length / size) + 1 }, (_, at) =>
      gzipSync(text.subarray(at * size, (at + 1) * size)),
    );
    expect(shown(read(Buffer.concat(members)))).toBe(shown(read(text)));
  },
);
