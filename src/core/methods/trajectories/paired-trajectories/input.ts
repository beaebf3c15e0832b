import { extrapolationWarnings } from '@core/families/trajectories/covariate-classes';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { compareIds, counted } from '@core/data/text';
import type { Visits } from '@core/data/visits';
import {
  coursesOf,
  inferMeasureType,
  requireType,
  TYPE_NAMES,
  type MeasureType,
} from '@core/data/visits/measure-types';
import { extent, mean, standardDeviation } from '@core/numeric/vector';
import type { Options } from './options';
import { splitPeriods } from './periods';

export interface PeriodDesign {
  name: string;
  /** 0 for the first period of the table, 1 for the second. */
  position: number;
  timeRange: [number, number];
  basisSize: number;
}

export interface Design {
  type: MeasureType;
  /** The fit sees (value − centre) / scale. For yes/no, `centre` is the value that means no. */
  centre: number;
  scale: number;
  /** Added to the linear predictor, so that a curve of zero describes a typical count. */
  offset: number;
  /** The names of the table's periods, and the periods that are modelled. */
  names: string[];
  periods: PeriodDesign[];
}

export interface Input {
  /** Everyone with an entry in a modelled period. */
  ids: string[];
  /** By modelled period; each has only the subjects seen in it. */
  diaries: Visits[];
  design: Design;
  warnings: string[];
}

export const SUBJECTS_PER_CLUSTER = 10;
const SMALLEST_BASIS = 4;
const MOST_ENTRIES = 5_000_000;

function idsOf(diaries: (Visits | null)[]): string[] {
  return [...new Set(diaries.flatMap((diary) => diary?.ids ?? []))].sort(compareIds);
}

function designPeriod(
  name: string,
  position: number,
  { times, source }: Visits,
  options: Options,
): PeriodDesign {
  const distinct = new Set(times).size;
  const needed = options.basisSize ?? SMALLEST_BASIS;
  if (distinct < needed) {
    const message = `${source}: period "${name}" has entries at ${counted(distinct, 'different time')}, and its curves need at least ${needed}. Check the time column${options.basisSize ? ', or lower the detail of the curves' : ''}.`;
    throw new InputError('too-few-times', message, {
      option: options.basisSize ? 'basisSize' : 'time',
    });
  }
  const byRule = Math.min(distinct, Math.round(times.length ** 0.2 + 4));
  return { name, position, timeRange: extent(times), basisSize: options.basisSize ?? byRule };
}

function describeEntries(diaries: Visits[], options: Options): Omit<Design, 'names' | 'periods'> {
  const courses = diaries.flatMap((diary) => coursesOf(diary, 0));
  const values = courses.flat();
  const [low, high] = extent(values);
  if (low === high) {
    const message = `${diaries[0].source}: "${diaries[0].measures[0]}" is the same in every entry. Choose another column.`;
    throw new InputError('constant-measurement', message, { option: 'value' });
  }
  const type = options.type ?? inferMeasureType(courses);
  for (const diary of diaries) requireType(diary, 0, type, [low, high]);
  if (type === 'binary') return { type, centre: low, scale: high - low, offset: 0 };
  if (type === 'count') return { type, centre: 0, scale: 1, offset: Math.log(mean(values)) };
  return { type, centre: mean(values), scale: standardDeviation(values), offset: 0 };
}

function requireSize(diaries: Visits[], subjects: number, options: Options): void {
  const { source } = diaries[0];
  const fewest = SUBJECTS_PER_CLUSTER * (options.k?.[0] ?? 1);
  if (subjects < fewest) {
    throw new InputError(
      'too-small',
      `${source} has ${counted(subjects, 'subject')} with a usable entry. This analysis needs at least ${fewest}.`,
    );
  }
  if (diaries.some(({ ids, times }) => times.length === ids.length)) {
    throw new InputError(
      'single-visits',
      `${source}: in one period no subject has more than one entry, so there are no trajectories. Check the subject column.`,
      { option: 'subject' },
    );
  }
  if (diaries.some(({ times }) => times.length > MOST_ENTRIES)) {
    throw new InputError(
      'too-large',
      `${source} has more than ${counted(MOST_ENTRIES, 'entry', 'entries')} in one period. Use a sample of the subjects.`,
    );
  }
}

export function readInput(data: Dataset, options: Options): Input {
  const split = splitPeriods(data, options);
  const positions = { both: split.periods.map((_, at) => at), first: [0], second: [1] }[
    options.use
  ];
  const diaries = positions.map((position) => {
    const visits = split.periods[position]?.visits;
    if (visits) return visits;
    const message = `There are no entries in the ${position === 0 ? 'first' : 'second'} period. Check the period column or the time of treatment.`;
    throw new InputError('bad-periods', message, {
      option: options.treatmentTime === null ? 'period' : 'treatmentTime',
    });
  });
  const ids = idsOf(diaries);
  requireSize(diaries, ids.length, options);
  const names = split.periods.map(({ name }) => name);
  const periods = positions.map((position, at) =>
    designPeriod(names[position], position, diaries[at], options),
  );
  const design = { ...describeEntries(diaries, options), names, periods };
  const yes = design.type === 'binary' ? ` (${design.centre + design.scale} is yes)` : '';
  const warnings = [...split.warnings];
  if (options.type === null)
    warnings.push(`Treated "${diaries[0].measures[0]}" as ${TYPE_NAMES[design.type]}${yes}.`);
  const inOneOnly = diaries.reduce((total, diary) => total + ids.length - diary.ids.length, 0);
  if (inOneOnly > 0)
    warnings.push(`Kept ${counted(inOneOnly, 'subject')} with entries in only one period.`);
  if (diaries.length === 2 && inOneOnly === ids.length) {
    throw new InputError(
      'bad-periods',
      `${diaries[0].source}: no subject has entries in both periods. Check the subject and period columns.`,
      { option: 'period' },
    );
  }
  return { ids, diaries, design, warnings };
}

/** New subjects, who may have reached only the first period. */
export function readNewDiaries(
  data: Dataset,
  options: Options,
  design: Design,
): { ids: string[]; diaries: (Visits | null)[]; warnings: string[] } {
  const split = splitPeriods(data, options, design.names);
  const warnings = [...split.warnings];
  const diaries = design.periods.map((period) => {
    const { visits } = split.periods[period.position];
    if (!visits) {
      warnings.push(`There are no entries for period "${period.name}", so it plays no part.`);
      return null;
    }
    requireType(visits, 0, design.type, [design.centre, design.centre + design.scale]);
    warnings.push(...extrapolationWarnings(visits, period));
    return visits;
  });
  const ids = idsOf(diaries);
  if (ids.length === 0)
    throw new InputError(
      'no-visits',
      'There are no entries in the periods that the model was fitted to.',
    );
  return { ids, diaries, warnings };
}
