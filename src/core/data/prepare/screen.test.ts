import { expect, test } from 'vitest';
import { matrixData } from '../../../../test/support/matrix-data';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/vector';
import { screenSamples } from './screen';

/** `extend` gives the samples to add to each row. */
function cohort(features, samples, draw, extend = () => []) {
  const random = new Random(4);
  const rows = indices(features).map((row) => {
    const cells = indices(samples).map((sample) => draw(random, row, sample));
    return [...cells, ...extend(cells, random, row)];
  });
  return matrixData(rows);
}
const noise = (random) => random.normal(8, 1);
const code = (levels) => (random) => Math.floor(levels * random.uniform());
const setAside = (data, excluded) => screenSamples(data, excluded).setAside;

test.each([
  ['zeros', () => 0],
  ['gaps', () => null],
  ['zeros and gaps', (row) => (row % 2 ? 0 : null)],
  ['a floor', () => -9.97],
])('a sample of nothing but %s is set aside and named', (_, valueAt) => {
  const screened = screenSamples(cohort(8, 10, noise, (_, __, row) => [valueAt(row)]));
  expect(screened.setAside).toEqual([{ id: 's11', copyOf: null }]);
  expect(screened.data.matrix.sampleIds).toHaveLength(10);
  expect(screened.warnings.join()).toContain('"s11"');
});

test.each([
  ['exact copies', 6, noise, (value) => value],
  ['rounded copies', 50, noise, (value) => Number(value.toFixed(1))],
  ['copies with a little noise', 50, noise, (value, random) => random.normal(value, 0.02)],
  [
    'rounded copies on an unlogged scale',
    50,
    (random) => Math.exp(random.normal(3, 1)),
    Math.round,
  ],
  ['copied genotypes', 100, code(3), (value) => value],
])('%s are traced to their originals', (_, features, draw, copy) => {
  const data = cohort(features, 15, draw, (cells, random) =>
    cells.map((cell) => copy(cell, random)),
  );
  const pairs = indices(15).map((at) => ({ id: `s${at + 16}`, copyOf: `s${at + 1}` }));
  expect(setAside(data)).toEqual(pairs);
});

test.each([
  ['yes and no to six questions', cohort(6, 300, code(2))],
  ['five ratings', cohort(5, 2000, code(7))],
  [
    'technical replicates',
    cohort(50, 15, noise, (cells, random) => cells.map((cell) => random.normal(cell, 0.3))),
  ],
  [
    'people without symptoms, among others with few',
    cohort(8, 100, (random) => (random.uniform() < 0.8 ? 0 : 100 * random.uniform())),
  ],
  [
    'people at the ceiling of every scale',
    cohort(8, 100, (random) => (random.uniform() < 0.8 ? 100 : 100 * random.uniform())),
  ],
  [
    'three unstimulated controls on an unlogged scale',
    cohort(30, 15, (random, _, at) => Math.exp(random.normal(at < 3 ? 0 : 5, 0.4))),
  ],
  [
    'three very tight conditions',
    cohort(50, 9, (random, row, at) => random.normal(Math.sin(row * (1 + (at % 3))), 0.01)),
  ],
])('%s are all kept', (_, data) => {
  expect(screenSamples(data)).toMatchObject({ data, setAside: [], warnings: [] });
});

test('all zeros is empty among small counts, where no other sample comes near it', () => {
  expect(setAside(cohort(30, 12, code(6), () => [0]))).toEqual([{ id: 's13', copyOf: null }]);
});

test('of two copies, the one in the clinical table is kept', () => {
  const data = cohort(8, 3, noise, ([first]) => [first]);
  const clinical = { name: 'clinical.csv', columns: [], lines: [0, 2, 3, 4] };
  expect(setAside({ ...data, clinical })).toEqual([{ id: 's1', copyOf: 's4' }]);
});

test('a sample that the analyst leaves out is no original, and is not reported', () => {
  const data = cohort(8, 10, noise, ([first]) => [first, 0]);
  expect(setAside(data, ['s1', 's12'])).toEqual([]);
});
