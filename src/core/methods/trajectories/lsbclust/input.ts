import type { MethodInput } from '@core/analysis/method';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, formatCount, formatNumber } from '@core/data/text';
import {
  distinctTimes,
  panelOf,
  readVisits,
  selectSubjects,
  withVaryingMeasures,
  type Visits,
} from '@core/data/visits';
import { matrixOf, rowOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { standardisationOf } from '@core/numeric/standardise';
import { extent, indices } from '@core/numeric/vector';
import { options as specs, type Options } from './options';
import { PART_NAMES, partsOf, type Layout } from './parts';

export const SUBJECTS_PER_GROUP = 3;
const FEWEST_SUBJECTS = 2 * SUBJECTS_PER_GROUP;
const MOST_CELLS = 5_000_000;
const DIFFERENT_UNITS = 2;

/** The columns of every subject's table: these times, or visits by their order. */
export interface Schedule {
  times: number[];
  byOrder: boolean;
}

/** Per marker. */
export type Scaling = { centre: number; spread: number }[];

export interface Input extends MethodInput {
  /** The subjects whose tables are complete. */
  visits: Visits;
  schedule: Schedule;
  layout: Layout;
  scaling: Scaling | null;
  /** Subjects × cells, after scaling. */
  tables: Matrix;
}

export function visitNames({ times, byOrder }: Schedule, timeLabel: string): string[] {
  return times.map((time) => `${byOrder ? 'Visit' : timeLabel} ${formatNumber(time, 6)}`);
}

function scheduleOf(visits: Visits, { firstVisits }: Options): Schedule {
  if (firstVisits) return { times: indices(firstVisits).map((at) => at + 1), byOrder: true };
  const times = distinctTimes(visits.times);
  const longest = extent(visits.ids.map((_, at) => visits.offsets[at + 1] - visits.offsets[at]))[1];
  if (times.length > longest) {
    throw new InputError(
      'irregular-visits',
      `${visits.source} has ${formatCount(times.length)} different times, and no subject was seen at all of them. ` +
        'Use a time column that names the scheduled visit, or match visits by their order.',
      { option: 'firstVisits' },
    );
  }
  if (times.length >= 2) return { times, byOrder: false };
  const message = `${visits.source} has only one time, and this method needs two. Check the time column.`;
  throw new InputError('one-time', message, { option: 'time' });
}

function gapError(visits: Visits, schedule: Schedule, tables: Matrix, gapped: number[]) {
  const cell = rowOf(tables, gapped[0]).findIndex(Number.isNaN);
  const points = schedule.times.length;
  return new InputError(
    'incomplete-tables',
    `${visits.source} has gaps for ${counted(gapped.length, 'subject')}: "${visits.ids[gapped[0]]}" lacks ` +
      `"${visits.measures[Math.floor(cell / points)]}" at ${visitNames(schedule, visits.timeLabel)[cell % points]}. ` +
      'This method needs every marker at every visit. Leave those subjects out, or use Tri-SfSVD, which allows gaps.',
    {
      option: 'incomplete',
      choices: specs.incomplete.choices.filter(({ value }) => value !== 'stop'),
    },
  );
}

/** The subjects who have every marker at every visit of the schedule, and their tables. */
export function completeTables(
  all: Visits,
  schedule: Schedule,
  { incomplete }: Options,
): Pick<Input, 'visits' | 'tables' | 'warnings'> {
  const { times, byOrder } = schedule;
  let unused = 0;
  const { values, averaged } = panelOf(all, times.length, (visit, subject) => {
    const point = times.indexOf(byOrder ? visit - all.offsets[subject] + 1 : all.times[visit]);
    if (point < 0) unused++;
    return point;
  });
  const hasGap = indices(values.rows).map((subject) => rowOf(values, subject).includes(NaN));
  const gapped = indices(values.rows).filter((subject) => hasGap[subject]);
  if (gapped.length > 0 && incomplete === 'stop') throw gapError(all, schedule, values, gapped);
  const kept = indices(values.rows).filter((subject) => !hasGap[subject]);
  const warnings = [
    byOrder &&
      'Visits were matched by their order, whatever their times: after a missed visit, the next one takes its place.',
    unused > 0 &&
      `Left out ${counted(unused, 'visit')} beyond the ${times.length} that are compared.`,
    averaged > 0 && `Averaged repeated measurements in ${counted(averaged, 'cell')}.`,
    gapped.length > 0 &&
      `Left out ${counted(gapped.length, 'subject')} of ${formatCount(values.rows)} with an incomplete table. ` +
        'Those who remain may be healthier than those who missed visits.',
  ].filter((warning) => warning !== false);
  return {
    visits: selectSubjects(all, kept),
    tables: selectRows(values, kept),
    warnings: [...all.warnings, ...warnings],
  };
}

function scalingOf(tables: Matrix, { markers, visits }: Layout, options: Options): Scaling | null {
  if (options.standardise === 'no') return null;
  const scaling = indices(markers).map((marker) => {
    const { values } = matrixOf(tables.rows, visits, (subject, visit) => {
      return tables.values[subject * tables.columns + marker * visits + visit];
    });
    const { centre, scale } = standardisationOf(values);
    return { centre, spread: scale };
  });
  const [least, most] = extent(scaling.map(({ spread }) => spread));
  return options.standardise === 'yes' || most > DIFFERENT_UNITS * least ? scaling : null;
}

export function scaled(tables: Matrix, scaling: Scaling | null): Matrix {
  if (!scaling) return tables;
  const visits = tables.columns / scaling.length;
  return matrixOf(tables.rows, tables.columns, (subject, cell) => {
    const { centre, spread } = scaling[Math.floor(cell / visits)];
    return (tables.values[subject * tables.columns + cell] - centre) / spread;
  });
}

function checkRequest(subjects: number, source: string, { k, groupBy, centring }: Options): void {
  if (!partsOf(centring).includes(groupBy)) {
    const message = `Model ${centring} does not split off the ${PART_NAMES[groupBy]}. Group by something else, or choose model 9.`;
    throw new InputError('no-such-part', message, { option: 'groupBy' });
  }
  if (subjects < FEWEST_SUBJECTS) {
    throw new InputError(
      'too-small',
      `${source} has ${counted(subjects, 'subject')} with a complete table, and this method needs ` +
        `${FEWEST_SUBJECTS}. Use fewer markers or visits.`,
    );
  }
  if (k && k[0] > subjects) {
    const message = `${counted(subjects, 'subject')} cannot form ${k[0]} groups. Ask for fewer.`;
    throw new InputError('too-many-groups', message, { option: 'k' });
  }
}

export function readInput(data: Dataset, options: Options): Input {
  const all = withVaryingMeasures(readVisits(data, options, { severalMeasures: 'any' }));
  const schedule = scheduleOf(all, options);
  const layout = {
    markers: all.measures.length,
    visits: schedule.times.length,
    centring: options.centring,
  };
  const cells = all.ids.length * layout.markers * layout.visits;
  if (cells > MOST_CELLS) {
    throw new InputError(
      'too-large',
      `The tables hold ${formatCount(cells)} values, and over ${formatCount(MOST_CELLS)} would take too long. ` +
        'Keep only the most variable features.',
      { option: 'topVariable' },
    );
  }
  const { visits, tables, warnings } = completeTables(all, schedule, options);
  checkRequest(tables.rows, all.source, options);
  const scaling = scalingOf(tables, layout, options);
  if (scaling && options.standardise === 'auto') {
    warnings.push(
      'The markers differ widely in spread, so each was standardised over all subjects and visits.',
    );
  }
  return { visits, schedule, layout, scaling, tables: scaled(tables, scaling), warnings };
}
