import { mean, order } from '../../numeric/vector';

/** One entry per subject, without gaps. */
export interface FollowUp {
  times: ArrayLike<number>;
  /** 1 for an event at that time, 0 for censoring. */
  events: ArrayLike<number>;
}

export function selectFollowUp({ times, events }: FollowUp, subjects: readonly number[]): FollowUp {
  return { times: subjects.map((at) => times[at]), events: subjects.map((at) => events[at]) };
}

/** Half the digits of a double: the tolerance of R's survival package. */
const ROUNDING = Math.sqrt(Number.EPSILON);

/** Later by more than rounding error. `scale` is the usual size of such times. */
export function isLater(time: number, moment: number, scale = Math.abs(moment)): boolean {
  return time - moment > ROUNDING * Math.max(1, scale);
}

/**
 * The subjects who share each distinct time, earliest first. Times that differ only by rounding
 * error are shared, as when each is an age at the end less an age at entry.
 */
export function subjectsByTime(times: ArrayLike<number>): number[][] {
  const scale = mean([...new Set(Array.from(times, Math.abs))].filter(Number.isFinite)) || 0;
  const ties: number[][] = [];
  let previous = NaN;
  for (const subject of order(times)) {
    if (ties.length === 0 || isLater(times[subject], previous, scale)) ties.push([]);
    ties[ties.length - 1].push(subject);
    previous = times[subject];
  }
  return ties;
}

/** Each subject's place among the distinct times, from 0. */
export function timeRanks(times: ArrayLike<number>): Int32Array {
  const places = new Int32Array(times.length);
  subjectsByTime(times).forEach((tied, place) => {
    for (const subject of tied) places[subject] = place;
  });
  return places;
}
