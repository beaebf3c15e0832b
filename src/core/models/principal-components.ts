import { singularSystem } from '../numeric/eigen';
import { matrixOf, rowOf, rowsOf, transpose, type Matrix } from '../numeric/matrix';
import { minimiseScalar } from '../numeric/optimise/scalar';
import { extent, mean, median, sumOfSquares } from '../numeric/vector';

export interface PrincipalComponents {
  /** Components × features, in unit rows. */
  axes: Matrix;
  /** Samples × components. */
  scores: Matrix;
  /** Of each component's scores, with divisor n − 1. */
  variances: Float64Array;
  totalVariance: number;
}

export function featureMeans(values: Matrix): Float64Array {
  return Float64Array.from(rowsOf(values), mean);
}

/** Turns features × samples into samples × features, less each feature's mean. */
export function centredSamples(
  values: Matrix,
  means = featureMeans(values),
  result?: Matrix,
): Matrix {
  const points = transpose(values, result);
  for (let sample = 0; sample < points.rows; sample++) {
    const cells = rowOf(points, sample);
    for (let at = 0; at < cells.length; at++) cells[at] -= means[at];
  }
  return points;
}

/** At most `count` components of centred samples × features, and only those with any variance. */
export function principalComponents(centred: Matrix, count = Infinity): PrincipalComponents {
  const { values, left, right } = singularSystem(centred, count);
  const degrees = centred.rows - 1;
  return {
    axes: right,
    scores: matrixOf(centred.rows, values.length, (sample, component) => {
      return left.values[component * left.columns + sample] * values[component];
    }),
    variances: values.map((value) => value ** 2 / degrees),
    totalVariance: sumOfSquares(centred.values) / degrees,
  };
}

/** How many of all the components stand above the noise: Gavish and Donoho's (2014) threshold. */
export function componentsAboveNoise({ axes, scores, variances }: PrincipalComponents): number {
  const aspect = Math.min(scores.rows, axes.columns) / Math.max(scores.rows, axes.columns);
  const factor = 0.56 * aspect ** 3 - 0.95 * aspect ** 2 + 1.82 * aspect + 1.43;
  const threshold = factor ** 2 * median(variances);
  return variances.filter((variance) => variance > threshold).length;
}

const EDGE_MARGIN = 1.05;

/**
 * The largest variance that a component would have if the features were unrelated: parallel analysis
 * with the Marchenko–Pastur edge in place of permutations (Dobriban and Owen, 2019).
 */
export function chanceVariance(centred: Matrix): number {
  const degrees = centred.rows - 1;
  const variances = new Float64Array(centred.columns);
  for (let sample = 0; sample < centred.rows; sample++) {
    const cells = rowOf(centred, sample);
    for (let at = 0; at < cells.length; at++) variances[at] += cells[at] ** 2 / degrees;
  }
  const largest = extent(variances)[1];
  const edgeAt = (share: number) => {
    let total = 0;
    for (const variance of variances) total += variance / (1 - (share * variance) / largest);
    return largest / share + total / degrees;
  };
  return EDGE_MARGIN * edgeAt(minimiseScalar(edgeAt, 0, 1, 1e-5));
}
