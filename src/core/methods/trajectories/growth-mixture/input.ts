import { visitCounts } from '@core/families/trajectories/figures';
import { covariateNames } from '@core/data/covariates';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted, formatNumber, formatPercent } from '@core/data/text';
import {
  covariatesRepeatingBaseline,
  readVisits,
  requireSubjects,
  type Visits,
} from '@core/data/visits';
import { basisSize, polynomialBasis, splineBasis } from '@core/models/splines';
import type { Matrix } from '@core/numeric/matrix';
import { findWhitening, type Whitening } from '@core/numeric/orthonormal-design';
import { extent, mean, standardDeviation } from '@core/numeric/vector';
import { encodedColumns, membershipRows, outcomeRows, type Design } from './design';
import type { Options } from './options';

export interface Input {
  visits: Visits;
  /** The `random` option, settled. */
  random: NonNullable<Options['random']>;
  warnings: string[];
}

const RANDOM_COUNTS = { none: 0, intercept: 1, slope: 2 };
const MIN_SUBJECTS = 5;
const MAX_STATISTICS_BYTES = 1e9;

function requireWhitening(rows: Matrix, refuse: (column: number) => InputError): Whitening {
  const whitening = findWhitening(rows);
  if (typeof whitening === 'number') throw refuse(whitening);
  return whitening;
}

export function designOf({ visits, random }: Input, options: Options, degree: number): Design {
  const { times, codings, source } = visits;
  const basis =
    options.curve === 'spline' && degree > 1
      ? splineBasis(times, degree)
      : polynomialBasis(times, degree);
  const terms = basisSize(basis);
  const outcomeColumns = encodedColumns(codings, options.covariates);
  const membershipColumns = encodedColumns(codings, options.membershipCovariates);
  const redundant = (column: number, option: string) =>
    new InputError(
      'redundant-covariate',
      `${source}: "${covariateNames(codings)[column]}" is constant, or follows exactly from the ` +
        'time and the other covariates. Leave it out.',
      { option },
    );
  const tooCurved = new InputError(
    'too-few-times',
    `${source} has too few different times for a curve of degree ${degree}. Choose a lower degree, or check the time column.`,
    { option: 'degree' },
  );
  const columns = terms + outcomeColumns.length;
  return {
    structure: {
      columns,
      varying: options.covariatesByClass ? columns : terms,
      randomCount: RANDOM_COUNTS[random],
      membership: 1 + membershipColumns.length,
      classCovariance: random === 'none' ? 'shared' : options.classCovariance,
      classResidual: options.classResidual,
    },
    basis,
    codings,
    outcomeColumns,
    membershipColumns,
    outcomeWhitening: requireWhitening(outcomeRows(visits, basis, outcomeColumns), (column) =>
      column < terms ? tooCurved : redundant(outcomeColumns[column - terms], 'covariates'),
    ),
    membershipWhitening: requireWhitening(membershipRows(visits, membershipColumns), (column) =>
      redundant(membershipColumns[column - 1], 'membershipCovariates'),
    ),
    response: {
      centre: mean(visits.values.values),
      scale: standardDeviation(visits.values.values),
    },
  };
}

function requireUsable(visits: Visits, options: Options): void {
  const { source, measures, values, ids, covariates } = visits;
  requireSubjects(visits, Math.max(MIN_SUBJECTS, 2 * (options.k?.[0] ?? 1)));
  const [low, high] = extent(values.values);
  if (low === high) {
    const message = `${source}: "${measures[0]}" is the same at every visit. Choose another measurement.`;
    throw new InputError('constant-measurement', message, { option: 'value' });
  }
  if (visits.times.length === ids.length) {
    const message = `${source}: every subject has a single visit, so there are no trajectories. Check the subject column.`;
    throw new InputError('single-visits', message, { option: 'subject' });
  }
  if (options.covariates.includes(measures[0])) {
    const message = `"${measures[0]}" is the measurement, so it cannot also be a covariate. Leave it out of the covariates.`;
    throw new InputError('column-used-twice', message, { option: 'covariates' });
  }
  if (options.degree === 0 && options.random === 'slope') {
    const message =
      'A flat curve (degree 0) has no slope to vary between subjects. Raise the degree, or let subjects differ in level only.';
    throw new InputError('bad-option', message, { option: 'random' });
  }
  if (8 * ids.length * (covariates.columns + 4) ** 2 > MAX_STATISTICS_BYTES) {
    const message = `${counted(covariates.columns, 'covariate term')} are too many for ${counted(ids.length, 'subject')}. Choose fewer covariates, or merge categories.`;
    throw new InputError('too-large', message, { option: 'covariates' });
  }
}

/**
 * A class model that is told the first measurement predicts that visit from itself. It then finds
 * classes in any data, and the verdict's simulations, which lack that link, cannot match them.
 */
function refuseBaselineAsPredictor(visits: Visits, options: Options): void {
  const { source, measures, codings } = visits;
  const repeating = covariatesRepeatingBaseline(visits);
  const column = encodedColumns(codings, options.membershipCovariates).find((at) =>
    repeating.includes(at),
  );
  if (column === undefined) return;
  throw new InputError(
    'baseline-predicts-class',
    `${source}: "${covariateNames(codings)[column]}" repeats "${measures[0]}" at the first visit. As a predictor ` +
      'of the class it would count that visit twice, and make classes where there are none. Leave it ' +
      'out, or remove the first visits from the table.',
    { option: 'membershipCovariates' },
  );
}

/** Floors, ceilings and coarse scales break the normal model, and classes then form around them. */
function scaleWarnings({ values: { values }, measures }: Visits): string[] {
  const distinct = new Set(values).size;
  const [piled] = extent(values)
    .map((end) => ({ end, share: values.filter((value) => value === end).length / values.length }))
    .sort((first, second) => second.share - first.share);
  if (distinct > 6 && (piled.share < 0.15 || values.length < 50)) return [];
  const problem =
    distinct <= 6
      ? `takes only ${distinct} different values`
      : `is at its limit of ${formatNumber(piled.end)} at ${formatPercent(piled.share)} of visits`;
  return [
    `"${measures[0]}" ${problem}. The model assumes a continuous, bell-shaped scatter, so classes may reflect the scale more than the subjects.`,
  ];
}

export function readInput(data: Dataset, options: Options): Input {
  const covariates = [...new Set([...options.covariates, ...options.membershipCovariates])];
  const visits = readVisits(data, options, { covariates, categorical: options.categorical });
  requireUsable(visits, options);
  refuseBaselineAsPredictor(visits, options);
  const warnings = [...visits.warnings, ...scaleWarnings(visits)];
  for (const { column } of visits.codings.filter(({ levels }) => levels?.length === 1)) {
    warnings.push(`"${column}" has only one category, so it plays no part in the model.`);
  }
  const counts = visitCounts(visits);
  const hasSlopes =
    counts.filter((count) => count >= 3).length >= Math.min(20, 0.1 * counts.length);
  const random = options.random ?? (hasSlopes && options.degree !== 0 ? 'slope' : 'intercept');
  if (
    !hasSlopes &&
    options.degree !== 0 &&
    options.random !== 'none' &&
    options.random !== 'intercept'
  ) {
    const outcome =
      random === 'slope'
        ? 'their own slopes can hardly be told from noise'
        : 'subjects within a class differ in level only';
    warnings.push(`Few subjects have three or more visits, so ${outcome}.`);
  }
  const input = { visits, random, warnings };
  designOf(input, options, options.degree ?? 1);
  return input;
}
