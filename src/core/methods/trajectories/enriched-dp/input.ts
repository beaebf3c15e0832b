import { covariateNames } from '@core/data/covariates';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, formatNumber, listed } from '@core/data/text';
import {
  baselineCovariates,
  readVisits,
  requireSubjects,
  visitsOf,
  type Visits,
} from '@core/data/visits';
import { columnOf } from '@core/numeric/matrix';
import { varies } from '@core/numeric/standardise';
import { extent, indices, median } from '@core/numeric/vector';
import {
  readUnmeasured,
  subjectValues,
  targetTimes,
  targetWarnings,
  type Unmeasured,
} from './cohort';
import type { Options } from './options';

export interface Input {
  visits: Visits;
  unmeasured: Unmeasured;
  /** The median time of the last visits. */
  usualTime: number;
  /** These two cover the measured subjects, then the unmeasured. */
  targetTimes: number[];
  diagnosed: number[] | null;
  warnings: string[];
}

const FEWEST_SUBJECTS = 10;
const MOST_COVARIATES = 100;
/** Visits × sweeps × chains: about half an hour of one processor. */
const LONG_RUN = 2e9;

export function requireVariation({ source, measures, values, times }: Visits): void {
  if (!varies(values.values)) {
    const message = `${source}: "${measures[0]}" is the same at every visit. Choose another measurement.`;
    throw new InputError('constant-measurement', message, { option: 'value' });
  }
  if (!varies(times)) {
    const message = `${source}: every visit is at the same time, so there are no trajectories. Check the time column.`;
    throw new InputError('too-few-times', message, { option: 'time' });
  }
}

function requireUsableCovariates(visits: Visits, options: Options): void {
  const refuse = (code: string, message: string) =>
    new InputError(code, message, { option: 'covariates' });
  const reused = options.covariates.find((name) => visits.usedColumns.includes(name));
  if (reused !== undefined) {
    const message = `"${reused}" gives the subject, the time or the measurement. Leave it out of the covariates.`;
    throw refuse('column-used-twice', message);
  }
  const baseline = baselineCovariates(visits);
  if (baseline.columns > MOST_COVARIATES) {
    const message = `${counted(baseline.columns, 'covariate term')} are too many: the limit is ${MOST_COVARIATES}. Choose fewer covariates, or merge categories.`;
    throw refuse('too-large', message);
  }
  const constant =
    visits.codings.find(({ levels }) => levels?.length === 1)?.column ??
    covariateNames(visits.codings).find((_, column) => !varies(columnOf(baseline, column)));
  if (constant !== undefined) {
    const message = `${visits.source}: "${constant}" is the same for every subject at the first visit. Leave it out.`;
    throw refuse('redundant-covariate', message);
  }
}

export function changingCovariateWarnings(visits: Visits): string[] {
  const changing = covariateNames(visits.codings).filter((_, column) => {
    const values = columnOf(visits.covariates, column);
    return indices(visits.ids.length).some((subject) =>
      varies(visitsOf(visits, subject).map((visit) => values[visit])),
    );
  });
  if (changing.length === 0) return [];
  const names = listed(changing.map((name) => `"${name}"`));
  return [
    `The model takes covariates as fixed, so only the first visit’s value of ${names} was used.`,
  ];
}

function cautions({ times, ids, values, measures }: Visits, options: Options): string[] {
  const distinct = new Set(values.values).size;
  const [low, high] = extent(values.values);
  const { threshold } = options;
  return [
    times.length === ids.length &&
      'Every subject has a single visit, so noise cannot be told from lasting differences between subjects. Check the subject column.',
    distinct <= 6 &&
      `"${measures[0]}" takes only ${distinct} different values. The model assumes a continuous measurement, so groups may reflect the scale more than the subjects.`,
    threshold !== null &&
      (threshold < low || threshold > high) &&
      `The threshold lies outside the measured values (${formatNumber(low)} to ${formatNumber(high)}). Check that it is on the same scale.`,
    times.length * options.sweeps * options.chains > LONG_RUN &&
      'This run may take half an hour or more. Fewer sweeps, or a sample of the subjects, would give a first look sooner.',
  ].filter((warning) => warning !== false);
}

export function readInput(data: Dataset, options: Options): Input {
  const { covariates, categorical } = options;
  const visits = readVisits(data, options, { covariates, categorical });
  requireSubjects(visits, Math.max(FEWEST_SUBJECTS, 2 * (options.k?.[0] ?? 1)));
  requireVariation(visits);
  requireUsableCovariates(visits, options);
  if (options.mixture === 'single' && (options.k?.[0] ?? 1) > 1) {
    const message =
      'One mixed model for everyone has no groups. Choose a mixture, or leave the number of groups empty.';
    throw new InputError('bad-option', message, { option: 'k' });
  }
  const { unmeasured, warnings } = readUnmeasured(data, options, visits.ids, visits.codings);
  const everyone = [...visits.ids, ...unmeasured.ids];
  const usualTime = median(visits.ids.map((_, at) => visits.times[visits.offsets[at + 1] - 1]));
  const times = targetTimes(data, options, everyone, usualTime);
  return {
    visits,
    unmeasured,
    usualTime,
    targetTimes: times,
    diagnosed: subjectValues(data, options, 'diagnosed', everyone),
    warnings: [
      ...visits.warnings,
      ...warnings,
      ...changingCovariateWarnings(visits),
      ...targetWarnings(times, extent(visits.times)),
      ...cautions(visits, options),
    ],
  };
}
