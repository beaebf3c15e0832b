import { mean } from '@core/numeric/vector';
import { report } from './targets';

/** Each true value beside the fit's interval for it, if there is one. */
export function tallyOf({ estimates }, truths) {
  const intervals = new Map(estimates.map(({ name, interval }) => [name, interval]));
  return Object.entries(truths).map(([name, truth]) => ({ truth, interval: intervals.get(name) }));
}

/** The percentage of intervals that hold the truth, always beside the number that were not given. */
export function reportCoverage(label, tally, target) {
  const given = tally.filter(({ interval }) => interval);
  const covered = given.map(({ interval: [low, high], truth }) => +(low <= truth && truth <= high));
  const unbounded = given.filter(({ interval }) => !interval.every(Number.isFinite)).length;
  const counts = `${tally.length - given.length} of ${tally.length} without an interval${unbounded > 0 ? `, ${unbounded} unbounded` : ''}`;
  report(`${label} (${counts}): coverage, %`, 100 * mean(covered), target);
}
