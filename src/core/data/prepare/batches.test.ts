import { expect, test } from 'vitest';
import { matrixOf } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/vector';
import { numberColumn, tableOf, textColumn } from '../table';
import { prepare } from '.';

const samples = indices(36);
const words = (name, of) => textColumn(name, samples.map(of));

function warningsWith(columns, batchOf = (at) => `B${Math.floor(at / 12)}`) {
  const ids = words('sample', (at) => `s${at}`);
  const values = matrixOf(2, 36, (row, at) => row + Math.sin(at));
  const matrix = { name: 'm.tsv', featureIds: ['a', 'b'], sampleIds: ids.cells, values };
  const clinical = tableOf('c.csv', [ids, words('run', batchOf), ...columns]);
  return prepare({ shape: 'matrix', matrix, clinical }, { removeBatch: 'run' }).warnings;
}

test.each([
  words('diagnosis', (at) => (at < 14 ? 'AML' : 'ALL')),
  numberColumn(
    'age',
    samples.map((at) => 30 + at),
  ),
  // The batches' mean codes are equal.
  numberColumn(
    'histology',
    samples.map((at) => (at < 12 ? 2 : 1 + 2 * (at % 2))),
  ),
])('removing a batch that is confounded with $name warns, without any outcome', (column) => {
  const [warning, ...more] = warningsWith([words('sex', (at) => 'fm'[at % 2]), column]);
  expect(warning).toContain(`confounded with "${column.name}" (`);
  expect(warning).not.toContain('sex');
  expect(more).toEqual([]);
});

test('ids and free text are not taken for confounders', () => {
  expect(
    warningsWith([numberColumn('patient_id', samples), words('note', (at) => `n${at}`)]),
  ).toEqual([]);
});

test.each([12, 3])('twenty unrelated columns seldom warn with batches of %i', (size) => {
  const random = new Random(1);
  const noise = (at) =>
    at % 2
      ? numberColumn(
          `x${at}`,
          samples.map(() => random.normal()),
        )
      : words(`x${at}`, () => (random.normal() > 0 ? 'yes' : 'no'));
  const warned = indices(100).flatMap(() =>
    warningsWith(indices(20).map(noise), (at) => `B${Math.floor(at / size)}`),
  );
  expect(warned.length).toBeLessThanOrEqual(10);
});
