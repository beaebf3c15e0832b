import type { MethodInput } from '@core/analysis/method';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { forEachStep, readSequences, type Sequences } from '@core/data/sequences';
import { findColumn, levelsOf, numbersOf, type Table } from '@core/data/table';
import { compareIds, counted, formatNumber, listed } from '@core/data/text';
import { visitsOf } from '@core/data/visits/subjects';
import {
  indices,
  mean,
  offsetsOf,
  present,
  quantile,
  standardDeviation,
} from '@core/numeric/vector';
import type { Options } from './options';

/** A column of symbols, or of amounts that are held as (value − centre) / scale. */
export interface Measure {
  name: string;
  symbols: string[] | null;
  centre: number;
  scale: number;
}

export interface Coding {
  measures: Measure[];
  /** The combinations of the covariates' values; one empty name without covariates. */
  conditions: string[];
}

export interface Histories extends MethodInput, Coding {
  ids: string[];
  offsets: number[];
  /** As in the file; without a time column, the visit's number. */
  times: string[];
  /** For each measure, each visit's symbol position or scaled amount. NaN is a gap. */
  values: Float64Array[];
  /** The condition of the step into each visit, which is that recorded at the visit before. */
  stepConditions: Int32Array;
}

export const MOST_STATES = 27;
export const VISITS_PER_STATE = 10;
const MOST_MEASURES = 20;
const MOST_SYMBOLS = 200;
const MOST_GRADES = 7;
const MOST_CONDITIONS = 12;
const FEWEST_STEPS = 10;
/** With fewer steps, each chance in a table of three stages rests on a handful. */
const FEW_STEPS = 50;
const UNEVEN_STEPS = 2;
const SKEWED = 1.5;

function measureOf(table: Table, name: string, type: Options['valueType']): Measure {
  const column = findColumn(table, name);
  const symbols = levelsOf(column).map(({ value }) => value);
  const place = `${table.name}, column "${name}"`;
  if (symbols.length < 2) {
    throw new InputError('constant-value', `${place} never varies. Choose another column.`, {
      option: 'value',
    });
  }
  const numbers = present(column.numbers);
  // Mostly numbers are amounts with a typing error, which `numbersOf` then names.
  const holdsWords = numbers.length <= column.cells.filter((cell) => cell !== null).length / 2;
  const holdsGrades = symbols.length <= MOST_GRADES && numbers.every(Number.isInteger);
  if (type === 'numbers' || (type === 'automatic' && !holdsWords && !holdsGrades)) {
    const amounts = present(numbersOf(table, name));
    const scale = standardDeviation(amounts);
    if (scale > 0 && Number.isFinite(scale))
      return { name, symbols: null, centre: mean(amounts), scale };
    throw new InputError(
      'unusable-amounts',
      `${place} must hold finite amounts that differ. Correct it.`,
    );
  }
  if (symbols.length <= MOST_SYMBOLS) return { name, symbols, centre: 0, scale: 1 };
  const message = `${place} has ${symbols.length} different symbols, and at most ${MOST_SYMBOLS} can be used. Merge the rare ones.`;
  throw new InputError('too-many-symbols', message, { option: 'value' });
}

function encode(table: Table, { name, symbols, centre, scale }: Measure): Float64Array {
  if (!symbols) return numbersOf(table, name).map((value) => (value - centre) / scale);
  return Float64Array.from(findColumn(table, name).cells, (cell, row) => {
    if (cell === null) return NaN;
    if (symbols.includes(cell)) return symbols.indexOf(cell);
    throw new InputError(
      'unknown-level',
      `${table.name}, row ${table.lines[row]}, column "${name}": the model has never seen "${cell}". ` +
        `Recode it as one of ${listed(symbols, 20)}, or leave the cell empty.`,
    );
  });
}

/** The condition of the step into each row; null for a subject's first. */
function conditionsOfSteps({ table, offsets }: Sequences, covariates: string[]): (string | null)[] {
  const columns = covariates.map((name) => findColumn(table, name));
  const names: (string | null)[] = table.lines.map(() => null);
  forEachStep(offsets, (later) => {
    const parts = columns.map(({ name, cells }) => {
      if (cells[later - 1] !== null) return `${name} = ${cells[later - 1]}`;
      throw new InputError(
        'missing-covariate',
        `${table.name}, row ${table.lines[later - 1]}, column "${name}" is empty. Every visit but a subject’s last ` +
          'needs a value: fill it in, if need be with a category such as "unrecorded".',
      );
    });
    names[later] = parts.join(', ');
  });
  return names;
}

function historiesOf(sequences: Sequences, options: Options, coding: Coding): Histories {
  const { table, ids, offsets } = sequences;
  const stepConditions = Int32Array.from(
    conditionsOfSteps(sequences, options.covariates),
    (name, row) => {
      if (name === null) return 0;
      if (coding.conditions.includes(name)) return coding.conditions.indexOf(name);
      const message = `${table.name}, row ${table.lines[row - 1]}: the model has never seen "${name}". It knows ${listed(coding.conditions, MOST_CONDITIONS)}.`;
      throw new InputError('unknown-level', message, { option: 'covariates' });
    },
  );
  const times = options.time
    ? findColumn(table, options.time).cells.map(String)
    : ids.flatMap((_, at) =>
        indices(offsets[at + 1] - offsets[at]).map((visit) => String(visit + 1)),
      );
  const values = coding.measures.map((measure) => encode(table, measure));
  const warnings = [...sequences.warnings, ...spacingWarnings(sequences, options)];
  const gaps = values.reduce((count, own) => count + own.length - present(own).length, 0);
  if (gaps > 0) {
    warnings.push(
      `The visits with ${counted(gaps, 'missing value')} were kept, and their stage inferred from what else is known.`,
    );
  }
  return { ...coding, ids, offsets, times, values, stepConditions, warnings };
}

