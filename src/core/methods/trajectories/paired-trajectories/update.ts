// The M-step, from sums that either kind of E-step can fill.
import { matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { newtonStep } from '@core/numeric/optimise/newton';
import { crossProduct, multiply } from '@core/numeric/products';
import { addScaled, dot, indices, sum } from '@core/numeric/vector';
import type { Entries, Scores } from './entries';
import { componentsOf, ownCovariance, type Cluster, type PeriodCurves } from './mixture';
import type { ClusterView } from './posterior';
import type { DiaryData } from './problem';

const LEAST_NOISE = 1e-6;
const LEAST_WEIGHT = 1e-6;
/** The root mean square change of a curve, on the logit or log scale. */
const LONGEST_STEP = 3;

/** By time: the gradient and curvature for the values of the mean and components there. */
class PeriodSums {
  readonly gradients: Matrix;
  readonly curvatures: Matrix;
  entries = 0;
  squares = 0;
  /** Of (1, scores): the expected products, and the part of them that is uncertainty. */
  private readonly products: Float64Array;
  private readonly doubts: Float64Array;

  constructor(
    cells: number,
    private readonly terms: number,
  ) {
    this.gradients = zeros(cells, terms);
    this.curvatures = zeros(cells, terms * terms);
    this.products = new Float64Array(terms * terms);
    this.doubts = new Float64Array(terms * terms);
  }

  add(problem: DiaryData, entries: Entries, { mean, covariance }: Scores, weight: number): void {
    const { terms, products, doubts } = this;
    const { first, from, count, slopes, curvatures } = entries;
    const { cells, values } = problem.diaries[entries.period];
    for (let row = 0; row < terms; row++) {
      for (let column = 0; column < terms; column++) {
        const doubt =
          row > 0 && column > 0
            ? covariance.values[(first + row - 1) * covariance.rows + first + column - 1]
            : 0;
        const product =
          (row > 0 ? mean[first + row - 1] : 1) * (column > 0 ? mean[first + column - 1] : 1);
        doubts[row * terms + column] = weight * doubt;
        products[row * terms + column] = weight * (product + doubt);
      }
    }
    const functions = entries.functions.values;
    const gradients = this.gradients.values;
    const totals = this.curvatures.values;
    for (let step = 0; step < count; step++) {
      const at = cells[from + step] * terms;
      const curvature = curvatures[step];
      for (let row = 0; row < terms; row++) {
        let drag = 0;
        for (let column = 1; column < terms; column++)
          drag += doubts[row * terms + column] * functions[at + column];
        gradients[at + row] += slopes[step] * products[row] - curvature * drag;
        for (let column = 0; column <= row; column++)
          totals[(at + row) * terms + column] += curvature * products[row * terms + column];
      }
    }
    this.entries += weight * count;
    if (problem.type !== 'continuous') return;
    for (let step = 0; step < count; step++)
      this.squares +=
        weight * ((values[from + step] - entries.predictors[step]) ** 2 + entries.variances[step]);
  }
}

export class ClusterSums {
  weight = 0;
  readonly scores: Float64Array;
  readonly products: Matrix;
  readonly periods: PeriodSums[];

  constructor(
    private readonly problem: DiaryData,
    private readonly view: ClusterView,
  ) {
    this.scores = new Float64Array(view.size);
    this.products = zeros(view.size, view.size);
    this.periods = view.periods.map(
      ({ functions }) => new PeriodSums(functions.rows, functions.columns),
    );
  }

  /** The view must have been evaluated last at these scores. */
  add(scores: Scores, weight: number): void {
    const { mean, covariance } = scores;
    const size = mean.length;
    this.weight += weight;
    for (let row = 0; row < size; row++) {
      this.scores[row] += weight * mean[row];
      for (let column = 0; column < size; column++)
        this.products.values[row * size + column] +=
          weight * (covariance.values[row * size + column] + mean[row] * mean[column]);
    }
    this.periods.forEach((sums, at) =>
      sums.add(this.problem, this.view.periods[at], scores, weight),
    );
  }
}

/** The expected products of (1, scores), which make the ridge blind to how components are scaled. */
function ridgeMetric(cluster: Cluster, period: PeriodCurves): Matrix {
  const own = ownCovariance(cluster, period);
  return matrixOf(period.rank + 1, period.rank + 1, (row, column) =>
    row > 0 && column > 0 ? rowOf(own, row - 1)[column - 1] : +(row === column),
  );
}

/** Half the ridge times the expected integral of a subject's squared curves. */
export function ridgePenalty({ ridge }: DiaryData, cluster: Cluster): number {
  const sizes = cluster.periods.map((period) =>
    dot(multiply(ridgeMetric(cluster, period), period.curves).values, period.curves.values),
  );
  return (ridge * sum(sizes)) / 2;
}

/** One Newton step for the mean and all components of a period together. */
function updateCurves(
  problem: DiaryData,
  basis: Matrix,
  sums: PeriodSums,
  cluster: Cluster,
  period: PeriodCurves,
): void {
  const { rows: terms, columns: splines, values } = period.curves;
  const metric = ridgeMetric(cluster, period);
  const shrinkage = multiply(metric, period.curves).values;
  const gradient = crossProduct(sums.gradients, basis).values.map(
    (value, at) => value - problem.ridge * shrinkage[at],
  );
  const information = zeros(values.length, values.length);
  const weighted = zeros(basis.rows, splines);
  for (let row = 0; row < terms; row++) {
    for (let column = 0; column <= row; column++) {
      for (let cell = 0; cell < basis.rows; cell++) {
        const curvature = sums.curvatures.values[(cell * terms + row) * terms + column];
        for (let at = cell * splines; at < (cell + 1) * splines; at++)
          weighted.values[at] = curvature * basis.values[at];
      }
      const block = crossProduct(weighted, basis);
      for (let spline = 0; spline < splines; spline++) {
        rowOf(block, spline)[spline] +=
          problem.ridge * rowOf(metric, row)[column] + (row === column ? 1e-9 : 0);
        rowOf(information, row * splines + spline).set(rowOf(block, spline), column * splines);
      }
    }
  }

  const step = { ...period.curves, values: newtonStep(information, gradient) };
  const length = Math.sqrt(dot(multiply(metric, step).values, step.values));
  const share = problem.type === 'continuous' ? 1 : Math.min(1, LONGEST_STEP / length);
  addScaled(values, step.values, share);
}

/** In place. Returns the scores' mean, which has been moved into the mean curves to speed up EM. */
export function updateCluster(
  problem: DiaryData,
  cluster: Cluster,
  sums: ClusterSums,
): Float64Array {
  cluster.logWeight[0] = Math.log(Math.max(LEAST_WEIGHT, sums.weight) / sum(problem.counts));
  if (sums.weight < LEAST_WEIGHT) return new Float64Array(sums.scores.length);
  const centre = sums.scores.map((total) => total / sums.weight);
  cluster.periods.forEach((period, at) => {
    const own = sums.periods[at];
    updateCurves(problem, problem.diaries[at].basis, own, cluster, period);
    if (problem.type === 'continuous' && own.entries > 0)
      period.logNoise[0] = Math.log(Math.max(LEAST_NOISE, own.squares / own.entries));
    for (const component of indices(period.rank)) {
      rowOf(componentsOf(period), component).forEach(
        (value, spline) =>
          (period.curves.values[spline] += centre[period.first + component] * value),
      );
    }
  });
  const { rows: size, values } = cluster.covariance;
  sums.products.values.forEach(
    (total, at) =>
      (values[at] = total / sums.weight - centre[Math.floor(at / size)] * centre[at % size]),
  );
  return centre;
}
