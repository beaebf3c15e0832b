import { order } from '../../numeric/vector';

/** One entry per subject, without gaps. */
export interface FollowUp {
  times: ArrayLike<number>;
  /** 1 for an event at that time, 0 for censoring. */
  events: ArrayLike<number>;
}

export function selectFollowUp({ times, events }: FollowUp, subjects: readonly number[]): FollowUp {
  return { times: subjects.map((at) => times[at]), events: subjects.map((at) => events[at]) };
}

/** The subjects who share each distinct time, earliest first. */
export function subjectsByTime(times: ArrayLike<number>): number[][] {
  const ties: number[][] = [];
  for (const subject of order(times)) {
    const last = ties.at(-1);
    if (last && times[last[0]] === times[subject]) last.push(subject);
    else ties.push([subject]);
  }
  return ties;
}
