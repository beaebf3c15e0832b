import { fitMethod } from '@core/analysis/run';
import { numberColumn, tableOf } from '@core/data/table';
import method from '@core/methods/trajectories/growth-mixture';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import reference from './latent-class.json';

const columns = Object.entries(reference.data).map(([name, values]) => numberColumn(name, values));
const data = { shape: 'table', table: tableOf('cohort.csv', columns), clinical: null };
const COMMON = { subject: 'id', time: 'time', value: ['y'], degree: 1, random: 'intercept' };

/** Fits with the default search, and holds the likelihood and the number of parameters to the peer's. */
async function fitLike(name, k, options, within = 1e-3) {
  const { fit } = await fitMethod(method, data, { ...COMMON, k: [k, k], ...options });
  expect(Math.abs(fit.logLikelihood - reference[name].logLikelihood)).toBeLessThan(within);
  expect(fit.details.parameterCount).toBe(reference[name].parameters);
  const find = (term, group = null) =>
    fit.details.parameters.find((one) => one.term === term && one.group === group);
  return { fit, find, ...reference[name] };
}

function expectSame(ours, { estimates, errors }, name) {
  expectClose(ours.value, estimates[name], 2e-3);
  expectClose(ours.error / errors[name], 1, 0.01);
}

describe('the growth mixture equals lcmm', () => {
  it('with AR(1) errors', async () => {
    const peer = await fitLike('autoregressive', 2, { serial: 'autoregressive' });
    expectSame(peer.find('time', 2), peer, 'time class2');
    expectSame(peer.find('SD of the serial process'), peer, 'cor2');
    expectSame(peer.find('Decay of its correlation per unit of time'), peer, 'cor1');
  });

  it('with a Brownian motion', async () => {
    const peer = await fitLike('brownian', 2, { serial: 'brownian' });
    expectSame(peer.find('SD of the drift over one unit of time'), peer, 'cor1');
  });

  it('with a random bend', async () => {
    const peer = await fitLike('bend', 1, { degree: 2, random: 'curve' });
    expectClose(
      peer.find('Variance of the random bend').value / peer.estimates['varcov 6'],
      1,
      0.01,
    );
    expectClose(
      peer.find('Covariance of slope and bend').value / peer.estimates['varcov 5'],
      1,
      0.01,
    );
  });

  it('with a spline link', async () => {
    const peer = await fitLike('spline', 2, { value: ['skewed'], kind: 'spline', random: 'slope' });
    // lcmm's latent scale is that of the noise.
    const slope = peer.find('time', 2).value / peer.find('Residual standard deviation').value;
    expectClose(slope, peer.estimates['time class2'], 2e-3);
  });

  it('with ordered categories', async () => {
    const peer = await fitLike('ordered', 1, { value: ['grade'], kind: 'ordered' });
    expectSame(peer.find('time', 1), peer, 'time');
    expectClose(peer.find('Cut above 1').value, peer.estimates['thresh. parm2'] ** 2, 2e-3);
  });

  it('with Weibull hazards, a covariate, delayed entry and a competing event', async () => {
    const event = { survival: ['exit', 'status'], event: ['1'], competing: ['2'], entry: 'entry' };
    const peer = await fitLike('weibull', 2, {
      ...event,
      hazard: 'weibull',
      eventCovariates: ['risk'],
    });
    const logOf = ({ value, error }) => ({ value: Math.log(value), error: error / value });
    expectSame(logOf(peer.find('status = 1: hazard ratio for risk')), peer, 'risk event1');
    expectSame(
      logOf(peer.find('status = 2: Weibull shape', 2)),
      peer,
      'event2 log(Weibull2) class 2',
    );
  });

  it('with proportional piecewise hazards', async () => {
    const event = { survival: ['exit', 'dead'], event: ['1'], hazard: 'piecewise-proportional' };
    const { fit, find, estimates } = await fitLike('piecewise', 2, event);
    const ratio = find('dead = 1: hazard ratio against class 1', 2).value;
    expectClose(Math.log(ratio), -estimates['event1 SurvPH class1'], 2e-3);
    const hazard = estimates['event1 +/-sqrt(piecewise1)'] ** 2;
    expectClose(find('dead = 1: hazard from 0', 2).value, hazard, 1e-3);
    const { times, mean } = fit.details.incidence[0][1];
    expectClose(mean[3], 1 - Math.exp(-hazard * times[3]), 1e-3);
  });

  it('with two measurements', async () => {
    const peer = await fitLike('several', 2, { value: ['y', 'other'] });
    expectSame(peer.find('other: time', 2), peer, 'time class2.1');
  });
});

describe('the growth mixture equals other peers', () => {
  const slope = { random: 'slope' };
  const none = { random: 'none' };
  const inflated = { value: ['inflated'], kind: 'zero-inflated-negative-binomial' };
  it.each([
    ['lme4', 'binary', 1, { value: ['yes'], kind: 'yes-no' }],

    [
      'GLMMadaptive',
      'exposure',
      1,
      { value: ['count'], kind: 'poisson', exposure: 'days', ...slope },
    ],
    ['GLMMadaptive', 'inflatedLevel', 1, inflated],
    ['GLMMadaptive', 'censored', 1, { value: ['limited'], floor: 0, ...slope }],
    ['glmmTMB', 'inflated', 1, { ...inflated, ...none }],
    ['survival', 'rounded', 1, { value: ['score'], kind: 'bounded', ...none }],
    ['flexmix', 'binaryClasses', 2, { value: ['classYes'], kind: 'yes-no', ...none }],
    ['flexmix', 'countClasses', 2, { value: ['classCount'], kind: 'poisson', ...none }],
  ])('%s: %s', async (peer, name, k, options) => {
    // GLMMadaptive stops a little short of its maximum.
    const within = peer === 'GLMMadaptive' ? 0.01 : 1e-3;
    const { fit, estimates } = await fitLike(name, k, options, within);
    const coefficients = fit.details.parameters.filter(({ kind }) => kind === 'coefficient');
    expectClose(
      coefficients.map(({ value }) => value),
      estimates,
      within,
    );
  });

  it('and reaches the correlation of 1 that GLMMadaptive can only approach', async () => {
    const options = { value: ['yes'], kind: 'yes-no', ...slope };
    const { fit, find, logLikelihood } = await fitLike('binarySlope', 1, options, 0.1);
    expect(fit.logLikelihood).toBeGreaterThan(logLikelihood);
    const [level, rate] = ['intercept', 'slope'].map(
      (one) => find(`Variance of the random ${one}`).value,
    );
    expectClose(find('Covariance of intercept and slope').value / Math.sqrt(level * rate), 1, 1e-3);
  });
});
