import { selectRows, type Matrix } from '../../numeric/matrix';
import { indices } from '../../numeric/vector';
import type { CovariateCoding } from '../covariates';
import { InputError } from '../errors';
import { counted } from '../text';
import type { TimeUnit } from '../time-units';

export interface ExcludedRow {
  line: number;
  subject: string | null;
  reason: string;
}

/** Plain data. Subjects are in the order of their ids, and each one's visits in order of time. */
export interface Visits {
  /** The file's name, for messages. */
  source: string;
  ids: string[];
  /** Subject s has the visits from `offsets[s]` up to, but without, `offsets[s + 1]`. */
  offsets: Int32Array;
  times: Float64Array;
  /** For an axis: the column's name, or "Years since first visit". */
  timeLabel: string;
  measures: string[];
  /** visits × measures. With several measures NaN marks a gap; one measure has none. */
  values: Matrix;
  codings: CovariateCoding[];
  /** visits × encoded covariates, without gaps or an intercept. */
  covariates: Matrix;
  /** Each visit's row in `visitTable`. */
  rows: Int32Array;
  /** The columns that gave the subject, the time and the measurements. */
  usedColumns: string[];
  /** The time read from each column's name, when the table was wide. */
  wideColumns: { column: string; time: number }[];
  /** The time read from each label, when the time column held words. */
  visitLabels?: [string, number][];
  /** The unit that such names or labels were brought to. */
  labelUnit?: TimeUnit | null;
  excluded: ExcludedRow[];
  warnings: string[];
}

/** The positions of one subject's visits. */
export function visitsOf({ offsets }: { offsets: ArrayLike<number> }, subject: number): number[] {
  return indices(offsets[subject + 1] - offsets[subject]).map((step) => offsets[subject] + step);
}

/** Keeps these subjects, in the order given. */
export function selectSubjects(visits: Visits, subjects: readonly number[]): Visits {
  const kept = subjects.flatMap((subject) => visitsOf(visits, subject));
  const offsets = new Int32Array(subjects.length + 1);
  subjects.forEach((subject, at) => {
    offsets[at + 1] = offsets[at] + visits.offsets[subject + 1] - visits.offsets[subject];
  });
  return {
    ...visits,
    ids: subjects.map((subject) => visits.ids[subject]),
    offsets,
    times: Float64Array.from(kept, (visit) => visits.times[visit]),
    values: selectRows(visits.values, kept),
    covariates: selectRows(visits.covariates, kept),
    rows: Int32Array.from(kept, (visit) => visits.rows[visit]),
  };
}

/** Subjects ordered by their data alone. A search run in this order is blind to their ids. */
export function orderByData({ ids, offsets, times, values }: Visits): number[] {
  const compareRuns = (cells: Float64Array, width: number, first: number, second: number) => {
    const length = (offsets[first + 1] - offsets[first]) * width;
    for (let at = 0; at < length; at++) {
      const difference = cells[offsets[first] * width + at] - cells[offsets[second] * width + at];
      if (difference) return difference;
    }
    return 0;
  };
  const count = (subject: number) => offsets[subject + 1] - offsets[subject];
  return indices(ids.length).sort(
    (first, second) =>
      count(first) - count(second) ||
      compareRuns(values.values, values.columns, first, second) ||
      compareRuns(times, 1, first, second),
  );
}

/** subjects × encoded covariates, as they were at each subject's first visit. */
export function baselineCovariates({ covariates, offsets }: Visits): Matrix {
  return selectRows(covariates, offsets.subarray(0, -1));
}

export function requireSubjects(visits: Visits, minimum: number): void {
  if (visits.ids.length >= minimum) return;
  throw new InputError(
    'too-small',
    `${visits.source} has ${counted(visits.ids.length, 'subject')} with a usable visit. ` +
      `This method needs at least ${minimum}.`,
  );
}
