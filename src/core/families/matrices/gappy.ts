// For the methods that skip a matrix's gaps instead of refusing them.
import {
  asMatrixData,
  dropConstantFeatures,
  requireSize,
  type Dataset,
  type FeatureMatrix,
} from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { gapsByColumn } from '@core/data/prepare/moments';
import { counted } from '@core/data/text';
import { kMeans } from '@core/models/kmeans';
import { hardMemberships } from '@core/numeric/labels';
import { selectColumns, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';

export interface GappySamples {
  /** Every feature varies, and every sample has a value. */
  matrix: FeatureMatrix;
  gaps: number;
  warnings: string[];
}

const FEWEST_FEATURES = 2;
const FEWEST_SAMPLES = 6;

/** Returns the number of gaps. */
export function requireValueInEachSample({ name, sampleIds, values }: FeatureMatrix): number {
  const gaps = gapsByColumn(values);
  const empty = gaps.indexOf(values.rows);
  if (empty < 0) return sum(gaps);
  throw new InputError(
    'empty-sample',
    `${name}: sample "${sampleIds[empty]}" has no value for any usable feature. Leave it out.`,
  );
}

export function gapWarnings(gaps: number): string[] {
  if (gaps === 0) return [];
  return [`Skipped ${counted(gaps, 'missing value')}, assuming that gaps fall at random.`];
}

export function requireFewerCells({ name, values }: FeatureMatrix, mostCells: number): void {
  if (values.values.length <= mostCells) return;
  throw new InputError(
    'too-large',
    `${name} has ${counted(values.rows, 'feature')} and ${counted(values.columns, 'sample')}, and ` +
      'this method fits them many times over. Keep only the most variable features: at most ' +
      `${counted(Math.floor(mostCells / values.columns), 'feature')}.`,
    { option: 'topVariable' },
  );
}

export function readGappySamples(data: Dataset): GappySamples {
  const whole = asMatrixData(data).matrix;
  requireSize(whole, FEWEST_FEATURES, FEWEST_SAMPLES);
  const { matrix, warnings } = dropConstantFeatures(whole);
  requireSize(matrix, FEWEST_FEATURES, FEWEST_SAMPLES);
  const gaps = requireValueInEachSample(matrix);
  return { matrix, gaps, warnings: [...warnings, ...gapWarnings(gaps)] };
}

/** Points × groups: each point's k-means cluster, with `doubt` of its weight spread over all. */
export function softClusters(
  points: Matrix,
  k: number,
  doubt: number,
  random: Random,
  starts = 1,
): Matrix {
  const { labels } = kMeans(points, k, random, { starts, maxIterations: 10 });
  return hardMemberships(labels, k, doubt);
}

/** The first `count` columns, or all when there are fewer. */
export function leadingColumns(scores: Matrix, count: number): Matrix {
  return selectColumns(scores, indices(Math.min(count, scores.columns)));
}
