import { selectRows, type Matrix } from '../../numeric/matrix';
import { indices } from '../../numeric/vector';
import type { Structure } from './structure';

/** One measure's visits. Subject s has those from `offsets[s]` up to `offsets[s + 1]`, maybe none. */
export interface Series {
  offsets: Int32Array;
  /** visits × design columns, orthonormal. Those with a random effect depend on the time alone. */
  rows: Matrix;
  /** On the measurement's own scale. */
  values: Float64Array;
  /** In working units from the start of a Brownian motion; ascending within a subject. */
  times: Float64Array;
  /** Added to a count's log mean. */
  logExposures: Float64Array | null;
}

/** One entry per subject. Times are in working units. */
export interface FollowUp {
  /** When the subject came under observation, free of every event; 0 without delayed entry. */
  entries: Float64Array;
  exits: Float64Array;
  /** From 1; 0 is censoring. */
  causes: Uint8Array;
  /** Centred and scaled. */
  covariates: Matrix;
  /** ln of the working unit, in the file's units of time. */
  logUnit: number;
}

/** The data as the likelihood sees them. Plain data. */
export interface Problem {
  structure: Structure;
  /** One per measure. */
  series: Series[];
  /** subjects × membership columns. */
  membership: Matrix;
  followUp: FollowUp | null;
}

const picked = (values: Float64Array, places: readonly number[]) =>
  Float64Array.from(places, (at) => values[at]);

function selectSeries(series: Series, subjects: readonly number[]): Series {
  const { offsets, rows, values, times, logExposures } = series;
  const kept: number[] = [];
  const ends = subjects.map((subject) => {
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) kept.push(visit);
    return kept.length;
  });
  return {
    offsets: Int32Array.from([0].concat(ends)),
    rows: selectRows(rows, kept),
    values: picked(values, kept),
    times: picked(times, kept),
    logExposures: logExposures && picked(logExposures, kept),
  };
}

export function selectFollowUp(followUp: FollowUp, subjects: readonly number[]): FollowUp {
  return {
    logUnit: followUp.logUnit,
    entries: picked(followUp.entries, subjects),
    exits: picked(followUp.exits, subjects),
    causes: Uint8Array.from(subjects, (subject) => followUp.causes[subject]),
    covariates: selectRows(followUp.covariates, subjects),
  };
}

export function subproblem(problem: Problem, subjects: readonly number[]): Problem {
  const { structure, series, membership, followUp } = problem;
  return {
    structure,
    series: series.map((one) => selectSeries(one, subjects)),
    membership: selectRows(membership, subjects),
    followUp: followUp && selectFollowUp(followUp, subjects),
  };
}

/** The same subjects before any measurement, whose chances of the classes are then the prior ones. */
export function withoutVisits(problem: Problem): Problem {
  const offsets = new Int32Array(problem.membership.rows + 1);
  const series = problem.series.map((one) => ({ ...selectSeries(one, []), offsets }));
  return { ...problem, series };
}

export function mostVisits({ offsets }: Series): number {
  let most = 0;
  for (let at = 1; at < offsets.length; at++) most = Math.max(most, offsets[at] - offsets[at - 1]);
  return most;
}

/** Whether a subject's cells, `width` to a visit, are those of the subject before. */
export function repeatsPrevious(
  offsets: Int32Array,
  subject: number,
  cells: Float64Array,
  width = 1,
): boolean {
  const [before, start, end] = [offsets[subject - 1], offsets[subject], offsets[subject + 1]];
  if (end - start !== start - before) return false;
  for (let at = 0; at < (end - start) * width; at++)
    if (cells[before * width + at] !== cells[start * width + at]) return false;
  return true;
}

const knownRuns = new WeakMap<Problem, number[]>();

/** Where each run of identical subjects starts, and the last ends. Yes/no data have few patterns. */
export function runsOf(problem: Problem): number[] {
  const known = knownRuns.get(problem);
  if (known) return known;
  const { series, membership, followUp } = problem;
  const each = Int32Array.from(indices(membership.rows + 1));
  const repeats = (subject: number) =>
    !followUp &&
    repeatsPrevious(each, subject, membership.values, membership.columns) &&
    series.every(
      ({ offsets, rows, values, times, logExposures }) =>
        [values, times, logExposures ?? times].every((cells) =>
          repeatsPrevious(offsets, subject, cells),
        ) && repeatsPrevious(offsets, subject, rows.values, rows.columns),
    );
  const runs = [...each].filter((at) => at === 0 || at === membership.rows || !repeats(at));
  knownRuns.set(problem, runs);
  return runs;
}
