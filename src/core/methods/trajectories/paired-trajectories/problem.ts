import { visitsOf, type Visits } from '@core/data/visits';
import type { MeasureType } from '@core/data/visits/measure-types';
import { orthonormalSplines } from '@core/models/b-splines';
import type { Matrix } from '@core/numeric/matrix';
import { offsetsOf } from '@core/numeric/vector';
import type { Design, PeriodDesign } from './input';

/** One period's entries on the working scale. Entries at one time share a cell of the basis. */
export interface Diary {
  offsets: Int32Array;
  cells: Int32Array;
  values: Float64Array;
  /** Each entry's position among the period's visits. */
  visits: Int32Array;
  /** Each cell's time, from 0 to 1. */
  positions: Float64Array;
  /** cells × splines. */
  basis: Matrix;
}

export interface DiaryData {
  type: MeasureType;
  offset: number;
  ridge: number;
  /** How often each subject counts: 1, except in a bootstrap resample. */
  counts: Float64Array;
  diaries: Diary[];
}

/** With more different times than this, times are rounded to so many steps. */
const MOST_CELLS = 400;

function diaryOf(
  ids: string[],
  visits: Visits | null,
  design: Design,
  period: PeriodDesign,
): Diary {
  const subjectById = new Map(visits?.ids.map((id, subject) => [id, subject]));
  const bySubject = ids.map((id) => {
    const subject = subjectById.get(id);
    return visits && subject !== undefined ? visitsOf(visits, subject) : [];
  });

  const [from, to] = period.timeRange;
  const entries = bySubject.flat();
  const times = visits?.times ?? [];
  const values = visits?.values.values ?? [];
  // Beyond the times that were fitted, a curve stays at its last value.
  let exact = entries.map((visit) => Math.min(1, Math.max(0, (times[visit] - from) / (to - from))));
  if (new Set(exact).size > MOST_CELLS)
    exact = exact.map((position) => Math.round(position * MOST_CELLS) / MOST_CELLS);
  const positions = Float64Array.from(new Set(exact)).sort();
  const cellByPosition = new Map(Array.from(positions, (position, cell) => [position, cell]));
  return {
    offsets: offsetsOf(bySubject),
    cells: Int32Array.from(exact, (position) => cellByPosition.get(position) ?? 0),
    values: Float64Array.from(entries, (visit) => (values[visit] - design.centre) / design.scale),
    visits: Int32Array.from(entries),
    positions,
    basis: orthonormalSplines(period.basisSize, positions),
  };
}

export function problemOf(
  { ids, diaries }: { ids: string[]; diaries: (Visits | null)[] },
  design: Design,
  ridge: number,
): DiaryData {
  return {
    type: design.type,
    offset: design.offset,
    ridge,
    counts: new Float64Array(ids.length).fill(1),
    diaries: design.periods.map((period, at) => diaryOf(ids, diaries[at], design, period)),
  };
}
