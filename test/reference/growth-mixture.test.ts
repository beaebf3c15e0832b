import { fitMethod } from '@core/analysis/run';
import { numberColumn, tableOf } from '@core/data/table';
import method from '@core/methods/trajectories/growth-mixture';
import { ownCurve } from '@core/methods/trajectories/growth-mixture/predict';
import { columnOf } from '@core/numeric/matrix';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import reference from './growth-mixture.json';

const columns = Object.entries(reference.data).map(([name, values]) => numberColumn(name, values));
const data = { shape: 'table', table: tableOf('cohort.csv', columns), clinical: null };
const COMMON = { subject: 'id', time: 'time', value: ['y'], degree: 1, random: 'slope', starts: 8 };

const fitWith = (k, options) => fitMethod(method, data, { ...COMMON, k: [k, k], ...options });
const ofKind = (fit, ...kinds) => fit.details.parameters.filter(({ kind }) => kinds.includes(kind));
const valuesOf = (parameters) => parameters.map(({ value }) => value);

/** The curves' coefficients in lcmm's order: term by term, and within a term class by class. */
function byTerm(fit) {
  const coefficients = ofKind(fit, 'coefficient');
  const terms = [...new Set(coefficients.map(({ term }) => term))];
  return terms.flatMap((name) => coefficients.filter(({ term }) => term === name));
}

describe('one class equals lme4', () => {
  it.each([
    ['slope', { covariates: ['dose'] }],
    ['intercept', { degree: 2, random: 'intercept' }],
    ['spline', { degree: 3, curve: 'spline' }],
  ])('%s', async (name, options) => {
    const expected = reference[name];
    const { fit, input } = await fitWith(1, options);
    expectClose(fit.logLikelihood, expected.logLikelihood, 1e-8);
    const covariance = [...new Set([expected.covariance].flat())];
    expectClose(
      valuesOf(ofKind(fit, 'spread', 'covariance')),
      [...covariance, expected.sigma],
      1e-3,
    );
    expectClose(ownCurve(fit.model, input, 0).mean[0], expected.fitted, 1e-4);
    // R writes the same splines in another basis.
    if (name !== 'spline')
      expectClose(valuesOf(ofKind(fit, 'coefficient')), expected.coefficients, 1e-4);
  });
});

describe('two classes equal lcmm', () => {
  it.each([
    ['covariates', { covariates: ['dose'], membershipCovariates: ['risk'] }, 2],
    ['proportional', { classCovariance: 'proportional' }, 1],
    ['noRandom', { random: 'none' }, 1],
  ])('%s', async (name, options, logits) => {
    const { logLikelihood, bic, secondClass, estimates, errors } = reference[name];
    const { fit } = await fitWith(2, options);
    expectClose([fit.logLikelihood, fit.bic], [logLikelihood, bic], 1e-7);
    expectClose(columnOf(fit.groups.probabilities, 1), secondClass, 1e-3);

    const expectSame = (ours, from, sign = 1) => {
      expect(ours.length).toBeGreaterThan(0);
      expectClose(
        ours.map(({ value }) => sign * value),
        estimates.slice(from, from + ours.length),
        1e-3,
      );
      expectClose(
        ours.map(({ error }, at) => error / errors[from + at]),
        ours.map(() => 1),
        0.005,
      );
    };
    expectSame(byTerm(fit), logits);
    expectSame(ofKind(fit, 'spread').slice(-1), estimates.length - 1);
    // lcmm's log odds are against the last class, and ours against the first.
    if (logits > 1) expectSame(ofKind(fit, 'membership'), 0, -1);
  });
});