function spacingWarnings({ table, offsets }: Sequences, { time }: Options): string[] {
  if (time === null) return [];
  const times = numbersOf(table, time);
  const steps: number[] = [];
  forEachStep(offsets, (later) => steps.push(times[later] - times[later - 1]));
  if (steps.length === 0) return [];
  const [short, long] = [quantile(steps, 0.05), quantile(steps, 0.95)];
  if (long < UNEVEN_STEPS * short || long === short) return [];
  return [
    `The time between visits mostly runs from ${formatNumber(short)} to ${formatNumber(long)}, but every step counts alike: ` +
      'the chances are per visit, not per unit of time. Add an empty row for each missed visit.',
  ];
}

function measureWarnings(
  table: Table,
  { measures, values }: Histories,
  { valueType }: Options,
): string[] {
  return measures.flatMap(({ name, symbols }, at) => {
    if (symbols) {
      const guessed = valueType === 'automatic' && findColumn(table, name).type === 'number';
      return guessed
        ? [
            `"${name}" has only ${symbols.length} different whole numbers, so they were read as symbols.`,
          ]
        : [];
    }
    if (Math.abs(mean(present(values[at]).map((value) => value ** 3))) < SKEWED) return [];
    return [
      `"${name}" is strongly skewed, so some stages may only describe its long tail. Consider its logarithm.`,
    ];
  });
}

function requireSize({ ids, times }: Histories, { k, processes }: Options, file: string): void {
  const steps = times.length - ids.length;
  if (steps < FEWEST_STEPS) {
    const message = `${file} has ${counted(steps, 'step')} from one visit to the same subject’s next, and at least ${FEWEST_STEPS} are needed. Check the subject column.`;
    throw new InputError('too-few-visits', message, { option: 'subject' });
  }
  const states = (k?.[0] ?? 1) ** processes;
  if (states > MOST_STATES || states * VISITS_PER_STATE > times.length) {
    throw new InputError(
      'too-many-stages',
      `That makes ${states} stages in all for the ${counted(times.length, 'visit')} of ${file}. ` +
        `Ask for at most ${MOST_STATES}, with ${VISITS_PER_STATE} visits for each.`,
      { option: 'k' },
    );
  }
}

export function readHistories(data: Dataset, options: Options): Histories {
  const sequences = readSequences(data, options);
  const { table } = sequences;
  if (options.value.length > MOST_MEASURES) {
    throw new InputError('too-many-measures', `Choose at most ${MOST_MEASURES} recorded columns.`, {
      option: 'value',
    });
  }
  const measures = options.value.map((name) => measureOf(table, name, options.valueType));
  const named = conditionsOfSteps(sequences, options.covariates).filter((name) => name !== null);
  const conditions = [...new Set(named)].sort(compareIds);
  if (conditions.length > MOST_CONDITIONS) {
    throw new InputError(
      'too-many-levels',
      `In ${table.name}, the covariates take ${conditions.length} combinations of values, and at most ${MOST_CONDITIONS} can be used. ` +
        'Cut amounts into a few categories, or choose fewer covariates.',
      { option: 'covariates' },
    );
  }
  const histories = historiesOf(sequences, options, { measures, conditions });
  requireSize(histories, options, table.name);
  const steps = histories.times.length - histories.ids.length;
  if (steps < FEW_STEPS) {
    histories.warnings.push(
      `There are only ${steps} steps from one visit to the next, so stages may be missed and their chances are rough.`,
    );
  }
  histories.warnings.push(...measureWarnings(table, histories, options));
  return histories;
}

/** New subjects, coded as those of a fitted model. */
export function readNewHistories(
  data: Dataset,
  options: Options,
  { measures, conditions }: Coding,
): Histories {
  if (options.value.length !== measures.length) {
    const message = `The model needs the same columns as in the fit: ${listed(
      measures.map(({ name }) => name),
      MOST_MEASURES,
    )}.`;
    throw new InputError('no-such-measure', message, { option: 'value' });
  }
  const isRenamed = measures.some(({ name }) => !options.value.includes(name));
  const named = isRenamed
    ? measures.map((measure, at) => ({ ...measure, name: options.value[at] }))
    : measures;
  return historiesOf(readSequences(data, options), options, { measures: named, conditions });
}

export function selectHistories(histories: Histories, subjects: number[]): Histories {
  const courses = subjects.map((subject) => visitsOf(histories, subject));
  const visits = courses.flat();

  return {
    ...histories,
    ids: subjects.map((subject) => histories.ids[subject]),
    offsets: Array.from(offsetsOf(courses)),
    times: visits.map((visit) => histories.times[visit]),
    values: histories.values.map((own) => Float64Array.from(visits, (visit) => own[visit])),
    stepConditions: Int32Array.from(visits, (visit) => histories.stepConditions[visit]),
  };
}
