import { expect, test } from 'vitest';
import { read } from '../../../test/support/files';
import { matrixData } from '../../../test/support/matrix-data';
import { Random } from '../numeric/random';
import { indices } from '../numeric/vector';
import { describeData } from './data-overview';

const blocksOf = (data) => describeData(data).flatMap(({ blocks }) => blocks);
const blockOf = (data, id) => blocksOf(data).find((block) => block.id === id);

/** 20 samples, of which the first 10 are raised in a fifth of the features. */
function twoGroups(change = (value) => value) {
  const random = new Random(2);
  const rows = indices(100).map((row) =>
    indices(20).map((sample) => {
      const value = random.normal(row < 20 && sample < 10 ? 11 : 8);
      return change(value, row, sample);
    }),
  );
  return matrixData(rows);
}

test('the PCA plot separates two groups, and neither is called outlying', () => {
  const [{ x, ids }] = blockOf(twoGroups(), 'sample-pca').chart.layers;
  const sides = Array.from(x, (score) => score * x[0] > 0);
  expect(sides).toEqual(indices(20).map((sample) => sample < 10));
  expect(ids).toHaveLength(20);
  expect(blockOf(twoGroups(), 'likely-outliers')).toBeUndefined();
});

test('a dim sample and a patchy one are named, each with its reason', () => {
  const data = twoGroups((value, row, sample) => {
    if (sample === 7 && row % 2 === 0) return null;
    return sample === 3 ? value - 5 : value;
  });
  expect(blockOf(data, 'likely-outliers').rows).toEqual([
    ['s4', expect.stringContaining('low values overall')],
    ['s8', 'many gaps'],
  ]);
  expect(blockOf(data, 'sample-gaps').chart.layers[0].y[7]).toBe(50);
});

test.each([
  ['one value', [[1]]],
  ['one sample', [[1], [2], [3]]],
  ['no variation', Array(5).fill(Array(8).fill(2))],
  ['an empty feature', [Array(8).fill(null), indices(8), indices(8).reverse()]],
])('a matrix with %s is described without NaN', (_, rows) => {
  const text = JSON.stringify(blocksOf(matrixData(rows)), (_, value) =>
    Number.isNaN(value) ? 'NaN' : value,
  );
  expect(text).not.toContain('NaN');
});

test('a table is described column by column', () => {
  const { table } = read('id,age\nA,61\nB,\nC,47\n', {}, 'table');
  const { rows } = blockOf({ shape: 'table', table, clinical: null }, 'overview-summary');
  expect(rows[1]).toEqual(['age', 'Numbers', 1, 2, '47 to 61, median 54']);
});
