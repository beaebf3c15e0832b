import type { MethodInput } from '@core/analysis/method';
import { InputError } from '@core/data/errors';
import { findColumn, levelsOf, numbersOf, type Table } from '@core/data/table';
import { counted, formatNumber, listed } from '@core/data/text';
import { extent, indices, mean, median, present } from '@core/numeric/vector';
import { chooseColumns, type Columns } from './columns';
import type { Options } from './options';

/** Intensities are log2, and NaN where not measured. */
export interface Scan {
  time: number;
  light: number;
  heavy: number;
  quality: number;
}

/** One elution peak of a peptide, with its scans in order of time. */
export interface Occurrence {
  experiment: number;
  fraction: string;
  scans: Scan[];
}

export interface Peptide {
  name: string;
  /** NaN where unknown. */
  covariates: number[];
  occurrences: Occurrence[];
}

export interface Protein {
  name: string;
  peptides: Peptide[];
}

export interface Input extends MethodInput {
  proteins: Protein[];
  columns: Columns;
  /** One name, '', where the file names none. */
  experiments: string[];
  /** What was subtracted from each experiment's log2 ratios; null when they were not centred. */
  shifts: number[] | null;
}

const FEWEST_TO_CENTRE = 30;
const LARGEST_LOG_INTENSITY = 50;

export const isComplete = (scan: Scan): boolean => !Number.isNaN(scan.heavy - scan.light);
export const scansOf = ({ occurrences }: Peptide): Scan[] =>
  occurrences.flatMap(({ scans }) => scans);

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

function chooseExperiments(table: Table, column: string | null, options: Options): string[] {
  const levels = column ? levelsOf(findColumn(table, column)).map(({ value }) => value) : [];
  const choices = levels.map((value) => ({ value, label: value }));
  const unknown = [...options.experiments, ...options.swapped].find(
    (name) => !levels.includes(name),
  );
  if (unknown !== undefined) {
    throw new InputError(
      'no-such-experiment',
      `${table.name} has no experiment "${unknown}". It has ${listed(levels, 12) || 'no column of experiments'}.`,
      { option: options.experiments.includes(unknown) ? 'experiments' : 'swapped', choices },
    );
  }
  if (options.experiments.length > 0) return [...new Set(options.experiments)];
  if (levels.length <= 1) return [levels[0] ?? ''];
  throw new InputError(
    'which-experiments',
    `${table.name} holds ${counted(levels.length, 'experiment')} in "${column}": ${listed(levels, 12)}. ` +
      'Choose one, or several that are replicates of the same comparison.',
    { option: 'experiments', choices },
  );
}

function logIntensities(table: Table, name: string, logged: boolean, warnings: string[]) {
  const values = numbersOf(table, name);
  const wrong = values.findIndex((value) =>
    logged ? Math.abs(value) > 4 * LARGEST_LOG_INTENSITY : value < 0,
  );
  if (wrong >= 0) {
    throw new InputError(
      'not-an-intensity',
      `${table.name}, row ${table.lines[wrong]}, column "${name}": ${values[wrong]} cannot be ` +
        `${logged ? 'the logarithm of an intensity' : 'an intensity'}. Correct it, or say whether the intensities are logarithms.`,
      { option: 'logged' },
    );
  }
  const known = present(values);
  const [lowest, highest] = extent(known);
  if (known.length > 1 && lowest === highest) {
    warnings.push(`"${name}" has the same value in every row. Check that it holds an intensity.`);
  }
  if (!logged && highest < LARGEST_LOG_INTENSITY) {
    warnings.push(
      `Every value of "${name}" is below ${LARGEST_LOG_INTENSITY}. If these are logarithms, say so: otherwise the ratios are wrong.`,
    );
  }
  const zeros = values.filter((value) => value === 0).length;
  if (zeros > 0) warnings.push(`Treated ${counted(zeros, 'zero')} in "${name}" as not measured.`);
  return values.map((value) => (value === 0 ? NaN : logged ? value : Math.log2(value)));
}

