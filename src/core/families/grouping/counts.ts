// What the models of counts share: reading, sequencing depth and extra-Poisson variation.
import {
  asMatrixData,
  requireComplete,
  type Dataset,
  type FeatureMatrix,
} from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { option } from '@core/data/options';
import { formatNumber } from '@core/data/text';
import { kMeans } from '@core/models/kmeans';
import { columnTotals, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { logGamma } from '@core/numeric/special';
import { indices, mean, order, sum } from '@core/numeric/vector';
import { featureLabel, readSamples, type Samples } from '../matrices/samples';
import { sampleSpace, type Overview } from '../matrices/space';
import { BY_BIC, type Criterion } from '@core/analysis/search/description';
import type { Block } from '@core/analysis/sections';
import type { Clustered } from './search';
import { groupColumns } from './sections';

export const dispersionOption = option.boolean({
  label: 'Allow for extra variation',
  help: 'Real counts vary more than a Poisson model expects, which passes for ever more groups. Where they do, this gives the noisier features less weight.',
  default: true,
});

export const DISPERSION_DEPARTURE =
  'When counts vary at least 1.5 times as much as Poisson counts within a fine k-means partition, each feature is divided by its own dispersion (a quasi-likelihood), and no likelihood is reported. Otherwise BIC takes that variation for more groups.';

const START_SPACE = { keepUpTo: 10, fewest: 2, most: 10 };
const OVERDISPERSED = 1.5;
const FINE_CLUSTERS = 8;
const SAMPLES_PER_FINE_CLUSTER = 5;
const FEATURES_PER_GROUP = 10;

export function requireCounts({ name, featureIds, sampleIds, values }: FeatureMatrix): void {
  const at = values.values.findIndex((value) => value < 0 || !Number.isInteger(value));
  if (at < 0) return;
  throw new InputError(
    'not-counts',
    `${name} has ${formatNumber(values.values[at], 6)} for "${featureIds[Math.floor(at / values.columns)]}" in sample ` +
      `"${sampleIds[at % values.columns]}". This method needs raw counts: whole numbers from 0, neither normalised nor logged.`,
  );
}

export function readCounts(data: Dataset, fewestFeatures: number): Samples {
  const { matrix } = asMatrixData(data);
  requireComplete(matrix);
  requireCounts(matrix);
  return readSamples(data, { fewestFeatures, scaleFree: true });
}

export const sampleTotals = (counts: Matrix): Float64Array =>
  Float64Array.from(columnTotals(counts));

export function requireCountsInEachSample({ name, sampleIds, values }: FeatureMatrix): void {
  const empty = sampleTotals(values).indexOf(0);
  if (empty < 0) return;
  throw new InputError(
    'empty-sample',
    `${name}: sample "${sampleIds[empty]}" has no counts for any usable feature. Leave it out.`,
  );
}

/** Each sample's total beside the mean total; all 1 when depth is not allowed for. */
function relativeDepths(values: Matrix, byDepth: boolean): Float64Array {
  const totals = sampleTotals(values);
  const usual = mean(totals);
  return totals.map((total) => (byDepth ? total / usual : 1));
}

/** For pictures and starts. */
export function loggedCounts(matrix: FeatureMatrix, byDepth: boolean): FeatureMatrix {
  const depths = relativeDepths(matrix.values, byDepth);
  const values = matrix.values.values.map((count, at) =>
    Math.log1p(count / depths[at % depths.length]),
  );
  return { ...matrix, values: { ...matrix.values, values } };
}

/** Each feature's Pearson dispersion within clusters fine enough to take up any real groups. */
function dispersionsOf(
  values: Matrix,
  depths: Float64Array,
  points: Matrix,
  random: Random,
): number[] {
  const k = Math.min(FINE_CLUSTERS, Math.ceil(points.rows / SAMPLES_PER_FINE_CLUSTER));
  const { labels } = kMeans(points, k, random, { starts: 3 });
  const clusterTotals = (cells: Float64Array) => {
    const totals = new Float64Array(k);
    for (let at = 0; at < cells.length; at++) totals[labels[at]] += cells[at];
    return totals;
  };
  const exposures = clusterTotals(depths);
  return indices(values.rows).map((row) => {
    const cells = rowOf(values, row);
    const totals = clusterTotals(cells);
    let pearson = 0;
    for (let at = 0; at < cells.length; at++) {
      const expected = (depths[at] * totals[labels[at]]) / exposures[labels[at]];
      if (expected > 0) pearson += (cells[at] - expected) ** 2 / expected;
    }
    return pearson / (cells.length - k);
  });
}

/** Samples × features, each count divided by its feature's dispersion. */
export function weighCounts(
  { rows, columns, values }: Matrix,
  dispersions: number[] | null,
): Matrix {
  return matrixOf(
    columns,
    rows,
    (sample, row) => values[row * columns + sample] / (dispersions?.[row] ?? 1),
  );
}

export interface CountSpace {
  /** Samples × features, after any weighting. */
  counts: Matrix;
  /** Null when the counts are taken as Poisson. */
  dispersions: number[] | null;
  /** Samples × dimensions of the logged counts, for starts. */
  points: Matrix;
  overview: Overview;
  reduction: string;
  criterion: Criterion;
}

export function countSpace(
  matrix: FeatureMatrix,
  byDepth: boolean,
  allowsDispersion: boolean,
  random: Random,
): CountSpace {
  const { values } = matrix;
  const { points, overview } = sampleSpace(loggedCounts(matrix, byDepth), null, START_SPACE);
  const found = dispersionsOf(
    values,
    relativeDepths(values, byDepth),
    points,
    random.fork('dispersion'),
  );
  const weighted = allowsDispersion && mean(found) >= OVERDISPERSED;
  const dispersions = weighted ? found.map((dispersion) => Math.max(1, dispersion)) : null;
  return {
    counts: weighCounts(values, dispersions),
    ...{ dispersions, points, overview },
    reduction: weighted
      ? `The counts varied on average ${formatNumber(mean(found), 2)} times as much as Poisson counts, so each feature was weighted by the inverse of its dispersion.`
      : '',
    criterion: weighted ? { ...BY_BIC, name: 'Quasi-likelihood BIC' } : BY_BIC,
  };
}

/** Σ ln x!, the part of a likelihood that no parameter changes. */
export function logFactorialSum(counts: Float64Array): number {
  return sum(counts.map((count) => (count === 0 || count === 1 ? 0 : logGamma(count + 1))));
}

/** The features most raised in each group. `rates` is clusters × features, in weighted counts. */
export function rateTable(
  result: Clustered,
  rates: Matrix,
  dispersions: number[] | null,
  title: string,
): Block {
  const profiles = result.fit.model.clusters.map((cluster) => rowOf(rates, cluster));
  const usual = indices(rates.columns).map((row) => mean(profiles.map((own) => own[row])));
  const leading = profiles.flatMap((own) => {
    const excess = own.map((rate, row) =>
      profiles.length === 1 ? rate : (rate - usual[row]) / Math.sqrt(usual[row]),
    );
    return order(excess, 'down').slice(0, FEATURES_PER_GROUP);
  });
  return {
    type: 'table',
    id: 'group-rates',
    title,
    columns: [{ title: 'Feature' }, ...groupColumns(result)],
    rows: [...new Set(leading)].map((row) => [
      featureLabel(result.input.matrix, row),
      ...profiles.map((own) => own[row] * (dispersions?.[row] ?? 1)),
    ]),
    footnotes: [
      `Up to ${FEATURES_PER_GROUP} features are listed for each group: those most raised in it.`,
    ],
  };
}
