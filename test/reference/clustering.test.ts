import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { groupSizes } from '@core/analysis/results';
import affinityPropagation from '@core/methods/grouping/affinity-propagation';
import divisive from '@core/methods/grouping/divisive';
import fuzzyKMeans from '@core/methods/grouping/fuzzy-kmeans';
import gaussianMixture from '@core/methods/grouping/gaussian-mixture';
import { Em, NO_PRIOR } from '@core/methods/grouping/gaussian-mixture/em';
import { parameterCount } from '@core/methods/grouping/gaussian-mixture/forms';
import hierarchical from '@core/methods/grouping/hierarchical';
import { drawTree } from '@core/methods/grouping/hierarchical/dendrogram';
import kMeans from '@core/methods/grouping/kmeans';
import similarityMixture from '@core/methods/grouping/similarity-mixture';
import { centredSamples } from '@core/models/principal-components';
import { fromRows, toRows } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import { matrixData } from '../support/matrix-data';
import expected from './clustering.json';

const fitTo = async (name, method, options = {}) =>
  (await fitMethod(method, matrixData(expected[name]), options)).fit;
const THREE = { k: [3, 3] };
const ascending = (a, b) => a - b;

describe('k-means', () => {
  it.each(['hartigan', 'lloyd'])('reaches the known optimum for iris (%s)', async (algorithm) => {
    const { summary, groups } = await fitTo('iris', kMeans, { ...THREE, algorithm });
    expectClose(summary.withinSumOfSquares, 78.851441, 1e-8);
    expect(groupSizes(groups)).toEqual([62, 50, 38]);
  });
});

describe('the Gaussian mixture', () => {
  it.each(Object.entries(expected.mixtures))(
    'climbs to mclust’s maximum for %s',
    (form, theirs) => {
      const points = centredSamples(
        fromRows(form.length === 1 ? [expected.iris[2]] : expected.iris),
      );
      const species = indices(150).map((flower) => Math.floor(flower / 50));
      const { logLikelihood } = withWorkspace((space) => {
        const em = new Em(space, points, true, NO_PRIOR);
        return em.climb(form, em.sumsOf(species, 3), {
          maxIterations: 5000,
          relativeTolerance: 1e-12,
        });
      });
      expectClose(logLikelihood, theirs.logLikelihood, 1e-7);
      expect(parameterCount(form, 3, points.columns)).toBe(theirs.parameters);
    },
  );

  it('finds the VVV maximum for iris from its own starts', async () => {
    const { logLikelihood } = await fitTo('iris', gaussianMixture, { ...THREE, covariance: 'VVV' });
    expect(Math.abs(logLikelihood + 180.19)).toBeLessThan(0.02);
  });

  it('chooses the form and K that mclust does', async () => {
    const { k, bic, summary, groups } = await fitTo('iris', gaussianMixture);
    const theirs = expected.irisChoice;
    expect([summary.covariance, k]).toEqual([theirs.form, theirs.k]);
    expectClose(bic, theirs.bic, 1e-5);
    expect(adjustedRandIndex(groups.labels, theirs.labels)).toBe(1);
  });
});

describe('hierarchical clustering', () => {
  async function expectTree(name, options, theirs) {
    const { details, groups } = await fitTo(name, hierarchical, { k: [4, 4], ...options });
    expectClose(details.own.samples.heights, theirs.heights, 1e-9);
    expect(drawTree(details.own.samples).order).toEqual(theirs.order);
    expect(adjustedRandIndex(groups.labels, theirs.cut)).toBe(1);
  }

  it.each(Object.entries(expected.arrestTrees))(
    'equals hclust with %s linkage',
    (linkage, theirs) => expectTree('arrests', { linkage }, theirs),
  );

  it.each(Object.entries(expected.wideTrees))('equals hclust on %s distance', (distance, theirs) =>
    expectTree('wide', { distance, linkage: 'average' }, theirs),
  );

  it('keeps the most variable feature of each cluster of features', async () => {
    const { features } = await fitTo('wide', hierarchical, { featureClusters: 5 });
    const numbers = features.map(({ id }) => Number(id.slice(1)));
    expect(numbers.sort(ascending)).toEqual(expected.representatives.toSorted(ascending));
  });
});

it('cuts a spanning tree into the groups of single linkage', async () => {
  const { details, groups } = await fitTo('arrests', divisive, { k: [4, 4] });
  const { heights, cut } = expected.arrestTrees.single;
  expectClose(details.own.edges.map(({ length }) => length).reverse(), heights, 1e-9);
  expect(adjustedRandIndex(groups.labels, cut)).toBe(1);
});

it.each(expected.fuzzy)(
  'equals cmeans with fuzzifier $fuzzifier',
  async ({ fuzzifier, squares, largest }) => {
    const { summary, groups } = await fitTo('iris', fuzzyKMeans, { ...THREE, fuzzifier });
    expectClose(summary.weightedSumOfSquares, squares, 1e-8);
    expectClose(
      toRows(groups.probabilities).map((row) => Math.max(...row)),
      largest,
      1e-4,
    );
  },
);

it.each(Object.entries(expected.exemplars))(
  'finds apcluster’s exemplars in %s',
  async (name, theirs) => {
    const options = { preferenceQuantile: theirs.quantile, components: 0 };
    const { details, summary } = await fitTo(name, affinityPropagation, options);
    expectClose(summary.preference, theirs.preference, 1e-9);
    expectClose(summary.sumOfSimilarities, theirs.similarity, 1e-9);
    expect(details.own.exemplars.toSorted(ascending)).toEqual(theirs.exemplars.toSorted(ascending));
  },
);

it('fits mclust’s VII from Gaussian similarities alone', async () => {
  const flowers = indices(150).map((at) => expected.iris.map((feature) => feature[at]));
  const squared = (a, b) => a.reduce((total, value, at) => total + (value - b[at]) ** 2, 0);
  const data = matrixData(flowers.map((a) => flowers.map((b) => Math.exp(-squared(a, b) / 2))));
  data.matrix.featureIds = data.matrix.sampleIds;
  const options = { ...THREE, content: 'gaussian', dimensions: 4, priorWeight: 0 };
  const { fit } = await fitMethod(similarityMixture, data, options);
  expectClose(fit.logLikelihood, expected.mixtures.VII.logLikelihood, 1e-7);
});
