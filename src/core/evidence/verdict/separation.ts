import type { Bicluster, Fit, Scored } from '../../analysis/results';
import type { FeatureMatrix } from '../../data/dataset';
import { cholesky, logDeterminant } from '../../numeric/cholesky';
import { matrixOf, rowOf, selectColumns, selectRows, type Matrix } from '../../numeric/matrix';
import { multiplyByTransposed } from '../../numeric/products';
import { indices, mean, median, sum } from '../../numeric/vector';
import { balanceRows, centreRows, leadingComponents } from '../../models/feature-rows';
import { valleyBetween, type Valley } from '../../models/valley';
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

const FEW_VALUES = 10;
const MANY_FEATURES = 20;

/** A handful of measurements that were merely rounded, such as glucose and age, are not counts. */
export function looksLikeCounts(values: Matrix): boolean {
  if (values.values.some((value) => value < 0 || value % 1 > 0)) return false;
  if (values.rows > MANY_FEATURES) return true;
  return median(indices(values.rows).map((row) => new Set(rowOf(values, row)).size)) <= FEW_VALUES;
}

/** Counts are compared on the log scale, or the few largest would decide the separation. */
export function asMeasured(
  matrix: FeatureMatrix,
  areCounts = looksLikeCounts(matrix.values),
): FeatureMatrix {
  if (!areCounts) return matrix;
  return { ...matrix, values: { ...matrix.values, values: matrix.values.values.map(Math.log1p) } };
}

/** The features that a fit selected, or all of them. */
export function selectedRows(matrix: FeatureMatrix, features: Scored[] = []): Matrix {
  const ids = features.map((feature) => feature.id);
  const selected = positionsOf(ids, matrix.featureIds).filter((row) => row >= 0);
  return selected.length > 0 ? selectRows(matrix.values, selected) : matrix.values;
}

/** How many principal components the groups are compared in. */
export function componentCount({ values }: FeatureMatrix, groups: number): number {
  const affordable = Math.min(MOST_COMPONENTS, Math.floor(values.columns / SAMPLES_PER_COMPONENT));
  return Math.max(groups - 1, affordable, 2);
}

export function groupSeparation(matrix: FeatureMatrix, { groups, features }: Fit): number {
  if (!groups) return NO_SEPARATION;
  const count = componentCount(matrix, groups.probabilities.columns);
  const labels = positionsOf(matrix.sampleIds, groups.ids).map((at) => groups.labels[at] ?? 0);
  return separation(leadingComponents(balanceRows(selectedRows(matrix, features)), count), labels);
}

/**
 * How far each sample leans towards a bicluster; null when too few are in it or out of it. Each is scored with feature weights
 * learnt from the other samples, because features picked to suit a few samples would set those
 * samples apart even in noise. Cubing the weights lets a few features count among thousands.
 */
function biclusterScores(standardised: Matrix, sampleIds: string[], bicluster: Bicluster) {
  const memberIds = new Set(bicluster.samples.map((sample) => sample.id));
  const isMember = sampleIds.map((id) => memberIds.has(id));
  const inside = indices(sampleIds.length).filter((sample) => isMember[sample]);
  const outside = indices(sampleIds.length).filter((sample) => !isMember[sample]);
  if (Math.min(inside.length, outside.length) < SMALLEST_GROUP) return null;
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
  const of = (samples: number[]) => samples.map((sample) => scores.values[sample]);
  return { scores, isMember, inside: of(inside), outside: of(outside) };
}

export function biclusterSeparation(...given: Parameters<typeof biclusterScores>): number {
  const scored = biclusterScores(...given);
  if (!scored || mean(scored.inside) <= mean(scored.outside)) return NO_SEPARATION;
  return separation(
    scored.scores,
    scored.isMember.map((member) => (member ? 2 : 1)),
  );
}

/** Between a bicluster's samples and the rest. */
export function biclusterValley(...given: Parameters<typeof biclusterScores>): Valley {
  const { inside = [], outside = [] } = biclusterScores(...given) ?? {};
  const [from, to] = [median(outside), median(inside)];
  return valleyBetween(
    [...inside, ...outside].map((score) => ({ position: (score - from) / (to - from), weight: 1 })),
  );
}
