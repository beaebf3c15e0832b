import { matrixOf, columnOf, type Matrix } from '../../numeric/matrix';
import { indices, mean, present } from '../../numeric/vector';
import { InputError } from '../errors';
import { counted, listed } from '../text';
import { visitOptions } from './options';
import { visitsOf, type Visits } from './subjects';

/** For methods that follow several measures, which may be all the features of a matrix. */
export const panelOptions = {
  ...visitOptions,
  value: {
    ...visitOptions.value,
    label: 'Measurements',
    help: 'The columns of all that was measured at each visit. With an expression matrix, leave this empty to use every feature.',
    required: false,
  },
};

/** subjects × (measures · time points), a measure's time points side by side. NaN is a gap. */
export interface Panel {
  values: Matrix;
  /** How many cells hold the mean of several visits. */
  averaged: number;
}

/** Puts each visit at the time point that `pointOf` gives it; −1 leaves it out. */
export function panelOf(
  visits: Visits,
  points: number,
  pointOf: (visit: number, subject: number) => number,
): Panel {
  const measures = visits.values.columns;
  const values = matrixOf(visits.ids.length, measures * points, () => NaN);
  const counts = new Int32Array(values.columns);
  let averaged = 0;
  for (const subject of indices(values.rows)) {
    counts.fill(0);
    for (const visit of visitsOf(visits, subject)) {
      const point = pointOf(visit, subject);
      if (point < 0) continue;
      for (let measure = 0; measure < measures; measure++) {
        const value = visits.values.values[visit * measures + measure];
        if (!Number.isFinite(value)) continue;
        const column = measure * points + point;
        const cell = subject * values.columns + column;
        const count = ++counts[column];
        if (count === 2) averaged++;
        const soFar = values.values[cell];
        values.values[cell] = count === 1 ? value : soFar + (value - soFar) / count;
      }
    }
  }
  return { values, averaged };
}

export interface TimeGrid {
  /** Ascending; for a pooled point, the mean of its visits' times. */
  times: number[];
  /** A time above `cuts[p]` belongs to a point after p. */
  cuts: number[];
  pooled: boolean;
}

export function distinctTimes(times: Float64Array): number[] {
  return [...new Set(times)].sort((a, b) => a - b);
}

/** The distinct times or, beyond `most` of them, runs of about equally many visits. */
export function timeGridOf(times: Float64Array, most: number): TimeGrid {
  const pooled = new Set(times).size > most;
  const sorted = Array.from(times.toSorted());
  const runs: number[][] = [];
  let wanted = 0;
  sorted.forEach((time, at) => {
    const latest = runs.at(-1);
    if (latest && (time === sorted[at - 1] || latest.length < wanted)) return latest.push(time);
    wanted = pooled ? (sorted.length - at) / (most - runs.length) : 0;
    return runs.push([time]);
  });
  return {
    times: runs.map((run) => (run[0] === run.at(-1) ? run[0] : mean(run))),
    cuts: runs.slice(1).map((run, at) => (run[0] + runs[at][runs[at].length - 1]) / 2),
    pooled,
  };
}

export function pointOnGrid({ cuts }: TimeGrid, time: number): number {
  const point = cuts.findIndex((cut) => time <= cut);
  return point < 0 ? cuts.length : point;
}

/** Keeps these measures, in the order given. */
export function selectMeasures(visits: Visits, measures: string[]): Visits {
  const positions = new Map(visits.measures.map((name, at) => [name, at]));
  const columns = measures.map((name) => {
    const column = positions.get(name);
    if (column !== undefined) return column;
    const message = `${visits.source} gives no "${name}", which the model needs. Choose the same measurements as in the fit.`;
    throw new InputError('no-such-measure', message, { option: 'value' });
  });
  const { rows, columns: width, values } = visits.values;
  return {
    ...visits,
    measures,
    values: matrixOf(rows, columns.length, (row, at) => values[row * width + columns[at]]),
  };
}

/** Leaves out, with a warning, the measures that never vary, and insists on two that do. */
export function withVaryingMeasures(visits: Visits): Visits {
  const varies = visits.measures.map((_, measure) => {
    const values = present(columnOf(visits.values, measure));
    return values.some((value) => value !== values[0]);
  });
  const kept = visits.measures.filter((_, measure) => varies[measure]);
  const dropped = visits.measures.filter((_, measure) => !varies[measure]);
  const constant = `the same value at every visit: ${listed(dropped)}.`;
  if (kept.length < 2) {
    const why = dropped.length > 0 ? ` These have ${constant}` : '';
    throw new InputError(
      'too-few-measures',
      `This method compares several measurements over time, but ${visits.source} gives ` +
        `${counted(kept.length, 'measurement')} with differing values.${why} Choose at least two.`,
      { option: 'value' },
    );
  }
  if (kept.length === varies.length) return visits;
  const warning = `Left out ${counted(dropped.length, 'measurement')} with ${constant}`;
  return { ...selectMeasures(visits, kept), warnings: [...visits.warnings, warning] };
}
