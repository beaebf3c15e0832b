import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { centredSamples } from '@core/models/principal-components';
import { matrixOf, rowOf, toRows, transpose } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { logGamma } from '@core/numeric/special';
import { dot, indices, mean, sum, variance } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { describe, expect, it } from 'vitest';
import {
  FOR_COUNTS,
  FOR_MEASUREMENTS,
  plantedCounts,
  plantedMeasurements,
} from '../../../../test/support/clustering';
import { expectClose } from '../../../../test/support/expect-close';
import { matrixData } from '../../../../test/support/matrix-data';
import { checksOf, runOf } from '../../../../test/support/runs';
import affinityPropagation from './affinity-propagation';
import aspectModel from './aspect-model';
import { aspectsOfPartition, fitAspects, perfectFit } from './aspect-model/em';
import divisive from './divisive';
import gaussianMixture from './gaussian-mixture';
import { Em, NO_PRIOR } from './gaussian-mixture/em';
import { FORMS } from './gaussian-mixture/forms';
import hierarchical from './hierarchical';
import kMeans from './kmeans';
import poissonMixture from './poisson-mixture';
import similarityMixture from './similarity-mixture';

const named = (methods) => methods.map((method) => [method.id, method]);
const fitOf = async (method, data, options = {}) => (await fitMethod(method, data, options)).fit;
const small = (sizes) => plantedMeasurements(new Random(2), sizes, { features: 60 });

function expectRising(trace) {
  expect(trace.length).toBeGreaterThan(5);
  expect(Math.min(...trace.slice(1).map((value, at) => value - trace[at]))).toBeGreaterThan(-1e-7);
}

describe.each(named([...FOR_MEASUREMENTS, ...FOR_COUNTS]))('%s', (_id, method) => {
  it('finds three groups of unequal size in a wide matrix, by itself', async () => {
    const plant = FOR_COUNTS.includes(method) ? plantedCounts : plantedMeasurements;
    const { data, labels } = plant(new Random(1), [80, 30, 10]);
    expect((await fitOf(method, data)).groups.labels).toEqual(labels);
  });

  it('describes or refuses samples that are copies of two', async () => {
    const data = matrixData(
      [0, 1, 2].map((row) => indices(12).map((at) => 1 + row + 7 * (at % 2))),
    );
    const outcome = await runOf(method, data).catch((error) => error);
    if (outcome instanceof Error) expect(outcome.name).toBe('InputError');
    else expect(outcome.fit.k).toBeLessThanOrEqual(2);
  });
});

describe('the Gaussian mixture', () => {
  const points = centredSamples(
    plantedMeasurements(new Random(3), [61], { features: 3 }).data.matrix.values,
  );
  const strong = { members: 2, centre: 3, degrees: 4, spread: 5 };

  it.each(Object.keys(FORMS).slice(2))(
    'never lowers its objective for %s, with or without a prior',
    (form) => {
      for (const prior of [NO_PRIOR, strong]) {
        withWorkspace((space) => {
          const em = new Em(space, points, true, prior);
          const start = em.sumsOf(
            indices(61).map((at) => at % 2),
            2,
          );
          expectRising(em.climb(form, start, { maxIterations: 12, tolerance: 0 }).trace);
        });
      }
    },
  );

  it('gives the closed-form MAP variance for one group', async () => {
    const values = [1, 2, 4, 7, 11];
    const options = { k: [1, 1], prior: true, priorSpread: 2, priorDegrees: 3 };
    const { model } = await fitOf(gaussianMixture, matrixData([values]), options);
    const squares = 4 * variance(values);
    expectClose(
      model.parameters.components[0].covariance,
      [(squares + (2 * squares) / 5) / 8],
      1e-12,
    );
  });

  it('answers one group for noise, and says how it reduced the features', async () => {
    const result = await runOf(gaussianMixture, small([50]).data);
    expect(gaussianMixture.finding(result)).toMatch(/not divided.*60 features were reduced/);
  });

  it('warns when one feature follows from the others', async () => {
    const [first, second] = toRows(transpose(points));
    const data = matrixData([first, second, first.map((value, at) => value + second[at])]);
    expect((await fitOf(gaussianMixture, data, { k: [1, 2] })).warnings.join()).toContain(
      'follows from',
    );
  });
});

it('leaves k-means no single move that would help', async () => {
  const { data } = small([30]);
  const { groups, model } = await fitOf(kMeans, data, { k: [3, 3], starts: 1 });
  const points = centredSamples(data.matrix.values);
  groups.labels.forEach((own, sample) => {
    const costs = model.clusters.map((cluster, at) => {
      const size = groups.labels.filter((label) => label === at + 1).length;
      const gap = rowOf(points, sample).map(
        (x, axis) => x - rowOf(model.parameters, cluster)[axis],
      );
      return (dot(gap, gap) * size) / (size + (own === at + 1 ? -1 : 1)) || 0;
    });
    expect(costs[own - 1]).toBe(Math.min(...costs));
  });
});

