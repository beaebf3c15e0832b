import { survivalPlot } from '@core/analysis/blocks/survival-figure';
import { concordance } from '@core/models/survival/concordance';
import { fitCox } from '@core/models/survival/cox';
import { selectFollowUp } from '@core/models/survival/follow-up';
import { kaplanMeier, medianSurvival } from '@core/models/survival/kaplan-meier';
import { logRank } from '@core/models/survival/log-rank';
import { fromRows } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import expected from './survival-statistics.json';

const { age, group, time, event } = expected.data;
const followUp = { times: time, events: event };

it.each([1, 2, 3])('the curve, limits and median of group %i equal R', (label) => {
  const members = indices(time.length).filter((at) => group[at] === label);
  const steps = kaplanMeier(selectFollowUp(followUp, members));
  const curve = expected.curves[label - 1];
  for (const key of ['time', 'atRisk', 'survival', 'low', 'high']) {
    const ours = steps.map((step) => step[key]);
    const theirs = curve[key].map((value) => value ?? 0);
    expectClose(ours, theirs, 1e-10);
  }
  expect(Object.values(medianSurvival(steps))).toEqual(curve.median);
});

it('a curve that rests on one half has its median in the middle', () => {
  const steps = kaplanMeier({ times: [1, 2, 6, 9], events: [1, 1, 1, 1] });
  expect(medianSurvival(steps).median).toBe(4);
});

it('the log-rank test equals R, and passes over a group that was never at risk', () => {
  const { statistic, p } = logRank(followUp, group);
  expectClose([statistic, p], expected.logRank, 1e-9);
  const early = logRank({ times: [...time, -1], events: [...event, 0] }, [...group, 4]);
  expect(early.degrees).toBe(2);
});

it('Cox regression with tied times equals R', () => {
  const design = fromRows(age.map((years, at) => [years, +(group[at] === 2), +(group[at] === 3)]));
  const fit = fitCox(followUp, design);
  expect(fit.converged).toBe(true);
  expectClose(fit.coefficients, expected.cox.coefficients, 1e-7);
  expectClose(fit.standardErrors, expected.cox.errors, 1e-7);
  expectClose([fit.nullLogLikelihood, fit.logLikelihood], expected.cox.logLikelihoods, 1e-9);
});

it('Cox regression refuses collinear covariates, and flags a group without events', () => {
  expect(fitCox(followUp, fromRows(age.map((years) => [years, 2 * years])))).toBeNull();
  expect(fitCox(followUp, fromRows(event.map((died) => [died]))).converged).toBe(false);
});

it('concordance and its standard error equal R, with and without strata', () => {
  const plain = concordance(followUp, age);
  const stratified = concordance(followUp, age, group);
  expectClose([plain.value, plain.standardError], expected.concordance, 1e-10);
  expectClose([stratified.value, stratified.standardError], expected.stratified, 1e-10);
});

it('the figure counts those at risk at round times, without the unassigned', () => {
  const { counts } = survivalPlot({
    times: [5, 10, 30, 55, NaN, 20],
    events: [1, 0, 1, 0, 1, 1],
    labels: [1, 1, 2, 2, 2, 0],
    groupName: (label) => `Group ${label}`,
    timeLabel: 'Days',
  });
  expect(counts.at).toEqual([0, 10, 20, 30, 40, 50]);
  expect(counts.rows.map((row) => row.values.join(''))).toEqual(['210000', '222211']);
});

it('takes times that differ only by rounding error as ties', () => {
  const times = time.map((whole, at) => {
    const entry = age[at] + ((at + 1) % 10) / 10;
    return entry + whole / 10 - entry;
  });
  expect(new Set(times).size).toBeGreaterThan(new Set(time).size);
  const blurred = { times, events: event };
  const inR = expected.blurred;
  expectClose(
    kaplanMeier(blurred).map((step) => step.survival),
    inR.survival,
    1e-9,
  );
  expectClose([logRank(blurred, group).statistic], [inR.logRank].flat(), 1e-9);
  expectClose(
    fitCox(blurred, fromRows(age.map((years) => [years]))).coefficients,
    [inR.cox].flat(),
    1e-7,
  );
  const { value, standardError } = concordance(blurred, age);
  expectClose([value, standardError], inR.concordance, 1e-9);
});
