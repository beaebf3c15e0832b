import { expect, test } from 'vitest';
import { fileOf } from '../../../../test/support/files';
import { Random } from '../../numeric/random';
import { readData } from '.';

const read = (cells) =>
  readData(fileOf(`id,y\n${cells.map((cell, at) => `P${at},${cell}\n`).join('')}`), {
    as: 'table',
    choices: {},
  });
const steps = (from, step) => Array.from({ length: 20 }, (_, at) => from + at * step);
const named = (cells) => read(cells).warnings.map((text) => /: (.*) in "y"/.exec(text)[1]);

test.each([
  [[888888, 988888], '888888 and 988888'],
  [[-77], '-77'],
  [[-88, -77, -99, -77], '-77, -88 and -99'],
  [[997, 998, 999], '997, 998 and 999'],
  [[-9, 999.9], '-9 and 999.9'],
  [[6666], '6666'],
  [[77, 77], '77'],
])('%j among values of 10 to 29 are named as likely codes', (codes, text) => {
  expect(named([...steps(10, 1), ...codes])).toEqual([text]);
});

test('ordinary values that look like codes are not named', () => {
  expect(named(steps(80, 1))).toEqual([]);
  expect(named(steps(-9, 1))).toEqual([]);
  expect(named([0, 66, 150, 0, 66, 150])).toEqual([]);
  const random = new Random(1);
  const skewed = () => Array.from({ length: 60 }, () => Math.round(20 * Math.exp(random.normal())));
  expect(Array.from({ length: 100 }, () => named(skewed())).flat()).toEqual([]);
});

test('the GDC’s dashes behind an apostrophe are a gap, among numbers and among words', () => {
  const cellsOf = (cells) => read(cells).table.columns[1].cells;
  expect(cellsOf([45, "'--", 67, 'not reported'])).toEqual(['45', null, '67', null]);
  expect(cellsOf(['Dead', "'--", 'Alive'])).toEqual(['Dead', null, 'Alive']);
});
