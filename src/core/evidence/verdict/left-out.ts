// Gives groups to the subjects that a refit never saw.
import type { Method } from '../../analysis/method';
import type { Fit, Groups } from '../../analysis/results';
import { selectSamples, type Dataset, type MatrixData } from '../../data/dataset';
import type { OptionValues } from '../../data/options';
import { balanceRows } from '../../models/feature-rows';
import { clusterMeans, nearestCentres } from '../../models/kmeans';
import { squaredDistances } from '../../numeric/distances';
import { rowsOf, selectRows, transpose, zeros } from '../../numeric/matrix';
import { argMin, indices, mean } from '../../numeric/vector';
import { positionsOf } from '../features';
import { unlessRefused } from '../refit';
import { selectedRows } from './separation';

export type Placement = Pick<Groups, 'ids' | 'labels'>;

/** Groups that curve, or differ in spread, are not where their centres say. */
const CENTRES_SUFFICE = 0.9;

/** By the nearest centre, or by the nearest sample where that reproduces the groups better. */
function classify({ matrix }: MatrixData, fit: Fit, groups: Groups, ids: string[]): number[] {
  const all = transpose(balanceRows(selectedRows(matrix, fit.features)));
  const pointsOf = (some: string[]) => selectRows(all, positionsOf(some, matrix.sampleIds));
  const assigned = indices(groups.ids.length).filter((at) => groups.labels[at] > 0);
  const occupied = [...new Set(assigned.map((at) => groups.labels[at]))];
  if (occupied.length === 0) return ids.map(() => 0);
  const known = Int32Array.from(assigned, (at) => occupied.indexOf(groups.labels[at]));
  const [seen, unseen] = [pointsOf(assigned.map((at) => groups.ids[at])), pointsOf(ids)];
  const shareRight = (placed: ArrayLike<number>) =>
    mean(known.map((own, at) => +(placed[at] === own)));
  const centres = clusterMeans(seen, known, zeros(occupied.length, all.columns));
  const byCentre = shareRight(nearestCentres(seen, centres));
  if (byCentre < CENTRES_SUFFICE) {
    const nearestOther = rowsOf(squaredDistances(seen)).map((row, at) =>
      argMin(row.with(at, Infinity)),
    );
    if (shareRight(nearestOther.map((other) => known[other])) > byCentre)
      return rowsOf(squaredDistances(unseen, seen)).map((row) => occupied[known[argMin(row)]]);
  }
  return Array.from(nearestCentres(unseen, centres), (cluster) => occupied[cluster]);
}

/**
 * By the method's own `predict`, and for a matrix otherwise by a classifier. `data` holds everyone.
 * Undefined when there is neither.
 */
export async function placeLeftOut(
  method: Method,
  options: OptionValues,
  fit: Fit,
  data: Dataset,
  ids: string[],
): Promise<Placement | undefined> {
  if (!fit.groups) return undefined;
  const ofSamples = data.shape === 'matrix' && method.checks.kind === 'gaussian-null' ? data : null;
  const given = ofSamples
    ? selectSamples(ofSamples, positionsOf(ids, ofSamples.matrix.sampleIds))
    : data;
  const predicted = await unlessRefused(() => method.predict?.(fit.model, given, options).groups);
  const places = positionsOf(ids, predicted?.ids ?? []);
  if (predicted && places.some((at) => at >= 0))
    return { ids, labels: places.map((at) => predicted.labels[at] ?? 0) };
  return ofSamples ? { ids, labels: classify(ofSamples, fit, fit.groups, ids) } : undefined;
}
