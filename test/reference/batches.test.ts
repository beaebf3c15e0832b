import { expect, test } from 'vitest';
import { applyPreparation, prepare } from '@core/data/prepare';
import { numberColumn, textColumn } from '@core/data/table';
import { rowOf } from '@core/numeric/matrix';
import { mean } from '@core/numeric/vector';
import { batchSections } from '@core/report/batch-section';
import { expectClose } from '../support/expect-close';
import { matrixData } from '../support/matrix-data';
import reference from './batches.json';

const { batch, lonely, kind, age, complete } = reference;
const columns = [
  ...Object.entries({ batch, lonely, kind }).map(([name, cells]) => textColumn(name, cells)),
  numberColumn('age', age),
  numberColumn(
    'months',
    age.map((years) => 12 * years),
  ),
  numberColumn(
    'code',
    kind.map((value) => 'yxz'.indexOf(value)),
  ),
  numberColumn(
    'dose',
    batch.map((value) => (value === 'a' ? 0.1 : 0.7)),
  ),
  textColumn(
    'ward',
    batch.map((value, at) => (value === 'a' ? 'own' : 'pq'[at % 2])),
  ),
  textColumn(
    'sex',
    kind.map((_, at) => (at === 2 ? null : 'fm'[at % 2])),
  ),
];
const means = { removeBatch: 'batch', protect: ['kind', 'age'] };
const combat = { ...means, batchMethod: 'combat' };
const valuesOf = ({ data }) => data.matrix.values;

test.each([
  ['combat', 'complete', { ...combat, protect: [] }],
  ['combatProtected', 'complete', combat],
  ['combatProtected', 'complete', { ...combat, protect: ['age'], protectCategories: ['code'] }],
  ['combatGapped', 'gapped', combat],
  ['combatLonely', 'complete', { ...combat, removeBatch: 'lonely' }],
  ['meansProtected', 'complete', means],
  ['meansGapped', 'gapped', means],
])('%s agrees with sva or limma', (output, input, settings) => {
  const { values } = valuesOf(prepare(matrixData(reference[input], columns), settings));
  expectClose(
    values.map((value) => (Number.isNaN(value) ? -99 : value)),
    reference[output].flat().map((value) => value ?? -99),
    1e-8,
  );
});

test.each([means, { ...combat, protect: [] }])(
  'new samples are corrected as in training',
  (settings) => {
    const trained = prepare(matrixData(complete, columns), { ...settings, topVariable: 6 });
    const applied = applyPreparation(trained.fitted, matrixData(complete, columns.slice(0, 1)));
    expectClose(valuesOf(applied).values, valuesOf(trained).values, 1e-10);
  },
);

test('ComBat never reads a new sample’s protected values, and keeps each batch’s level', () => {
  const trained = prepare(matrixData(complete, columns), combat);
  const [blind, told] = [columns.slice(0, 1), columns].map((given) =>
    valuesOf(applyPreparation(trained.fitted, matrixData(complete, given))),
  );
  expect(told).toEqual(blind);
  const level = (values) => mean(rowOf(values, 0).subarray(4, 10));
  expect(level(blind)).toBeCloseTo(level(valuesOf(trained)), 10);
});

test('ComBat corrects a feature with one value in one batch and none in another', () => {
  const sparse = complete.with(
    0,
    complete[0].map((value, at) => (at < 9 ? null : value)),
  );
  const prepared = prepare(matrixData(sparse, columns), { ...combat, protect: [] });
  expect(valuesOf(prepared).values.filter(Number.isNaN)).toHaveLength(9);
  expect(rowOf(valuesOf(prepared), 0)[9]).not.toBe(complete[0][9]);
  expect(prepared.warnings.join()).toContain('remain in 1 feature with no variation');
});

test.each([
  [{ protect: ['dose'] }, '"dose" is wholly confounded'],
  [{ protect: ['age', 'ward'] }, '"ward" is wholly confounded'],
  [{ protect: ['batch'] }, '"batch" is wholly confounded'],
  [{ protect: ['age', 'months'] }, '"months" follows from'],
  [{ protect: ['sex'] }, 'gives no value for'],
  [{ protect: ['code'] }, '"code" is the outcome'],
  [{ removeBatch: null }, 'need the column that names the batches'],
])('%j is refused', (change, message) => {
  for (const settings of [means, combat]) {
    const data = matrixData(complete, columns);
    expect(() => prepare(data, { ...settings, ...change }, ['code'])).toThrow(message);
  }
});

test('the figure measures the batches before and after', () => {
  const data = matrixData(complete, columns);
  const settings = { removeBatch: 'batch' };
  const [figure] = batchSections(data, settings, prepare(data, settings))[0].blocks;
  expect(figure.chart.panels.map(({ layers }) => layers.length)).toEqual([3, 3]);
  expect(figure.caption).toMatch(/make up [2-6]\d% of their variance before and 0% after/);
});
