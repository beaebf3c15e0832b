import { Context } from '@core/analysis/tasks';
import {
  chiSquaredTail,
  normalCdf,
  studentQuantile,
  studentTwoSided,
} from '@core/numeric/distributions';
import { Random } from '@core/numeric/random';
import { indices, linearSpace, mean, standardDeviation } from '@core/numeric/vector';
import { expect, test } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { hyperbolic, massBetween, mixture, skewNormal, skewT, tabulate } from './densities';
import { andersonDarlingTail } from './goodness';
import { fitIncomplete, independentStart, littleTest, patternsOf } from './incomplete';
import { nestedBootstrap } from './nested-bootstrap';
import { backgroundScatter, bendOf, betaUniformRate, fitBetaUniform } from './p-values';
import { minque } from './random-effects';
import { savitzkyGolay } from './regression';
import { unreliableScans } from './reliability';
import { densityOf, fitShape } from './shapes';
import { gapTest, patternMixture, posteriorOfRatio, summariseMonotone } from './single-peptide';
import { fitTwoGroups, localRates, nullHalfWidth } from './two-groups';

const SAMPLE_A = hyperbolic({
  lambda: -0.853,
  alpha: 0.134,
  beta: -0.033,
  delta: 0.392,
  mu: -0.181,
});
const EXACT = { estimateDegrees: false, priorCases: 0, relativeTolerance: 1e-15 };

test('MINQUE and the null region match worked examples', () => {
  const { between, value, error } = minque([[0.1, 0.3], [0.4, 0.6, 0.8], [-0.2]]);
  expectClose([between, value, error ** 2], [0.040126, 0.264398, 0.019066], 1e-6);
  expectClose(value / error, 1.91484, 1e-5);
  expectClose(nullHalfWidth(614), 2.0821, 1e-4);
  expect(minque([[0.3]]).error).toBe(0);
});

test('every density integrates to 1, and without skew is the normal or t', () => {
  const parts = [skewNormal(0.3, 1.2, -3), skewT(-1, 0.7, 2, 3)];
  for (const density of [SAMPLE_A, ...parts, mixture(0.3, ...parts)])
    expectClose(tabulate(density).mass, 1, 1e-6);
  expectClose(massBetween(skewNormal(0, 1, 0), 0, 1), normalCdf(1) - 0.5, 1e-8);
  expectClose(massBetween(skewT(0, 1, 0, 4), 0, 1), (1 - studentTwoSided(1, 4)) / 2, 1e-8);
});

test('the hyperbolic fit recovers the distribution of 20,000 draws', () => {
  const [truth, random] = [tabulate(SAMPLE_A), new Random(1)];
  const scores = indices(20_000).map(() => truth.quantile(random.uniform()));
  const shape = fitShape({ family: 'hyperbolic', components: 1, limit: null }, scores);
  const points = linearSpace(-10, 10, 201);
  expectClose(
    points.map(tabulate(densityOf(shape, shape.parameters)).cdf),
    points.map(truth.cdf),
    0.01,
  );
});

test('local rates match those of a known mixture far from zero', async () => {
  const random = new Random(1);
  // The method assumes that no changed protein is in the null region.
  const scores = indices(10_000).map((at) => random.normal(at < 500 ? 15 : 5, 2));
  const choices = { nullModel: 'normal', overallModel: 'normal', componentsBy: 'bic' };
  const model = await fitTwoGroups(scores, choices, new Context(random));
  expect([model.nullShape.components, model.overall.components]).toEqual([1, 2]);
  const points = [3, 5, 8, 13, 17];
  const [unchanged, changed] = [5, 15].map((centre) => skewNormal(centre, 2, 0));
  const truth = points.map(
    (z) => 0.95 * Math.exp(unchanged(z) - mixture(0.95, unchanged, changed)(z)),
  );
  expectClose(localRates(model, points), truth, 0.06);
  expectClose(andersonDarlingTail(2.492), 0.05, 1e-3);
});

test('the scatter of unchanged proteins, the p-value mixture and the bend are recovered', () => {
  const random = new Random(1);
  const estimates = indices(2000).map(() => ({
    value: random.normal(0, 0.5),
    error: 0.3,
    degrees: 1000,
  }));
  expectClose(backgroundScatter(estimates), 0.4, 0.05);
  const model = fitBetaUniform(
    indices(2000).map((at) => (at < 300 ? random.beta(0.5, 20) : random.uniform())),
  );
  expectClose(model.nullShare, 0.85, 0.03);
  // The thesis's first sample reaches a local rate of 0.1 here, and not at its printed 0.00061.
  expectClose(betaUniformRate({ nullShare: 0.933, a: 0.49, b: 1.02 }, 1.9e-5), 0.1, 0.003);
  expect(bendOf([0.01, 0.01, 0.02, 0.02, 0.03, 0.8, 0.9, 1, 1])).toBe(0.03);
});

