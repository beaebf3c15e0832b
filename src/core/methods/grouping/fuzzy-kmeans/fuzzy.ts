import { columnTotals, mapMatrix, zeros, type Matrix } from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import { crossProduct } from '@core/numeric/products';
import { sumOfSquares } from '@core/numeric/vector';

/** Its objective is minus the weighted sum of squares, as a share of the total sum of squares. */
export interface FuzzyRun extends Climb {
  /** Clusters × dimensions. */
  centres: Matrix;
  /** Samples × clusters. */
  memberships: Matrix;
  squares: number;
}

/** Keeps a sample that sits on a centre from dividing by zero. */
const CLOSEST = 1e-300;

/** The best memberships for these centres, their powers, and the weighted sum of squares. */
export function gradeSamples(
  points: Matrix,
  centres: Matrix,
  fuzzifier: number,
): { memberships: Matrix; powers: Matrix; squares: number } {
  const { rows, columns, values } = points;
  const k = centres.rows;
  const [memberships, powers] = [zeros(rows, k), zeros(rows, k)];
  const [distances, shares] = [new Float64Array(k), new Float64Array(k)];
  const exponent = 1 / (fuzzifier - 1);
  let squares = 0;
  for (let row = 0; row < rows; row++) {
    let nearest = Infinity;
    for (let cluster = 0; cluster < k; cluster++) {
      let squared = CLOSEST;
      for (let at = 0; at < columns; at++) {
        squared += (values[row * columns + at] - centres.values[cluster * columns + at]) ** 2;
      }
      distances[cluster] = squared;
      nearest = Math.min(nearest, squared);
    }
    let total = 0;
    for (let cluster = 0; cluster < k; cluster++) {
      const ratio = nearest / distances[cluster];
      total += shares[cluster] = exponent === 1 ? ratio : ratio ** exponent;
    }
    for (let cluster = 0; cluster < k; cluster++) {
      const membership = shares[cluster] / total;
      const power = exponent === 1 ? membership * membership : membership ** fuzzifier;
      memberships.values[row * k + cluster] = membership;
      powers.values[row * k + cluster] = power;
      squares += power * distances[cluster];
    }
  }
  return { memberships, powers, squares };
}

function weightedCentres(points: Matrix, weights: Matrix): Matrix {
  const totals = columnTotals(weights);
  return mapMatrix(
    crossProduct(weights, points),
    (sum, at) => sum / totals[Math.floor(at / points.columns)],
  );
}

/** From weights that are samples × clusters, for centred points. */
export function fuzzyKMeans(
  points: Matrix,
  start: Matrix,
  { fuzzifier, iterations }: { fuzzifier: number; iterations: number },
  relativeTolerance: number,
): FuzzyRun {
  const total = sumOfSquares(points.values);
  let graded = { memberships: start, powers: start, squares: total };
  let centres = zeros(start.columns, points.columns);
  const step = () => {
    centres = weightedCentres(points, graded.powers);
    graded = gradeSamples(points, centres, fuzzifier);
    return -graded.squares / total;
  };
  const climb = iterate(step, { maxIterations: iterations, relativeTolerance });
  return { ...climb, centres, memberships: graded.memberships, squares: graded.squares };
}