it('draws each tree over the heatmap’s own order', async () => {
  const result = await runOf(hierarchical, small([12, 8]).data, { treeFeatures: 25 });
  const { values, rowTree, columnTree, columnBreaks } = hierarchical.heatmap(result);
  expect([values.rows, rowTree.merges.length, columnBreaks.length]).toEqual([25, 24, 1]);
  const spans = indices(20).map((leaf) => [leaf, leaf]);
  for (const { left, right } of columnTree.merges) {
    expect(spans[right][0]).toBe(spans[left][1] + 1);
    spans.push([spans[left][0], spans[right][1]]);
  }
});

it('sets outliers aside when the spanning tree has a smallest group', async () => {
  const data = matrixData([[0, 1, 2, 3, 10, 11, 12, 50]]);
  expect((await fitOf(divisive, data, { k: [2, 2], smallestGroup: 3 })).groups.labels).toEqual([
    1, 1, 1, 1, 2, 2, 2, 0,
  ]);
});

describe('models of counts', () => {
  it('give the mean and the Poisson likelihood for one group', async () => {
    const counts = [3, 0, 5, 2, 9, 4];
    const options = { k: [1, 1], dispersion: false };
    const { model, logLikelihood } = await fitOf(poissonMixture, matrixData([counts]), options);
    const rate = mean(counts);
    expectClose(model.parameters.rates.values, [rate], 1e-12);
    expectClose(
      logLikelihood,
      sum(counts.map((x) => x * Math.log(rate) - rate - logGamma(x + 1))),
      1e-10,
    );
  });

  it.each(named(FOR_COUNTS))(
    'make no groups of depth or overdispersion (%s)',
    async (_id, method) => {
      const { data } = plantedCounts(new Random(4), [40], { features: 60, dispersion: 0.3 });
      expect((await fitOf(method, data, { k: [1, 3] })).k).toBe(1);
    },
  );

  it('are recommended for counts, and refuse anything else', () => {
    const { data } = plantedCounts(new Random(4), [20, 20]);
    expect(poissonMixture.recommend(poissonMixture.read(data, {}))).toContain('counts');
    expect(() => poissonMixture.read(small([20]).data, {})).toThrow(/"G1" in sample "S1"/);
  });

  it('climb to a stationary point of Kullback–Leibler NMF (aspect model)', () => {
    const random = new Random(5);
    const counts = matrixOf(9, 7, () => random.poisson(20));
    const start = aspectsOfPartition(
      counts,
      indices(9).map((at) => at % 2),
      2,
    );
    const stopping = { maxIterations: 20_000, relativeTolerance: 1e-14 };
    const { shares, profiles, trace } = fitAspects(
      { counts, perfect: perfectFit(counts) },
      start,
      stopping,
    );
    expectRising(trace);
    const weights = matrixOf(9, 2, (row, at) => rowOf(shares, row)[at] * sum(rowOf(counts, row)));
    const fitted = multiply(weights, profiles).values;
    const slopes = { ...counts, values: counts.values.map((count, at) => 1 - count / fitted[at]) };
    const byProfile = multiply(transpose(weights), slopes).values.map(
      (g, at) => g * profiles.values[at],
    );
    const byWeight = multiply(slopes, transpose(profiles)).values.map(
      (g, at) => g * weights.values[at],
    );
    expect(Math.max(...[...byProfile, ...byWeight].map(Math.abs))).toBeLessThan(1e-4);
  });

  it('place a blend between the profiles (aspect model)', async () => {
    const { data } = plantedCounts(new Random(6), [10, 10], { features: 40 });
    const { model } = await fitOf(aspectModel, data, { k: [2, 2] });
    const [first, second] = toRows(model.parameters);
    const blend = matrixData(
      first.map((share, at) => [Math.round(1e5 * (3 * share + second[at]))]),
    );
    blend.matrix.featureIds = data.matrix.featureIds;
    const { probabilities } = aspectModel.predict(model, blend).groups;
    expectClose(Math.max(...probabilities.values), 0.75, 1e-3);
  });
});

describe('a table of distances', () => {
  const places = [0, 1, 2.5, 3, 4.5, 6, 30, 31, 33, 34.5, 35, 36];
  function table() {
    const data = matrixData(places.map((a) => places.map((b) => Math.abs(a - b))));
    data.matrix.featureIds = data.matrix.sampleIds;
    return data;
  }
  const sides = places.map((place) => place > 10);

  it.each([
    ['divisive', divisive, {}],
    ['affinity propagation', affinityPropagation, {}],
    ['k-centres', affinityPropagation, { algorithm: 'k-centres' }],
    ['the similarity mixture', similarityMixture, { dimensions: 1 }],
  ])('is grouped by %s, and gets no verdict', async (_name, method, options) => {
    const run = await runOf(method, table(), { content: 'distances', ...options });
    expect(adjustedRandIndex(run.fit.groups.labels, sides)).toBe(1);
    expect((await checksOf(run)).verdict).toBe('unchecked');
  });

  it('is refused when it is not symmetric, and noticed when taken for features', () => {
    expect(divisive.read(table(), { content: 'features' }).warnings.join()).toContain(
      'same samples',
    );
    const data = table();
    data.matrix.values.values[1] = 5;
    expect(() => divisive.read(data, { content: 'distances' })).toThrow(/"s1" and "s2" differs/);
  });
});
