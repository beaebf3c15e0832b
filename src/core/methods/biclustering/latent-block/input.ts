import { valuesOfK } from '@core/analysis/common-options';
import { readGappySamples, requireFewerCells } from '@core/families/matrices/gappy';
import type { GappySamples } from '@core/families/matrices/gappy';
import { codeCovariates, covariateNames, encodeCovariates } from '@core/data/covariates';
import type { CovariateCoding } from '@core/data/covariates';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import type { Table } from '@core/data/table';
import { counted, formatNumber } from '@core/data/text';
import { isCount } from '@core/data/visits/measure-types';
import { withIntercept, zeros, type Matrix } from '@core/numeric/matrix';
import { findWhitening, type Whitening } from '@core/numeric/orthonormal-design';
import { mean } from '@core/numeric/vector';
import { dispersionOf } from './counts';
import { isContinuous, type Kind } from './families';
import type { Options } from './options';

export interface Adjustment {
  codings: CovariateCoding[];
  whitening: Whitening;
}

export interface Input extends GappySamples, Adjustment {
  kind: Kind;
  /** Samples × (1 and the encoded covariates). */
  design: Matrix;
  /** The numbers of sample groups and of feature groups to try, ascending. */
  ks: number[];
  ls: number[];
}

const AUTOMATIC_K: [number, number] = [1, 8];
const AUTOMATIC_L: [number, number] = [1, 12];
const MEMBERS_PER_GROUP = 2;
const SAMPLES_PER_SLOPE = 3;
const MOST_CELLS = { byProducts: 10_000_000, oneByOne: 500_000 };
/** Beyond this, the Poisson likelihood buys extra groups with mere noise. */
const MOST_DISPERSION = 1.3;
/** Whole numbers that vary less than this, with few zeros, are rounded measurements. */
const LEAST_DISPERSION = 0.6;
const FEW_ZEROS = 0.05;

const isBinary = (y: number) => y === 0 || y === 1;

const firstMisfit = ({ values }: Matrix, fits: (y: number) => boolean): number =>
  values.findIndex((y) => !Number.isNaN(y) && !fits(y));

export function requireKind(
  { name, featureIds, sampleIds, values }: FeatureMatrix,
  kind: Kind,
): void {
  const at = kind === 'real' ? -1 : firstMisfit(values, kind === 'binary' ? isBinary : isCount);
  if (at < 0) return;
  throw new InputError(
    'wrong-values',
    `${name}: "${featureIds[Math.floor(at / values.columns)]}" in sample "${sampleIds[at % values.columns]}" ` +
      `is ${values.values[at]}, which is not ${kind === 'binary' ? '0 or 1' : 'a count'}. ` +
      'Give the untransformed values, or fit them as measurements.',
    { option: 'values' },
  );
}

function chooseKind(matrix: FeatureMatrix, given: Kind | null): { kind: Kind; notes: string[] } {
  const { values } = matrix;
  if (given) requireKind(matrix, given);
  if (given && given !== 'count') return { kind: given, notes: [] };
  if (!given && firstMisfit(values, isBinary) < 0) return { kind: 'binary', notes: [] };
  if (firstMisfit(values, isCount) >= 0) return { kind: 'real', notes: [] };
  const dispersion = dispersionOf(values);
  const zeroShare = mean(values.values.map((y) => +(y === 0)));
  if (!given && dispersion < LEAST_DISPERSION && zeroShare < FEW_ZEROS) {
    return { kind: 'real', notes: [] };
  }
  if (dispersion <= MOST_DISPERSION) {
    const note = 'The values are all whole numbers, and were modelled as counts.';
    return { kind: 'count', notes: given ? [] : [note] };
  }
  const excess = `The values are counts that vary about ${formatNumber(dispersion, 2)} times as much as Poisson counts`;
  return given
    ? {
        kind: given,
        notes: [`${excess}, so too many groups are likely. Have them logged instead.`],
      }
    : { kind: 'logged-count', notes: [`${excess}, so their logarithms were modelled.`] };
}

function requireSheet(clinical: Table | null): Table {
  if (clinical) return clinical;
  throw new InputError('needs-clinical', 'Covariates come from a sample sheet. Add one.');
}

export function designOf(
  { clinical }: Dataset,
  sampleIds: string[],
  codings: CovariateCoding[],
): Matrix {
  const encoded =
    codings.length > 0
      ? encodeCovariates(requireSheet(clinical), codings)
      : zeros(sampleIds.length, 0);
  const { columns, values } = encoded;
  const gap = values.findIndex(Number.isNaN);
  if (gap >= 0) {
    throw new InputError(
      'missing-covariate',
      `${clinical?.name}: sample "${sampleIds[Math.floor(gap / columns)]}" has no value for ` +
        `"${covariateNames(codings)[gap % columns]}". Fill it in, or leave out the sample or the covariate.`,
      { option: 'covariates' },
    );
  }
  return withIntercept(encoded);
}

function readCovariates(data: Dataset, { sampleIds }: FeatureMatrix, options: Options) {
  const { covariates, categorical } = options;
  const codings =
    covariates.length > 0
      ? codeCovariates(requireSheet(data.clinical), covariates, categorical)
      : [];
  const design = designOf(data, sampleIds, codings);
  const refuse = (code: string, message: string) =>
    new InputError(code, message, { option: 'covariates' });
  if (design.columns * SAMPLES_PER_SLOPE > design.rows) {
    const slopes = counted(design.columns - 1, 'covariate effect');
    throw refuse(
      'too-many-covariates',
      `${counted(design.rows, 'sample')} are too few for ${slopes}. Choose fewer covariates.`,
    );
  }
  const whitening = findWhitening(design);
  const redundant =
    typeof whitening === 'number'
      ? covariateNames(codings)[whitening - 1]
      : codings.find(({ levels }) => levels && levels.length < 2)?.column;
  if (typeof whitening === 'number' || redundant) {
    throw refuse(
      'redundant-covariate',
      `The covariate "${redundant}" is constant, or follows from the others. Leave it out.`,
    );
  }
  return { codings, design, whitening };
}

export function readInput(data: Dataset, options: Options): Input {
  const { matrix, gaps, warnings } = readGappySamples(data);
  const { kind, notes } = chooseKind(matrix, options.values);
  const covariates = readCovariates(data, matrix, options);
  const adjusted = covariates.codings.length > 0;
  const isQuick = isContinuous(kind)
    ? !(adjusted && options.sharedSlopes)
    : !adjusted && (kind === 'binary' || !options.baselines);
  requireFewerCells(matrix, isQuick ? MOST_CELLS.byProducts : MOST_CELLS.oneByOne);

  const feasible = (
    name: 'k' | 'featureGroups',
    automatic: [number, number],
    size: number,
    side: string,
  ) => {
    const most = Math.floor(size / MEMBERS_PER_GROUP);
    const limit = `${matrix.name} has ${counted(size, side)}, enough for at most ${counted(most, `${side} group`)}.`;
    const [from, to] = options[name] ?? [1, most];
    if (from > most) throw new InputError('too-small', `${limit} Ask for fewer.`, { option: name });
    if (to > most) notes.push(limit);
    return valuesOfK(options[name], automatic).filter((count) => count <= most);
  };
  const ks = feasible('k', AUTOMATIC_K, matrix.values.columns, 'sample');
  const ls = feasible('featureGroups', AUTOMATIC_L, matrix.values.rows, 'feature');
  return { matrix, gaps, warnings: [...warnings, ...notes], kind, ...covariates, ks, ls };
}
