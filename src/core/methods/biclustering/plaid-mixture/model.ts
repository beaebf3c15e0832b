import { rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { addScaled, indices } from '@core/numeric/vector';

/** A sample's clusters as bits: cluster c (from 0) is bit c, and 0 is the background. */
export type Membership = number;

export interface Structure {
  k: number;
  overlapping: boolean;
  /** Each feature has its own baseline, to which clusters add. Otherwise they replace a common one. */
  ownBaselines: boolean;
  sampleEffects: boolean;
  clusterVariances: boolean;
}

/** All that is needed to place a new sample. */
export interface Clusters {
  structure: Structure;
  /** (1 + K) × features: the background's level, then each cluster's μ + β. */
  levels: Matrix;
  /** One row, or with cluster variances (1 + K) × features. */
  precisions: Matrix;
  /** The prior probability of each cluster. */
  shares: number[];
}

export interface Parameters extends Clusters {
  /** Samples × K: α, which is zero for non-members. */
  sampleEffects: Matrix;
  /** The prior probability that a feature is selected. */
  selectedShare: number;
}

/** One draw of the latent labels. */
export interface Labels {
  memberships: Int32Array;
  selected: Uint8Array;
}

export interface Observations {
  /** Samples × features, in the workspace. */
  points: Matrix;
  /** Each feature's variance about its mean, which describes it when it is not selected. */
  variances: Float64Array;
}

export const isMember = (membership: Membership, cluster: number): boolean =>
  ((membership >> cluster) & 1) === 1;

export function clustersOf(membership: Membership, k: number): number[] {
  return indices(k).filter((cluster) => isMember(membership, cluster));
}

export function allowedMemberships({ k, overlapping }: Structure): Membership[] {
  return overlapping ? indices(2 ** k) : [0, ...indices(k).map((cluster) => 1 << cluster)];
}

/** The rows of `levels` that add up to this membership's mean. */
export function levelRows({ k, ownBaselines }: Structure, membership: Membership): number[] {
  const rows = clustersOf(membership, k).map((cluster) => cluster + 1);
  return ownBaselines || membership === 0 ? [0, ...rows] : rows;
}

/** The rows of `precisions` whose mean is this membership's precision. */
export function precisionRows(
  { k, clusterVariances }: Structure,
  membership: Membership,
): number[] {
  if (!clusterVariances || membership === 0) return [0];
  return clustersOf(membership, k).map((cluster) => cluster + 1);
}

function combineRows(matrix: Matrix, rows: number[], factor: number): Float64Array {
  const total = new Float64Array(matrix.columns);
  for (const row of rows) addScaled(total, rowOf(matrix, row), factor);
  return total;
}

export function meansOf({ structure, levels }: Clusters, membership: Membership): Float64Array {
  return combineRows(levels, levelRows(structure, membership), 1);
}

export function precisionsOf(clusters: Clusters, membership: Membership): Float64Array {
  const rows = precisionRows(clusters.structure, membership);
  return combineRows(clusters.precisions, rows, 1 / rows.length);
}

/** The sum of a sample's own effects in these clusters. */
export function shiftOf(
  { sampleEffects }: Parameters,
  sample: number,
  membership: Membership,
): number {
  const { columns, values } = sampleEffects;
  let shift = 0;
  for (let cluster = 0; cluster < columns; cluster++) {
    if (isMember(membership, cluster)) shift += values[sample * columns + cluster];
  }
  return shift;
}

export function logPrior({ structure, shares }: Clusters, membership: Membership): number {
  if (structure.overlapping) {
    return shares.reduce(
      (total, share, cluster) =>
        total + Math.log(isMember(membership, cluster) ? share : 1 - share),
      0,
    );
  }
  if (membership > 0) return Math.log(shares[Math.log2(membership)]);
  return Math.log(shares.reduce((rest, share) => rest - share, 1));
}

/** BIC's price, in log-likelihood, for the parameters that selecting a feature brings. */
export function selectionPenalty({ k, clusterVariances }: Structure, samples: number): number {
  return ((clusterVariances ? 2 * k : k) / 2) * Math.log(samples);
}

export function blankParameters(structure: Structure, data: Observations): Parameters {
  const { k, clusterVariances } = structure;
  const precisions = zeros(clusterVariances ? k + 1 : 1, data.points.columns);
  const overall = data.variances.map((variance) => 1 / variance);
  for (const row of indices(precisions.rows)) rowOf(precisions, row).set(overall);
  return {
    structure,
    levels: zeros(k + 1, data.points.columns),
    precisions,
    shares: new Array<number>(k).fill(1 / (k + 1)),
    sampleEffects: zeros(data.points.rows, k),
    selectedShare: 0.5,
  };
}
