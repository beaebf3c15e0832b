import type { Bicluster, Fit, Groups, Scored } from '../../analysis/results';
import type { FeatureMatrix } from '../../data/dataset';
import { cholesky, logDeterminant } from '../../numeric/cholesky';
import { matrixOf, rowOf, selectColumns, selectRows, type Matrix } from '../../numeric/matrix';
import { multiplyByTransposed } from '../../numeric/products';
import { indices, mean, sum } from '../../numeric/vector';
import { balanceRows, centreRows, leadingComponents } from '../../models/feature-rows';
import { positionsOf } from '../features';

/** Below any separation that a real split can have. */
export const NO_SEPARATION = -Infinity;
export const SMALLEST_GROUP = 3;

const MOST_COMPONENTS = 10;
const SAMPLES_PER_COMPONENT = 10;
/** Keeps the score finite when a feature is constant within groups. */
const RIDGE = 1e-4;

/** The positions that share each label, for the labels above 0 that occur. */
export function membersByLabel(labels: ArrayLike<number>): number[][] {
  const members: number[][] = [];
  for (let at = 0; at < labels.length; at++)
    if (labels[at] > 0) (members[labels[at]] ??= []).push(at);
  return members.filter(Boolean);
}

/**
 * The gain per sample in classification log-likelihood of groups with one shared covariance over a
 * single Gaussian; `scores` is dimensions × samples. Paying for the labels makes it about 0 for any
 * cut of an even gradient, negative for a cut of a Gaussian, and positive only across a gap, even
 * between groups of very different sizes.
 */
export function separation(scores: Matrix, labels: ArrayLike<number>): number {
  const groups = membersByLabel(labels);
  if (groups.length < 2 || scores.rows === 0) return NO_SEPARATION;
  const scatter = (samples: number[]) => {
    const centred = centreRows(selectColumns(scores, samples));
    return multiplyByTransposed(centred, centred);
  };
  const assigned = groups.flat();
  const total = scatter(assigned);
  const parts = groups.map(scatter);
  const within = {
    ...total,
    values: total.values.map(
      (value, at) => RIDGE * value + sum(parts.map((part) => part.values[at])),
    ),
  };
  const [totalFactor, withinFactor] = [cholesky(total), cholesky(within)];
  if (!totalFactor || !withinFactor) return NO_SEPARATION;
  const shares = groups.map((members) => members.length / assigned.length);
  const entropy = -sum(shares.map((share) => share * Math.log(share)));
  return (logDeterminant(totalFactor) - logDeterminant(withinFactor)) / 2 - entropy;
}

/** The leading principal components of the selected features, or of all, with each sample's label. */
function labelledComponents(matrix: FeatureMatrix, groups: Groups, features?: Scored[]) {
  const selectedIds = (features ?? []).map((feature) => feature.id);
  const selected = positionsOf(selectedIds, matrix.featureIds).filter((row) => row >= 0);
  const values = selected.length > 0 ? selectRows(matrix.values, selected) : matrix.values;
  const affordable = Math.min(MOST_COMPONENTS, Math.floor(values.columns / SAMPLES_PER_COMPONENT));
  const count = Math.max(groups.probabilities.columns - 1, affordable, 2);
  const labels = positionsOf(matrix.sampleIds, groups.ids).map((at) => groups.labels[at] ?? 0);
  return { scores: leadingComponents(balanceRows(values), count), labels };
}

export function groupSeparation(matrix: FeatureMatrix, { groups, features }: Fit): number {
  if (!groups) return NO_SEPARATION;
  const { scores, labels } = labelledComponents(matrix, groups, features);
  return separation(scores, labels);
}

/** One real gap lets a whole result beat chance, so these are the pairs that have none of their own. */
export function touchingPairs(matrix: FeatureMatrix, { groups, features }: Fit): number[][] {
  if (!groups) return [];
  const { scores, labels } = labelledComponents(matrix, groups, features);
  const occupied = membersByLabel(labels).map(([member]) => labels[member]);
  return occupied
    .flatMap((first, at) => occupied.slice(at + 1).map((second) => [first, second]))
    .filter((pair) => {
      const own = labels.map((label) => (pair.includes(label) ? label : 0));
      const value = separation(scores, own);
      return Number.isFinite(value) && value < 0;
    });
}

/**
 * How far a bicluster's samples stand from the rest. Each sample is scored with feature weights
 * learnt from the other samples, because features picked to suit a few samples would set those
 * samples apart even in noise. Cubing the weights lets a few features count among thousands.
 */
export function biclusterSeparation(
  standardised: Matrix,
  sampleIds: string[],
  bicluster: Bicluster,
): number {
  const memberIds = new Set(bicluster.samples.map((sample) => sample.id));
  const isMember = sampleIds.map((id) => memberIds.has(id));
  const inside = indices(sampleIds.length).filter((sample) => isMember[sample]);
  const outside = indices(sampleIds.length).filter((sample) => !isMember[sample]);
  if (Math.min(inside.length, outside.length) < SMALLEST_GROUP) return NO_SEPARATION;
  const weighted = new Float64Array(sampleIds.length);
  const squares = new Float64Array(sampleIds.length);
  for (let row = 0; row < standardised.rows; row++) {
    const cells = rowOf(standardised, row);
    let total = 0;
    for (const sample of inside) total += cells[sample];
    for (let sample = 0; sample < cells.length; sample++) {
      // A row sums to zero, so the other samples total −total.
      const value = cells[sample];
      const contrast = isMember[sample]
        ? (total - value) / (inside.length - 1) + total / outside.length
        : total / inside.length + (total + value) / (outside.length - 1);
      const weight = contrast * contrast * contrast;
      weighted[sample] += weight * value;
      squares[sample] += weight * weight;
    }
  }
  const scores = matrixOf(
    1,
    sampleIds.length,
    (_, at) => weighted[at] / Math.sqrt(squares[at]) || 0,
  );
  const level = (samples: number[]) => mean(samples.map((sample) => scores.values[sample]));
  if (level(inside) <= level(outside)) return NO_SEPARATION;
  return separation(
    scores,
    isMember.map((member) => (member ? 2 : 1)),
  );
}
