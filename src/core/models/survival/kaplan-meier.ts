import { Z_95 } from '../../numeric/distributions';
import { isLater, subjectsByTime, type FollowUp } from './follow-up';

/** The estimate just after one distinct time, with its 95% limits (0 once no one survives). */
export interface SurvivalStep {
  time: number;
  atRisk: number;
  events: number;
  censored: number;
  survival: number;
  low: number;
  high: number;
}

/** Greenwood's variance, with limits on the log scale. */
export function kaplanMeier({ times, events }: FollowUp): SurvivalStep[] {
  let atRisk = times.length;
  let survival = 1;
  let logVariance = 0;
  return subjectsByTime(times).map((tied) => {
    const died = tied.filter((subject) => events[subject]).length;
    survival *= 1 - died / atRisk;
    if (died < atRisk) logVariance += died / (atRisk * (atRisk - died));
    const margin = Math.exp(Z_95 * Math.sqrt(logVariance));
    const step = {
      time: times[tied[0]],
      atRisk,
      events: died,
      censored: tied.length - died,
      survival,
      low: survival / margin,
      high: Math.min(1, survival * margin),
    };
    atRisk -= tied.length;
    return step;
  });
}

const ROUNDING = 1e-9;

/** A curve that rests exactly on one half gives the middle of that stretch, as in R. */
function halfTime(steps: SurvivalStep[], curve: 'survival' | 'low' | 'high'): number | null {
  const defined = steps.filter((step) => curve === 'survival' || step.survival > 0);
  const reached = defined.find((step) => step[curve] < 0.5 + ROUNDING);
  const passed = defined.find((step) => step[curve] < 0.5 - ROUNDING);
  return reached ? (reached.time + (passed ?? reached).time) / 2 : null;
}

/** The median with its 95% limits; null where the curve does not fall that far. */
export function medianSurvival(
  steps: SurvivalStep[],
): Record<'median' | 'low' | 'high', number | null> {
  return {
    median: halfTime(steps, 'survival'),
    low: halfTime(steps, 'low'),
    high: halfTime(steps, 'high'),
  };
}

/** The reverse Kaplan–Meier median: how long subjects would have been followed without the event. */
export function medianFollowUp({ times, events }: FollowUp): ReturnType<typeof medianSurvival> {
  return medianSurvival(kaplanMeier({ times, events: Array.from(events, (event) => 1 - event) }));
}

/** The step in force at a time; undefined before the first. */
export function stepAt<Step extends { time: number }>(
  steps: Step[],
  time: number,
): Step | undefined {
  return steps.findLast((step) => !isLater(step.time, time));
}
