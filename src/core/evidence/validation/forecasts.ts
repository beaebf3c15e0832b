import type { Outcome } from '../../data/outcome';
import { baselineFor, expectedAt, fitCovariates, fullScores } from '../../models/penalised/score';
import { describeTime, horizonsOf, riskBy } from '../../models/survival/baseline';
import type { FollowUp } from '../../models/survival/follow-up';
import { zeros, type Matrix } from '../../numeric/matrix';
import { asFollowUp } from '../outcomes';
import { scaleByTraining, type Split } from '../held-out/gene-scores';

/** For survival, each patient's risk by each horizon. Otherwise one list: of chances, or of values. */
export type Forecasts = number[][];

/** The times at which risks are judged; none unless the outcome is survival. */
export const horizonsFor = (outcome: Outcome): number[] =>
  outcome.kind === 'survival' ? horizonsOf(asFollowUp(outcome), outcome.name) : [];

/** What one list of forecasts is about. */
export interface Target {
  /** Such as "365 days"; empty unless the outcome is survival. */
  label: string;
  followUp: FollowUp;
  time: number;
}

/** A yes is taken as an event before time 1, and a no as one after it. */
export function targetsOf(outcome: Outcome, horizons: number[]): Target[] {
  const followUp = asFollowUp(outcome);
  if (outcome.kind === 'survival')
    return horizons.map((time) => ({ label: describeTime(time, outcome.name), followUp, time }));
  const times = outcome.values.map((value) => (value ? 0 : 2));
  return [{ label: '', followUp: { ...followUp, times }, time: 1 }];
}

/** The clinical model: a regression on covariates × patients, fitted to `outcome`. Gaps become the mean. */
export function clinicalForecasts(
  outcome: Outcome,
  covariates: Split<Matrix>,
  horizons: number[],
): Forecasts {
  const { train, test } = scaleByTraining(covariates);
  const withoutGenes = (own: Matrix) => ({ covariates: own, genes: zeros(0, own.columns) });
  const coefficients = fitCovariates(outcome, train);
  const scores = Array.from(fullScores(coefficients, withoutGenes(test)));
  const baseline = baselineFor(coefficients, { outcome, ...withoutGenes(train) }, horizons);
  if (!baseline) return [scores.map((score) => expectedAt(outcome.kind, null, score))];
  return horizons.map((time) => scores.map((score) => riskBy(baseline, score, time)));
}
