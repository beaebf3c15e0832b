import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { read, refusal, shown, workbookOf } from '../../../../test/support/files';
import { numbersOf } from '../table';

const table = (content, choices = {}) => read(content, choices, 'table');
const column = (name, cells, choices = {}) => {
  const rows = cells.map((cell, row) => `P${row}\t${cell}\n`).join('');
  const reading = table(`patient\t${name}\n${rows}`, choices);
  return { ...reading.table.columns[1], warning: reading.warnings.join(' ') };
};

test.each([
  ['2024-01-31', '2024-02-01'],
  ['31/01/2024', '01/02/2024'],
  ['1/31/24', '2/1/24'],
  ['31.01.2024', '1.2.2024'],
  ['31-Jan-2024', '01FEB2024'],
  ['January 31, 2024', 'Feb 1, 2024'],
  ['2024-01-31T00:00:00Z', '2024/02/01'],
  ['45322', '45323'],
  ['20240131', '20240201'],
])('%s and %s are dates', (...cells) => {
  expect(column('visit date', cells)).toMatchObject({
    type: 'date',
    cells: ['2024-01-31', '2024-02-01'],
  });
});

test('dates that could be either way round are asked about', () => {
  const cells = ['01/02/2024', '03/04/2024'];
  expect(refusal(() => column('seen', cells)).remedy.option).toBe('dateOrder');
  expect(column('seen', cells, { dateOrder: 'month-first' }).cells[0]).toBe('2024-01-02');
});

test('ids stay text, and a measurement with the name of a feature stays a number', () => {
  expect(column('code', ['007', '="012"']).cells).toEqual(['007', '012']);
  expect(column('StudyID', ['1.1', '1.10']).cells).toEqual(['1.1', '1.10']);
  expect(column('protein', ['6,50', '7'])).toMatchObject({ type: 'number', cells: ['6.5', '7'] });
});

test("R's row numbers do not take the name of the id column", () => {
  expect(shown(table('"","id","age"\n"1",7,61\n"2",3,47\n'))).toBe('row|id|age / 1|7|61 / 2|3|47');
});

test('further rows of labels are skipped, and a last patient without values is kept', () => {
  const text = 'record_id,age,bmi\nRecord ID,Age in years,BMI\nP 1,61,20\nP 2,47,25\nP 3,,\n';
  expect(shown(table(text))).toBe('record_id|age|bmi / P 1|61|20 / P 2|47|25 / P 3|NA|NA');
});

test('a birth in 50 was in 1950, and rounded ids are pointed out', () => {
  expect(column('birth date', ['31/01/50']).cells).toEqual(['1950-01-31']);
  expect(column('mrn', ['1.23E+11', '1.24E+11']).warning).toContain('rounded ids');
});

test('a stray word is named at once, and stops any use of its column', () => {
  const reading = table('id,age\nA,61\nB,sixty\nC,47\nD,50\n');
  expect(reading.warnings.join()).toContain('row 3, column "age": "sixty"');
  expect(refusal(() => numbersOf(reading.table, 'age')).message).toContain('row 3');
});

test('with both decimal marks in a file, only numbers that have one reading are taken', () => {
  const { cells, warning } = column('dose', ['1.5', '2.25', '6,4', '1,234', '3.5']);
  expect(cells).toEqual(['1.5', '2.25', '6.4', '1,234', '3.5']);
  expect(warning).toContain('1 number with the other decimal mark, such as "6,4"');
  expect(warning).toContain('"1,234" is not a number');
});

test.each([
  [['61', '999', '47'], '999 in "value" is far from'],
  [['43528', '43427', '43832'], '43528 is 2019-03-04'],
  [['Dead', 'dead', 'Alive'], '"Dead" and "dead"'],
  [['20', 'none', '35'], 'as missing, not as 0'],
  [['2', '#DIV/0!', '3'], 'spreadsheet error'],
])('the likely slip in %j is pointed out', (cells, warning) => {
  expect(column('value', cells).warning).toContain(warning);
});

test('ordinary values raise no warning', () => {
  expect(column('value', ['99', '61', '47']).warning).toBe('');
});

test('a cell may span lines, but stray quotation marks may not swallow rows', () => {
  const { columns } = table('id,age,note\nA,61,"tired,\npale"\nB,47,well\n').table;
  expect(columns[2].cells).toEqual(['tired,\npale', 'well']);
  const dittos = 'id,age,note\nA,61,well\nB,47,"\nC,50,"\nD,52,ill\n';
  expect(refusal(() => table(dittos)).message).toContain('row 3');
});

test('a Western code page is read and said; any other is asked about', () => {
  const western = table(iconv.encode('id,site\nA,Zürich\n', 'windows-1252'));
  expect([shown(western), western.warnings.length]).toEqual(['id|site / A|Zürich', 1]);
  const cyrillic = iconv.encode('id,site\nA,Москва\n', 'windows-1251');
  expect(refusal(() => table(cyrillic)).remedy.option).toBe('encoding');
  expect(shown(table(cyrillic, { encoding: 'windows-1251' }))).toBe('id|site / A|Москва');
});

const VISITS = [
  ['patient', 'seen', 'value'],
  [{ t: 'n', v: 7, z: '000' }, { t: 'n', v: 45322, z: 'dd/mm/yyyy' }, 0.435],
  [null, { t: 'n', v: 45323, z: 'dd/mm/yyyy' }, 1.234],
];

test.each(['xlsx', 'biff8'])('%s keeps ids, dates, numbers and merged cells', (type) => {
  const merges = [{ s: { r: 1, c: 0 }, e: { r: 2, c: 0 } }];
  const book = workbookOf({ Notes: [['Read me']], Visits: VISITS }, type, { '!merges': merges });
  expect(shown(table(book))).toBe(
    'patient|seen|value / 007|2024-01-31|0.435 / 007|2024-02-01|1.234',
  );
});

test('a workbook with several tables asks for the sheet', () => {
  const book = workbookOf({ First: VISITS, Second: [VISITS[0], ['B', null, 2]] });
  const { remedy } = refusal(() => table(book));
  expect(remedy.choices.map(({ value }) => value)).toEqual(['First', 'Second']);
  expect(shown(table(book, { sheet: '2' }))).toContain('B|NA|2');
});
