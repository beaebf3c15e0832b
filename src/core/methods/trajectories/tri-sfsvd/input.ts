import type { MethodInput } from '@core/analysis/method';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, formatCount } from '@core/data/text';
import {
  panelOf,
  pointOnGrid,
  readVisits,
  requireSubjects,
  timeGridOf,
  withVaryingMeasures,
  type TimeGrid,
  type Visits,
} from '@core/data/visits';
import { columnOf, matrixOf, type Matrix } from '@core/numeric/matrix';
import { indices, mean, median, present, standardDeviation } from '@core/numeric/vector';
import type { Options } from './options';

const FEWEST_SUBJECTS = 6;
const MOST_CELLS = 30_000_000;
const MOST_POINTS = 50;
const POINTS_PER_VISIT = 2;
const MAD_TO_SD = 1.4826;
const TYPICAL_WITHIN_SDS = 2;

export interface Feature {
  name: string;
  centre: number;
  spread: number;
  /** The points of the grid at which it was ever measured. They are its rows, from `firstRow`. */
  points: number[];
  firstRow: number;
}

export interface Design {
  grid: TimeGrid;
  features: Feature[];
}

export interface Input extends MethodInput, Design {
  visits: Visits;
  /** (Feature, time) × subjects, standardised. NaN is a gap. */
  values: Matrix;
}

/** A feature's stretch of a vector that has a value for every row. */
export function curveOf(stacked: Float64Array, { firstRow, points }: Feature): Float64Array {
  return stacked.subarray(firstRow, firstRow + points.length);
}

export function timesOf(grid: TimeGrid, { points }: Feature): number[] {
  return points.map((point) => grid.times[point]);
}

/** The mean of the subjects' own means, without those far from their median. */
function typicalLevel({ ids, offsets }: Visits, values: Float64Array): number {
  const own = ids.map((_, subject) =>
    present(values.subarray(offsets[subject], offsets[subject + 1])),
  );
  const levels = own.filter(({ length }) => length > 0).map(mean);
  const middle = median(levels);
  const reach =
    TYPICAL_WITHIN_SDS * MAD_TO_SD * median(levels.map((level) => Math.abs(level - middle)));
  return mean(levels.filter((level) => Math.abs(level - middle) <= reach));
}

function featuresOf(visits: Visits, pointOfVisit: number[], { standardise }: Options): Feature[] {
  let rows = 0;
  return visits.measures.map((name, measure) => {
    const values = columnOf(visits.values, measure).map((value) =>
      Number.isFinite(value) ? value : NaN,
    );
    const seen = new Set(pointOfVisit.filter((_, visit) => !Number.isNaN(values[visit])));
    const place = { name, points: [...seen].sort((a, b) => a - b), firstRow: rows };
    rows += seen.size;
    if (standardise === 'no') return { ...place, centre: 0, spread: 1 };
    const known = present(values);
    const centre = standardise === 'mean' ? mean(known) : typicalLevel(visits, values);
    return { ...place, centre, spread: standardDeviation(known) || 1 };
  });
}

/** The visits' measures must be the design's features. */
export function valuesOn(
  { grid, features }: Design,
  visits: Visits,
): Pick<Input, 'values' | 'warnings'> {
  const width = grid.times.length;
  const panel = panelOf(visits, width, (visit) => pointOnGrid(grid, visits.times[visit]));
  const rows = features.flatMap(({ points, centre, spread }, feature) =>
    points.map((point) => ({ column: feature * width + point, centre, spread })),
  );
  const { columns, values: cells } = panel.values;
  const values = matrixOf(rows.length, visits.ids.length, (row, subject) => {
    const { column, centre, spread } = rows[row];
    return (cells[subject * columns + column] - centre) / spread;
  });
  const averaged = `Averaged measurements that fell on one time point, in ${counted(panel.averaged, 'cell')}.`;
  return { values, warnings: [...visits.warnings, ...(panel.averaged > 0 ? [averaged] : [])] };
}

/** On a grid far finer than a subject's visits, windows shrink to single well-attended times. */
function automaticPoints({ times, ids }: Visits): number {
  if (new Set(times).size <= MOST_POINTS) return MOST_POINTS;
  return Math.min(MOST_POINTS, Math.round((POINTS_PER_VISIT * times.length) / ids.length));
}

function requireFeasible(visits: Visits, grid: TimeGrid): void {
  if (grid.times.length < 2) {
    const message = `${visits.source} has only one time, and this method needs two. Check the time column.`;
    throw new InputError('one-time', message, { option: 'time' });
  }
  const cells = visits.ids.length * visits.measures.length * grid.times.length;
  if (cells <= MOST_CELLS) return;
  throw new InputError(
    'too-large',
    `Subjects, features and time points make ${formatCount(cells)} cells, and over ${formatCount(MOST_CELLS)} ` +
      'would take too long. Keep only the most variable features, or use fewer time points.',
    { option: 'timePoints' },
  );
}

export function readInput(data: Dataset, options: Options): Input {
  const visits = withVaryingMeasures(readVisits(data, options, { severalMeasures: 'any' }));
  requireSubjects(visits, FEWEST_SUBJECTS);
  const grid = timeGridOf(visits.times, options.timePoints ?? automaticPoints(visits));
  requireFeasible(visits, grid);
  const pointOfVisit = indices(visits.times.length).map((visit) =>
    pointOnGrid(grid, visits.times[visit]),
  );
  const design = { grid, features: featuresOf(visits, pointOfVisit, options) };
  const { values, warnings } = valuesOn(design, visits);
  if (grid.pooled) {
    warnings.push(
      `Pooled ${formatCount(new Set(visits.times).size)} distinct times into ${grid.times.length} time points with about equally many visits.`,
    );
  }
  return { ...design, visits, values, warnings };
}
