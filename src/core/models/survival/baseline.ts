import { convertTime, unitStatedIn } from '../../data/time-units';
import { formatNumber } from '../../data/text';
import { extent, indices, linearSpace } from '../../numeric/vector';
import { isLater, subjectsByTime, type FollowUp } from './follow-up';

/** The cumulative hazard at a score of 0, on a grid, so that a saved model holds no one's own time. */
export interface Baseline {
  times: number[];
  hazards: number[];
}

const GRID_POINTS = 201;

/** Breslow's estimate from log hazards. The grid also holds those of the `exact` times that it spans. */
export function baselineOf(
  { times, events }: FollowUp,
  scores: Float64Array,
  exact: number[],
): Baseline {
  let atRisk = 0;
  const steps = subjectsByTime(times)
    .reverse()
    .map((tied) => {
      for (const subject of tied) atRisk += Math.exp(scores[subject]);
      return { time: times[tied[0]], rise: tied.filter((at) => events[at]).length / atRisk };
    });
  const [, last] = extent(times);
  const spanned = exact.filter((time) => time < last);
  const grid = [...new Set([...linearSpace(0, last, GRID_POINTS), ...spanned])];
  grid.sort((first, second) => first - second);
  return {
    times: grid,
    hazards: grid.map((moment) =>
      steps.reduce((total, { time, rise }) => (isLater(time, moment) ? total : total + rise), 0),
    ),
  };
}

/** The chance of the event by then; NaN beyond the follow-up that the baseline came from. */
export function riskBy({ times, hazards }: Baseline, score: number, time: number): number {
  const next = times.findIndex((moment) => moment >= time);
  if (next < 0) return NaN;
  const short = next > 0 ? (times[next] - time) / (times[next] - times[next - 1]) : 0;
  const hazard = hazards[next] - short * (hazards[next] - (hazards[next - 1] ?? 0));
  return -Math.expm1(-hazard * Math.exp(score));
}

/** The mean time without the event, up to the end of the follow-up. */
export function restrictedMean({ times, hazards }: Baseline, score: number): number {
  const surviving = hazards.map((hazard) => Math.exp(-hazard * Math.exp(score)));
  let area = 0;
  for (let at = 1; at < times.length; at++) {
    area += ((times[at] - times[at - 1]) * (surviving[at] + surviving[at - 1])) / 2;
  }
  return area;
}

const USUAL_MONTHS = [1, 3, 6, 12, 24, 36, 60, 120, 240];
const FEWEST_EVENTS = 5;
const FEWEST_AT_RISK = 10;
const MOST_HORIZONS = 3;

/** Up to three round times with enough events before them and enough patients followed beyond. */
export function horizonsOf({ times, events }: FollowUp, timeName: string): number[] {
  const subjects = indices(times.length);
  const isInformative = (moment: number) =>
    subjects.filter((at) => events[at] && times[at] <= moment).length >= FEWEST_EVENTS &&
    subjects.filter((at) => times[at] > moment).length >=
      Math.max(FEWEST_AT_RISK, times.length / 10);
  const unit = unitStatedIn(timeName);
  const calendar = unit
    ? USUAL_MONTHS.map((months) => convertTime(months, 'months', unit))
        .map((time) => (time > 10 ? Math.round(time) : Number(time.toPrecision(2))))
        .filter(isInformative)
    : [];
  const round = indices(10).flatMap((power) =>
    [1, 2, 3, 5].map((digit) => Number(`${digit}e${power - 3}`)),
  );
  return (calendar.length > 0 ? calendar : round.filter(isInformative)).slice(-MOST_HORIZONS);
}

/** "days", or what can be said when the column's name states no unit. */
export const timeUnitOf = (timeName: string): string =>
  unitStatedIn(timeName) ?? `units of "${timeName}"`;

export const describeTime = (time: number, timeName: string): string =>
  `${formatNumber(time, 5)} ${timeUnitOf(timeName).replace(time === 1 ? /s\b/ : /^$/, '')}`;