test('Savitzky–Golay reproduces cubics, and has the published weights', () => {
  const times = indices(13).map((at) => 30 + at + 0.2 * Math.sin(at));
  const cubic = times.map((time) => 2 - time + 0.1 * (time - 33) ** 3);
  expectClose(savitzkyGolay(times, cubic), cubic, 1e-9);
  const spike = indices(9).map((at) => +(at === 4));
  expectClose(savitzkyGolay(indices(9), spike)[4], 59 / 231, 1e-12);
});

test('the reliability filter removes a stray cloud and about a tenth of the rest', () => {
  const random = new Random(1);
  const scans = indices(440).map((at) => {
    const light = random.normal(at < 40 ? 12 : 20);
    return { light, heavy: random.normal(light, at < 40 ? 2 : 0.2) };
  });
  const unreliable = unreliableScans(scans, random);
  expect(scans.slice(0, 40).every((scan) => unreliable.has(scan))).toBe(true);
  expectClose((unreliable.size - 40) / 400, 0.1, 0.04);
  expect(unreliableScans(scans.slice(30, 49), random).size).toBe(0);
});

test('with many peptides the double bootstrap agrees with the t test', () => {
  const random = new Random(1);
  const draws = indices(30).map(() => random.normal());
  const error = standardDeviation(draws) / Math.sqrt(30);
  const ratios = draws.map((draw) => [draw - mean(draws) + error]);
  const estimate = nestedBootstrap(ratios, 600, random);
  expectClose(estimate.p, studentTwoSided(1, 29), 0.08);
  expectClose(estimate.value / error, 1, 0.3);
});

function monotonePairs() {
  const random = new Random(1);
  const all = indices(30)
    .map(() => random.normal(14, 2))
    .map((light) => ({ light, heavy: random.normal(0.8 * light + 3) }));
  const pairs = all.filter(({ light }) => light > 13);
  return { pairs, lightOnly: all.filter(({ light }) => light <= 13).map(({ light }) => light) };
}

test('on monotone pairs, EM and Little’s statistic equal their closed forms', () => {
  const { pairs, lightOnly } = monotonePairs();
  const cases = [
    ...pairs.map(({ light, heavy }) => [light, heavy]),
    ...lightOnly.map((light) => [light, NaN]),
  ];
  const fit = fitIncomplete(patternsOf(cases), independentStart(cases), EXACT);
  const data = summariseMonotone(pairs, lightOnly);
  const { light, heavy, lightVariance, covariance, heavyVariance } = patternMixture(data, 0);
  expectClose(
    [...fit.means, ...fit.scatter.values],
    [light, heavy, lightVariance, covariance, covariance, heavyVariance],
    1e-6,
  );
  const f = gapTest(data).statistic ** 2;
  expectClose(littleTest(patternsOf(cases), fit).statistic, (29 * f) / (28 + f), 1e-5);
});

test('the multivariate t finds its degrees of freedom and means despite gaps', () => {
  const random = new Random(1);
  const cases = indices(1000).map(() => {
    const [scale, common] = [Math.sqrt(4 / random.chiSquared(4)), random.normal()];
    return [0, 1, 2].map((at) =>
      at > 0 && random.uniform() < 0.2 ? NaN : at + scale * random.normal(common),
    );
  });
  const fit = fitIncomplete(patternsOf(cases), independentStart(cases), {
    ...EXACT,
    estimateDegrees: true,
    relativeTolerance: 1e-7,
  });
  expectClose(fit.degrees, 4, 0.2);
  expectClose(fit.means, [0, 1, 2], 0.15);
});

test('without gaps, the Bayesian interval is close to the paired t interval', () => {
  const { pairs } = monotonePairs();
  const differences = pairs.map(({ light, heavy }) => heavy - light);
  const reach =
    (studentQuantile(0.975, pairs.length - 1) * standardDeviation(differences)) /
    Math.sqrt(pairs.length);
  const { interval } = posteriorOfRatio(summariseMonotone(pairs, []), 20_000, new Random(1));
  expectClose(
    interval.map((end) => (end - mean(differences)) / reach),
    [-1, 1],
    0.08,
  );
});

test('the thesis’s Tables 5.2, 5.7 and 5.8 are reproduced', () => {
  expectClose(
    [chiSquaredTail(39.0306, 29), chiSquaredTail(65.735, 50), chiSquaredTail(97.3933, 54)],
    [0.1011, 0.067, 0.0003],
    1e-4,
  );
  const complete = {
    light: 14.0256,
    heavy: 13.9703,
    lightVariance: 3.7854,
    heavyVariance: 4.6917,
    covariance: 2.9599,
  };
  const fit = patternMixture({ complete, light: 14.0789, lightVariance: 3.6258 }, 0);
  expectClose(
    [fit.covariance, fit.heavyVariance, Math.log2(fit.light / fit.heavy)],
    [2.8351, 4.5941, 0.0069],
    5e-5,
  );
});
