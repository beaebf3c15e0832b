import { fitMethod } from '@core/analysis/run';
import { selectTableRows } from '@core/data/table';
import { kMeansFrom } from '@core/models/kmeans';
import { copyMatrix, matrixOf, rowOf } from '@core/numeric/matrix';
import { crossProduct, multiplyByTransposed } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { dot, indices, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { asMatrixWithSheet } from '../../../../../test/support/panels';
import method from '.';
import { biplotsOf } from './biplot';
import { diagnose } from './diagnostics';
import { factorise, lowRankTables } from './low-rank';
import { Partition, problemOf } from './partition';
import { partOf } from './parts';
import { simulateTables } from './simulate';

const [markers, visits] = [5, 4];
const simulation = simulateTables(new Random(2), { subjects: 40, markers, visits, noise: 1 });
const LIGHT = { k: [3, 3], levelGroups: 2, markerGroups: 3, visitGroups: 4, starts: 2 };
const fitOn = ({ data, options }, changes = {}) =>
  fitMethod(method, data, { ...options, ...LIGHT, ...changes });
const { input } = await fitOn(simulation);
const patterns = partOf(input.tables, input.layout, 'pattern');
const startOf = (k) => Int32Array.from(indices(patterns.rows), (subject) => subject % k);
const SHARED = ['none', 'markers', 'visits'];

describe('lsbclust', () => {
  it.each(['1', '2', '3', '4', '5', '7', '8', '9'])(
    'splits the loss of model %s exactly',
    async (centring) => {
      const { fit } = await fitOn(simulation, { centring });
      const { groupings } = fit.details;
      const errors = input.tables.values.map((value, at) => {
        const [subject, cell] = [Math.floor(at / (markers * visits)), at % (markers * visits)];
        const position = {
          pattern: cell,
          level: 0,
          markers: Math.floor(cell / visits),
          visits: cell % visits,
        };
        const effects = fit.model.parts.map(
          ({ part, centres }, own) =>
            rowOf(centres, groupings[own].labels[subject] - 1)[position[part]],
        );
        return value - sum(effects);
      });
      expectClose(sum(groupings.map(({ loss }) => loss)), dot(errors, errors), 1e-10);
    },
  );

  it.each(SHARED)('never raises the loss, with shared coordinates: %s', (shared) => {
    const problem = problemOf(patterns, { markers, visits, dimensions: 2, shared });
    const partition = new Partition(problem, startOf(12), 12);
    const losses = [sum(problem.squares), partition.loss];
    for (const step of indices(12)) {
      if (step % 4 === 3) partition.exchange();
      else partition.alternate(1);
      losses.push(partition.loss);
    }
    expectClose(
      losses,
      losses.toSorted((a, b) => b - a),
      1e-12,
    );
    expect(losses.at(-1)).toBeLessThan(losses[1]);
    expect(partition.sizes).not.toContain(0);
  });

  it.each(SHARED)('projects small and large tables as their SVD does, shared: %s', (shared) => {
    const random = new Random(1);
    for (const [rows, columns] of [
      [3, 7],
      [9, 4],
      [22, 21],
    ]) {
      const means = matrixOf(2, rows * columns, () => random.normal());
      const given = [
        means,
        Int32Array.of(3, 8),
        { markers: rows, visits: columns, dimensions: 2, shared },
      ];
      const expected = factorise(...given).flatMap(({ values, left, right }) => {
        const weighted = matrixOf(
          2,
          rows,
          (dimension, row) => values[dimension] * rowOf(left, dimension)[row],
        );
        return Array.from(crossProduct(weighted, right).values);
      });
      expectClose(lowRankTables(...given).values, expected, 1e-9);
    }
  });

  it('is Lloyd’s k-means at full rank', () => {
    const partition = new Partition(
      problemOf(patterns, { markers, visits, dimensions: 3, shared: 'none' }),
      startOf(4),
      4,
    );
    const lloyd = kMeansFrom(patterns, copyMatrix(partition.centres));
    partition.alternate(100);
    expect(partition.labels).toEqual(lloyd.labels);
    expectClose(partition.loss, lloyd.withinSumOfSquares, 1e-10);
  });

  it.each(SHARED)(
    'draws biplots that keep the fitted patterns, with shared coordinates: %s',
    (shared) => {
      const labels = Array.from(startOf(3), (label) => label + 1);
      const { factors, fitted } = diagnose(patterns, labels, 3, {
        markers,
        visits,
        dimensions: 2,
        shared,
      });
      for (const exponent of [null, 0.2]) {
        const { biplots } = biplotsOf(factors, shared !== 'none', exponent);
        biplots.forEach((biplot, group) =>
          expectClose(
            multiplyByTransposed(biplot.markers, biplot.visits).values,
            rowOf(fitted, group),
            1e-10,
          ),
        );
        const reach = (side) =>
          sum(
            biplots.map(
              (biplot) => dot(biplot[side].values, biplot[side].values) / biplot[side].rows,
            ),
          );
        expectClose(reach('markers'), reach('visits'), 1e-10);
      }
    },
  );

  it('turns biplots that differ by a reflection onto each other', () => {
    const [factor] = diagnose(patterns, Array(40).fill(1), 1, {
      markers,
      visits,
      dimensions: 2,
      shared: 'none',
    }).factors;
    const mirror = (side) => ({
      ...side,
      values: side.values.map((value, at) => (at < side.columns ? -value : value)),
    });
    const { biplots } = biplotsOf(
      [factor, { ...factor, left: mirror(factor.left), right: mirror(factor.right) }],
      false,
      0.5,
    );
    expectClose(biplots[1].markers.values, biplots[0].markers.values, 1e-10);
  });

  it('names a gap, and leaves its subject out only when told to', async () => {
    const table = selectTableRows(simulation.data.table, indices(40 * visits - 1));
    const gapped = { ...simulation, data: { ...simulation.data, table } };
    await expect(fitOn(gapped)).rejects.toThrow('"P40" lacks "marker1" at time 4');
    expect((await fitOn(gapped, { incomplete: 'omit' })).fit.groups.ids).toHaveLength(39);
    expect((await fitOn(gapped, { firstVisits: 3 })).fit.groups.ids).toHaveLength(40);
  });

  it('takes a matrix with a sample sheet, and predicts all four groupings', async () => {
    const matrix = asMatrixWithSheet(simulation);
    const changes = { standardise: 'yes', groupBy: 'visits' };
    const { fit, options } = await fitOn(matrix, changes);
    expect(fit.groups).toEqual((await fitOn(simulation, changes)).fit.groups);
    expect(method.predict(fit.model, matrix.data, options).groups).toEqual(fit.groups);
  });
});
