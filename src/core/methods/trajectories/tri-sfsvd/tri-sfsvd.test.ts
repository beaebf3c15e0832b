import { consensusScore } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { numberColumn } from '@core/data/table';
import { cholesky, choleskyInverse, choleskySolve } from '@core/numeric/cholesky';
import { singularSystem } from '@core/numeric/eigen';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { dot, indices, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { asMatrixWithSheet } from '../../../../../test/support/panels';
import method from '.';
import { offDiagonalProduct, roughnessOf } from './banded';
import { Curve } from './curve';
import { describeWindows } from './sections';
import { simulateLayers } from './simulate';

const SMALL = {
  subjects: 45,
  features: 12,
  featuresPerLayer: 3,
  times: 8,
  scales: [14, 12, 10],
  missing: 0.2,
};
const simulated = (changes = {}) => simulateLayers(new Random(3), { ...SMALL, ...changes });
const fitOn = ({ data, options }, changes = {}) =>
  fitMethod(method, data, { ...options, ...changes });

function randomCurve(seed) {
  const random = new Random(seed);
  const size = 1 + random.integer(25);
  const draw = (value) => Float64Array.from(indices(size), value);
  const roughness = roughnessOf(indices(size).map((at) => at + 0.8 * random.uniform()));
  const weights = draw(() => 0.1 + random.uniform());
  const curve = new Curve(
    draw((at) => 3 * Math.sin(at / 3) + random.normal()),
    weights,
    draw(() => random.normal()),
    roughness,
  );
  curve.smoothing = 10 ** (5 * random.uniform() - 2);
  const entry = (row, column) => {
    if (row === column) return weights[row] + curve.smoothing * roughness.diagonal[row];
    return (
      curve.smoothing *
      offDiagonalProduct(
        roughness,
        draw((at) => +(at === column)),
        row,
      )
    );
  };
  return { random, curve, system: matrixOf(size, size, entry) };
}

describe('a curve', () => {
  it('is rough by the integral of its squared second derivative, at uneven times', () => {
    const times = [0, 0.5, 2, 2.5, 4];
    const roughness = roughnessOf(times);
    const energy = (values) =>
      sum(
        values.map(
          (value, at) =>
            value * (roughness.diagonal[at] * value + offDiagonalProduct(roughness, values, at)),
        ),
      );
    expectClose(energy(times.map((time) => 3 * time - 1)), 0, 1e-10);
    expectClose(energy(times.map((time) => time ** 2)), 4 * (3.25 - 0.25), 1e-10);
  });

  it('solves the smoothing equations when nothing is selected', () => {
    for (const seed of indices(20)) {
      const { curve, system } = randomCurve(seed);
      curve.solve();
      expectClose(curve.values, choleskySolve(cholesky(system), curve.products), 1e-6);
    }
  });

  it('meets the optimality conditions, and has the trace of its hat matrix as its freedom', () => {
    for (const seed of indices(200)) {
      const { random, curve, system } = randomCurve(seed);
      const { values, products, thresholds, weights } = curve;
      thresholds.set(thresholds.map(() => 2 * random.uniform() * (seed % 3)));
      curve.groupThreshold = 3 * random.uniform() * (seed % 4);
      curve.solve();
      const length = Math.sqrt(dot(values, values));
      const slopes = products.map((product, at) => product - dot(rowOf(system, at), values));
      const excess = slopes.map((slope, at) => Math.max(0, Math.abs(slope) - thresholds[at]));
      if (length === 0) {
        expect(Math.hypot(...excess)).toBeLessThanOrEqual(curve.groupThreshold + 1e-5);
        continue;
      }
      const ridge = curve.groupThreshold / length;
      const gaps = values.map((value, at) =>
        value === 0 ? excess[at] : slopes[at] - thresholds[at] * Math.sign(value) - ridge * value,
      );
      expect(Math.hypot(...gaps)).toBeLessThan(1e-5);
      const active = indices(values.length).filter((at) => values[at] !== 0);
      const hessian = matrixOf(active.length, active.length, (row, column) => {
        const [first, second] = [active[row], active[column]];
        return (
          rowOf(system, first)[second] +
          ridge * (+(row === column) - (values[first] * values[second]) / length ** 2)
        );
      });
      const inverse = choleskyInverse(cholesky(hessian));
      expectClose(
        curve.degreesOfFreedom(),
        sum(active.map((at, row) => weights[at] * rowOf(inverse, row)[row])),
        1e-5,
      );
    }
  });

  it('names its windows', () => {
    expect(describeWindows(Float64Array.of(1, -2, 0, 3, 0, 1, 1), [0, 1, 2, 3, 4, 5, 6])).toBe(
      '0 to 1; 3; 5 to 6',
    );
  });
});

describe('layers', () => {
  it('begin with the leading singular triple, without gaps or penalties', async () => {
    const free = { subjectPenalty: 0, featurePenalty: 0, timePenalty: 0, smoothing: 0, k: [1, 1] };
    const { input, fit } = await fitOn(simulated({ missing: 0 }), free);
    const { values, left, right } = singularSystem(input.values, 1);
    const [{ scale, scores, loadings }] = fit.details.layers;
    const sign = Math.sign(dot(scores, right.values));
    expectClose(scale, values[0], 1e-6);
    expectClose(
      scores.map((score) => sign * score),
      right.values,
      1e-6,
    );
    expectClose(
      loadings.map((loading) => sign * loading),
      left.values,
      1e-6,
    );
  });

  it('reuse nobody when disjoint, and each lowers the error by what it says', async () => {
    const overlapping = simulated({ overlap: { subjects: 2, features: 1 } });
    const reused = ({ biclusters }, side) => {
      const ids = biclusters.flatMap((bicluster) => bicluster[side].map(({ id }) => id));
      return ids.length - new Set(ids).size;
    };
    for (const disjoint of ['no', 'both']) {
      const { input, fit } = await fitOn(overlapping, { disjoint, standardise: 'no' });
      expect(fit.k).toBeGreaterThan(1);
      expect([reused(fit, 'samples') > 0, reused(fit, 'features') > 0]).toEqual([
        disjoint === 'no',
        disjoint === 'no',
      ]);
      const { columns, values } = input.values;
      const squares = (cells) => sum(cells.map((cell) => cell ** 2 || 0));
      let left = values;
      for (const { scale, scores, loadings, explained } of fit.details.layers) {
        const before = squares(left);
        left = left.map(
          (cell, at) => cell - scale * scores[at % columns] * loadings[Math.floor(at / columns)],
        );
        expect(explained).toBeGreaterThan(0);
        expectClose((before - squares(left)) / squares(values), explained, 1e-10);
      }
    }
  });

  it('are absent from noise', async () => {
    const { fit } = await fitOn(simulated({ scales: [0, 0, 0] }));
    expect([fit.k, fit.biclusters, fit.warnings.length]).toEqual([0, [], 1]);
  });

  it.each([{ layerRule: 'bic' }, { layerRule: 'empty' }, { windows: false }, { refine: false }])(
    'are found with %o',
    async (changes) => {
      const simulation = simulated();
      const { fit } = await fitOn(simulation, changes);
      expect([fit.k, new Set(fit.groups.labels.filter(Boolean)).size]).toEqual([3, 3]);
      expect(consensusScore(fit.biclusters, simulation.truth.biclusters)).toBeGreaterThan(0.8);
    },
  );

  it('give no group to a subject never measured in them, in the fit as in a prediction', async () => {
    const simulation = simulated();
    const { table } = simulation.data;
    const { features } = (await fitOn(simulation)).fit;
    const [{ cells: ids }] = table.columns;
    table.columns = table.columns.map((column) =>
      features.some(({ id }) => id === column.name)
        ? numberColumn(
            column.name,
            column.numbers.map((value, row) => (ids[row] === ids[0] ? NaN : value)),
          )
        : column,
    );
    const { fit, options } = await fitOn(simulation);
    const { labels } = fit.groups;
    expect(fit.groups.ids.filter((_, at) => labels[at] === 0)).toEqual([ids[0]]);
    expect(fit.warnings.join()).toContain('no group to 1 subject');
    expect(method.predict(fit.model, simulation.data, options).groups.labels).toEqual(labels);
  });

  it('do not depend on units or on the shape of the file, and are predicted exactly', async () => {
    const simulation = simulated();
    const { fit, options } = await fitOn(simulation);
    const predicted = method.predict(fit.model, simulation.data, options).groups;
    expect(predicted.labels).toEqual(fit.groups.labels);
    expectClose(predicted.extra.layer2Score, fit.groups.extra.layer2Score, 1e-10);
    const { table } = simulation.data;
    table.columns = table.columns.map((column, at) =>
      at === 0
        ? column
        : numberColumn(
            column.name,
            column.numbers.map((value) => 100 + value * 10 ** (at - 5)),
          ),
    );
    const other = await fitOn(asMatrixWithSheet(simulation));
    expectClose(other.fit.groups.extra.layer1Score, fit.groups.extra.layer1Score, 1e-5);
  });
});
