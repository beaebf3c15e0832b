import { sheatherJones } from '@core/methods/study-tools/protein-expression/bandwidth';
import { logBesselK } from '@core/methods/study-tools/protein-expression/densities';
import { fitVariancePrior } from '@core/methods/study-tools/protein-expression/random-effects';
import {
  bisquareRegression,
  loessAt,
} from '@core/methods/study-tools/protein-expression/regression';
import {
  gapTest,
  summariseMonotone,
} from '@core/methods/study-tools/protein-expression/single-peptide';
import { test } from 'vitest';
import { expectClose } from '../support/expect-close';
import expected from './protein-expression.json';

test('bisquare regression agrees with MASS::rlm', () => {
  const { rows, response, coefficients } = expected.bisquare;
  expectClose(bisquareRegression(rows, response).coefficients, coefficients, 1e-6);
});

test('the smoother and the bandwidth agree with loess and bw.SJ', () => {
  const { draws, heights, points, loess, bandwidth } = expected.smoothing;
  expectClose(
    points.map((point) => loessAt(draws, heights, point)),
    loess,
    1e-6,
  );
  expectClose(sheatherJones(Float64Array.from(draws)) / bandwidth, 1, 0.01);
});

test('the prior of the variances agrees with limma::fitFDist at equal degrees of freedom', () => {
  const { degrees, variances, variance, priorDegrees } = expected.prior;
  const prior = fitVariancePrior(
    variances.map((own, at) => ({ variance: own, degrees: degrees[at], level: 0 })),
    0,
  );
  expectClose([prior.varianceAt(0), prior.degrees], [variance, priorDegrees], 1e-6);
});

test('the Bessel function agrees with besselK', () => {
  for (const { order, x, log } of expected.bessel) expectClose(logBesselK(order, x), log, 1e-9);
});

test('the test of gaps in one peptide agrees with t.test', () => {
  const { light, complete, p } = expected.gaps;
  const pairs = light.slice(0, complete).map((value) => ({ light: value, heavy: value }));
  expectClose(gapTest(summariseMonotone(pairs, light.slice(complete))).p, p, 1e-9);
});
