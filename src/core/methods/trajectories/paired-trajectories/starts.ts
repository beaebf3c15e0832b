import { kMeans } from '@core/models/kmeans';
import { symmetricEigen } from '@core/numeric/eigen';
import { hardMemberships } from '@core/numeric/labels';
import {
  addToDiagonal,
  asRow,
  columnOf,
  columnsOf,
  fromRows,
  matrixOf,
  rowOf,
  scaleRows,
  selectRows,
  type Matrix,
} from '@core/numeric/matrix';
import { newtonStep } from '@core/numeric/optimise/newton';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { logistic } from '@core/numeric/special';
import { addScaled, dot, indices, sum } from '@core/numeric/vector';
import { clusterLength, clustersOf, componentsOf, type Mixture, type Shape } from './mixture';
import type { Diary, DiaryData } from './problem';

const SMOOTHING_STEPS = 6;
/** The prior precision of each spline coefficient of a subject's own curve, about the common curve. */
const SHRINKAGE = 1;
const LEADING_DIRECTIONS = 6;

/** A ridge regression on the splines, shrunk towards `centre`; `rows` of the basis go with `values`. */
function smoothCurve(
  { type, offset }: DiaryData,
  rows: Matrix,
  values: Float64Array,
  centre: Float64Array,
): Float64Array {
  let curve = centre;
  for (
    let step = 0;
    step < (type === 'continuous' ? 1 : SMOOTHING_STEPS) && rows.rows > 0;
    step++
  ) {
    const predictors = multiplyByTransposed(rows, fromRows([curve])).values;
    const means = predictors.map((value) =>
      type === 'continuous' ? value : type === 'count' ? Math.exp(offset + value) : logistic(value),
    );
    const weights = means.map((mean) =>
      type === 'continuous' ? 1 : type === 'count' ? mean : mean * (1 - mean),
    );
    const information = addToDiagonal(crossProduct(scaleRows(rows, weights), rows), SHRINKAGE);
    const residuals = asRow(values.map((value, at) => value - means[at]));
    const gradient = multiply(residuals, rows).values.map(
      (value, at) => value - SHRINKAGE * (curve[at] - centre[at]),
    );
    const change = newtonStep(information, gradient, type === 'continuous' ? Infinity : 1.5);
    curve = addScaled(change, curve, 1);
  }
  return curve;
}

/** subjects × splines: each subject's smoothed curve on the link scale. */
export function smoothedCurves(
  problem: DiaryData,
  { basis, cells, values, offsets }: Diary,
): Matrix {
  const common = smoothCurve(
    problem,
    selectRows(basis, cells),
    values,
    new Float64Array(basis.columns),
  );
  return fromRows(
    indices(problem.counts.length).map((subject) => {
      const [from, to] = [offsets[subject], offsets[subject + 1]];
      return smoothCurve(
        problem,
        selectRows(basis, cells.subarray(from, to)),
        values.subarray(from, to),
        common,
      );
    }),
  );
}

function weightedComponents(points: Matrix, weights: Float64Array) {
  const total = sum(weights) || 1;
  const centre = columnsOf(points).map((column) => dot(column, weights) / total);
  const centred = matrixOf(
    points.rows,
    points.columns,
    (row, column) =>
      Math.sqrt(weights[row] / total) *
      (points.values[row * points.columns + column] - centre[column]),
  );
  return { centre, ...symmetricEigen(crossProduct(centred, centred)) };
}

/** Each cluster's mean and principal components of the smoothed curves; `weights` is subjects × clusters. */
export function mixtureFrom(smoothed: Matrix[], weights: Matrix, shape: Shape): Mixture {
  const mixture = { shape, point: new Float64Array(shape.k * clusterLength(shape)) };
  clustersOf(mixture).forEach(({ logWeight, covariance, periods }, cluster) => {
    const own = columnOf(weights, cluster);
    logWeight[0] = Math.log((sum(own) + 0.5) / own.length);
    addToDiagonal(covariance, 1);
    periods.forEach((period, at) => {
      const { centre, values, vectors } = weightedComponents(smoothed[at], own);
      period.curves.values.set(centre);
      for (const component of indices(period.rank)) {
        const deviation = Math.sqrt(Math.max(0.01, values[component]));
        rowOf(componentsOf(period), component).set(
          rowOf(vectors, component).map((value) => deviation * value),
        );
      }
    });
  });
  return mixture;
}

/**
 * k-means on the smoothed curves. Subjects' own levels often outweigh what parts the clusters, so
 * all but the first start give the leading directions random weights.
 */
export function partition(smoothed: Matrix[], k: number, start: number, random: Random): Matrix {
  let points = fromRows(
    indices(smoothed[0].rows).map((subject) =>
      smoothed.flatMap((curves) => [...rowOf(curves, subject)]),
    ),
  );
  if (start > 0) {
    const { values, vectors } = weightedComponents(points, new Float64Array(points.rows).fill(1));
    const directions = indices(Math.min(LEADING_DIRECTIONS, points.columns)).map((at) => {
      const weight = Math.exp(random.normal(0, 0.5)) / Math.max(1e-12, values[at]) ** 0.25;
      return rowOf(vectors, at).map((value) => weight * value);
    });
    points = multiplyByTransposed(points, fromRows(directions));
  }
  return hardMemberships(kMeans(points, k, random, { starts: 3 }).labels, k);
}
