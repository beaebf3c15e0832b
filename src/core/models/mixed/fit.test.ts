import { fromRows } from '@core/numeric/matrix';
import { indices, sum } from '@core/numeric/vector';
import { describe, it } from 'vitest';
import reference from '../../../../test/reference/growth-mixture.json';
import { expectClose } from '../../../../test/support/expect-close';
import { evaluateBasis, splineBasis } from '../splines';
import { fitMixedModel } from './fit';
import { predictEffects, randomCovariance, subjectLogDensities } from './marginal';
import { selectStatistics, subjectStatistics } from './statistics';

const { id, time, dose, y } = reference.data;
const offsets = Int32Array.from([...new Set(id)].map((one) => id.indexOf(one)).concat(id.length));
const statisticsOf = (row, randomCount) =>
  subjectStatistics(offsets, fromRows(time.map(row)), Float64Array.from(y), randomCount);
const withSlope = statisticsOf((t, at) => [1, t, dose[at]], 2);

describe('the linear mixed model', () => {
  it.each([
    ['slope', withSlope],
    ['intercept', statisticsOf((t) => [1, t, t * t], 1)],
  ])('equals lme4 with a random %s', (name, statistics) => {
    const expected = reference[name];
    const fit = fitMixedModel(statistics);
    expectClose(fit.logLikelihood, expected.logLikelihood, 1e-8);
    expectClose(sum(subjectLogDensities(statistics, fit)), expected.logLikelihood, 1e-8);
    expectClose(fit.coefficients, expected.coefficients, 1e-4);
    const errors = indices(3).map((at) => Math.sqrt(fit.coefficientCovariance.values[4 * at]));
    expectClose(errors, expected.errors, 1e-4);
    expectClose(randomCovariance(fit).values, expected.covariance, 1e-3);
    expectClose(predictEffects(statistics, fit, 0), expected.firstEffects, 1e-3);
  });

  it('equals lme4 with a natural spline', () => {
    const basis = splineBasis(Float64Array.from(time), 3);
    const fit = fitMixedModel(statisticsOf((t) => evaluateBasis(basis, t), 2));
    expectClose(fit.logLikelihood, reference.spline.logLikelihood, 1e-8);
  });

  it('treats a whole weight as so many copies of the subject', () => {
    const weights = indices(offsets.length - 1).map((subject) => subject % 3);
    const copies = weights.flatMap((weight, subject) => Array(weight).fill(subject));
    const weighted = fitMixedModel(withSlope, { weights });
    const copied = fitMixedModel(selectStatistics(withSlope, copies));
    expectClose(weighted.logLikelihood, copied.logLikelihood, 1e-9);
    expectClose(weighted.coefficients, copied.coefficients, 1e-6);
  });
});
