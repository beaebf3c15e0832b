import { valuesOfK } from '@core/analysis/common-options';
import { numberBySize } from '@core/analysis/numbering';
import { groupsFromLabels, type Groups } from '@core/analysis/results';
import { counted } from '@core/data/text';
import { distanceCorrelation } from '@core/models/distance-correlation';
import { centreRows } from '@core/models/feature-rows';
import { kMeans, nearestCentres } from '@core/models/kmeans';
import { silhouetteWidths } from '@core/models/silhouette';
import { euclideanDistances } from '@core/numeric/distances';
import { labelCounts } from '@core/numeric/labels';
import { fromRows, rowOf, selectRows, transpose, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMax, extent, indices, mean } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import type { Input } from './input';
import { nonZero, rowsOfFeaturesIn, type Layer, type LayerModel } from './layers';
import type { Options } from './options';
import { Residual } from './residual';

const KMEANS_STARTS = 25;
const MOST_IN_SILHOUETTE = 1000;
/** Fewer subjects than this share are outliers, and no reason for a group. */
const SMALLEST_SHARE = 0.05;
export const BOOTSTRAP_RESAMPLES = 200;

/** Subjects × layers. */
export const scoreMatrix = (scores: Float64Array[]): Matrix => transpose(fromRows(scores));

function groupCounts(scores: Matrix, { subjectGroups, k }: Options): number[] {
  if (subjectGroups !== null) return [subjectGroups];
  if (k && k[0] === k[1]) return [Math.max(2, k[0])];
  // Subjects who follow no layer, or its mirror image, may need a group beyond the layers' own.
  const apart = indices(scores.rows).filter((subject) => {
    const [lowest, highest] = extent(rowOf(scores, subject));
    return highest <= -lowest;
  });
  const most = scores.columns + +(apart.length >= SMALLEST_SHARE * scores.rows);
  return valuesOfK(null, [2, Math.max(2, most)]);
}

/** The k-means centres of the scores with the widest silhouettes, the largest group first. */
export function groupCentres(scores: Matrix, options: Options, random: Random): Matrix {
  const sample = random.subset(scores.rows, MOST_IN_SILHOUETTE);
  const distances = euclideanDistances(selectRows(scores, sample));
  const fits = groupCounts(scores, options).map((count) => {
    return kMeans(scores, Math.min(count, scores.rows), random.fork(count), {
      starts: KMEANS_STARTS,
    });
  });
  const widths = fits.map(({ labels, centres }) => {
    // A few outliers against all the rest always have the widest silhouettes.
    const sizes = labelCounts(labels, centres.rows);
    const outside = 1 - Math.max(...sizes) / labels.length;
    if (outside < SMALLEST_SHARE) return outside - 2;
    const sampled = sample.map((at) => labels[at]);
    return mean(silhouetteWidths(distances, sampled));
  });
  const { labels, centres } = fits[fits.length > 1 ? argMax(widths) : 0];
  const { clusters } = numberBySize(labels, centres.rows);
  return selectRows(
    centres,
    clusters.filter((cluster) => labels.includes(cluster)),
  );
}

/** Whether each subject was ever measured inside a layer's windows. If not, its zeros say nothing. */
export function seenInLayers(values: Matrix, layers: LayerModel[]): boolean[] {
  const rows = layers.flatMap(({ loadings }) => nonZero(loadings)).map((row) => rowOf(values, row));
  return indices(values.columns).map(
    (subject) => rows.length === 0 || rows.some((row) => !Number.isNaN(row[subject])),
  );
}

export function unseenWarnings(isSeen: boolean[]): string[] {
  const unseen = isSeen.filter((seen) => !seen).length;
  if (unseen === 0) return [];
  return [
    `Gave no group to ${counted(unseen, 'subject')} never measured inside a layer’s time windows.`,
  ];
}

/** By the nearest centre or, without centres, by the layer with the largest score. */
export function assignGroups(
  ids: string[],
  scores: Float64Array[],
  centres: Matrix | null,
  isSeen: boolean[],
): Groups {
  if (scores.length === 0)
    return groupsFromLabels(
      ids,
      ids.map(() => 1),
      1,
    );
  const points = scoreMatrix(scores);
  const labels = centres
    ? Array.from(nearestCentres(points, centres), (group, subject) =>
        isSeen[subject] ? group + 1 : 0,
      )
    : ids.map((_, subject) => {
        const sizes = rowOf(points, subject).map(Math.abs);
        return sizes.some((size) => size > 0) ? argMax(sizes) + 1 : 0;
      });
  const extra = Object.fromEntries(
    scores.map((own, at) => [`layer${at + 1}Score`, Array.from(own)]),
  );
  return { ...groupsFromLabels(ids, labels, centres?.rows ?? scores.length), extra };
}

/** The first principal component of a layer's features, with gaps at their time point's mean. */
export function eigengeneOf(input: Input, layer: Layer): Float64Array {
  const values = centreRows(selectRows(input.values, rowsOfFeaturesIn(layer, input)));
  const component = withWorkspace((space) => new Residual(space, values).startingScores(false));
  return component ?? new Float64Array(values.columns);
}

/** Groups × layers. */
export function associations(
  groups: Groups,
  eigengenes: Float64Array[],
  random: Random,
): { value: number; deviation: number }[][] {
  return indices(groups.probabilities.columns).map((group) => {
    const isMember = groups.labels.map((label) => label === group + 1);
    return eigengenes.map((eigengene) =>
      distanceCorrelation(eigengene, isMember, BOOTSTRAP_RESAMPLES, random),
    );
  });
}