function readProteins(table: Table, input: Omit<Input, 'proteins' | 'shifts'>, options: Options) {
  const { columns, experiments, warnings } = input;
  const cellsOf = (name: string | null) => (name === null ? null : findColumn(table, name).cells);
  const [protein, peptide] = [columns.protein, columns.peptide].map(
    (name) => findColumn(table, name).cells,
  );
  const [occurrence, experiment, fraction] = [
    columns.occurrence,
    columns.experiment,
    columns.fraction,
  ].map(cellsOf);
  const [light, heavy] = [columns.light, columns.heavy].map((name) =>
    logIntensities(table, name, options.logged, warnings),
  );
  const [time, quality] = [columns.time, columns.signalToNoise].map((name) =>
    name === null || !occurrence ? null : numbersOf(table, name),
  );
  const covariates = columns.covariates.map((name) => numbersOf(table, name));
  const experimentOf = (row: number) => experiments.indexOf(experiment?.[row] ?? '');

  let rows = indices(table.lines.length);
  const keep = (test: (row: number) => boolean, reason: string) => {
    const kept = rows.filter(test);
    const lost = rows.length - kept.length;
    if (lost > 0) warnings.push(`Left out ${counted(lost, 'row')} ${reason}.`);
    rows = kept;
  };
  keep((row) => experimentOf(row) >= 0, 'outside the chosen experiments');
  keep((row) => protein[row] !== null && peptide[row] !== null, 'without a protein or peptide');
  keep((row) => !Number.isNaN(light[row]) || !Number.isNaN(heavy[row]), 'without an intensity');
  if (options.estimator !== 'missing') {
    keep((row) => !Number.isNaN(heavy[row] - light[row]), 'with only one of the two intensities');
  }

  const toOccurrence = (own: number[]): Occurrence => {
    const [first] = own;
    const swapped = options.swapped.includes(experiments[experimentOf(first)]);
    const isTimed =
      time !== null && new Set(present(own.map((row) => time[row]))).size === own.length;
    const isRated = quality !== null && own.every((row) => !Number.isNaN(quality[row]));
    const scans = own.map((row, at) => ({
      time: isTimed ? time[row] : at,
      light: swapped ? heavy[row] : light[row],
      heavy: swapped ? light[row] : heavy[row],
      quality: isRated ? quality[row] : 2 ** light[row] + 2 ** heavy[row],
    }));
    return {
      experiment: experimentOf(first),
      fraction: fraction?.[first] ?? occurrence?.[first] ?? '',
      scans: scans.sort((a, b) => a.time - b.time),
    };
  };
  const peakOf = (row: number) =>
    occurrence?.[row]
      ? `${experimentOf(row)}\t${fraction?.[row]}\t${occurrence[row]}`
      : String(row);
  const toPeptide = ([name, own]: [string, number[]]): Peptide => ({
    name,
    covariates: covariates.map((values) => mean(present(own.map((row) => values[row])))),
    occurrences: [...groupBy(own, peakOf).values()].map(toOccurrence),
  });
  return [...groupBy(rows, (row) => String(protein[row]))].map(([name, own]) => ({
    name,
    peptides: [...groupBy(own, (row) => String(peptide[row]))].map(toPeptide),
  }));
}

/** Shifts each experiment's heavy intensities so that its median protein has a ratio of 1. */
function centre(proteins: Protein[], experiments: string[], warnings: string[]): number[] | null {
  const scansByExperiment = experiments.map((_, at) =>
    proteins.map(({ peptides }) =>
      peptides
        .flatMap(({ occurrences }) => occurrences)
        .flatMap(({ experiment, scans }) => (experiment === at ? scans : [])),
    ),
  );
  const medians = scansByExperiment.map((scans) =>
    scans
      .map((own) => own.filter(isComplete).map(({ light, heavy }) => heavy - light))
      .flatMap((ratios) => (ratios.length > 0 ? median(ratios) : [])),
  );
  if (medians.some(({ length }) => length < FEWEST_TO_CENTRE)) {
    warnings.push(
      `The ratios were not corrected for unequal mixing, which takes ${FEWEST_TO_CENTRE} proteins in each experiment.`,
    );
    return null;
  }
  const shifts = medians.map((values) => median(values));
  scansByExperiment.forEach((scans, at) => {
    for (const scan of scans.flat()) scan.heavy -= shifts[at];
  });
  const factors = shifts.map((shift) => formatNumber(2 ** shift));
  warnings.push(
    `To correct for unequal mixing, ratios were divided by the median protein’s: ${listed(factors, 12)}.`,
  );
  return shifts;
}

export function readInput(table: Table, options: Options): Input {
  const columns = chooseColumns(table, options);
  const experiments = chooseExperiments(table, columns.experiment, options);
  if (options.estimator === 'replicates' && experiments.length < 2) {
    throw new InputError(
      'needs-replicates',
      `Pooling replicates takes two or more experiments from ${table.name}. Choose them, or another estimate.`,
      { option: 'experiments' },
    );
  }
  const warnings: string[] = [];
  const proteins = readProteins(table, { columns, experiments, warnings }, options);
  const pairs = proteins.flatMap(({ peptides }) => peptides.flatMap(scansOf)).filter(isComplete);
  if (new Set(pairs.map(({ light, heavy }) => (heavy - light).toFixed(9))).size < 2) {
    throw new InputError(
      'no-ratios',
      `${table.name} has ${counted(pairs.length, 'row')} with both "${columns.light}" and "${columns.heavy}", and no two different ratios. Check that these columns hold the two intensities.`,
      { option: 'heavy' },
    );
  }
  const shifts = options.centre ? centre(proteins, experiments, warnings) : null;
  return { proteins, columns, experiments, shifts, warnings };
}
