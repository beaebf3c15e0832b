// The graphical lasso of Friedman, Hastie and Tibshirani (2008), with an unpenalised diagonal.
import { choleskyInverse, factorOf, logDeterminant } from '../numeric/cholesky';
import { copyMatrix, matrixOf, rowOf, submatrix, zeros, type Matrix } from '../numeric/matrix';
import { dot, indices, softThreshold, sum } from '../numeric/vector';

/** A sparse, positive definite inverse covariance. */
export interface Precision {
  diagonal: Float64Array;
  /** The cells off the diagonal that are not zero, each pair once. */
  links: { first: number; second: number; value: number }[];
  logDeterminant: number;
}

const MOST_SWEEPS = 200;
const MOST_PASSES = 1000;
const TOLERANCE = 1e-6;

export function diagonalPrecision(variances: Float64Array): Precision {
  const diagonal = variances.map((variance) => 1 / variance);
  return { diagonal, links: [], logDeterminant: sum(diagonal.map(Math.log)) };
}

/** The solution never links two sets of variables unless a covariance between them exceeds the penalty. */
function components({ rows: size, values }: Matrix, penalty: number): number[][] {
  const seen = new Uint8Array(size);
  const found: number[][] = [];
  for (let first = 0; first < size; first++) {
    if (seen[first]) continue;
    seen[first] = 1;
    const component = [first];
    for (const member of component) {
      for (let other = first + 1; other < size; other++) {
        if (seen[other] || Math.abs(values[member * size + other]) <= penalty) continue;
        seen[other] = 1;
        component.push(other);
      }
    }
    found.push(component);
  }
  return found;
}

/** Updates `slopes`, the lasso of one variable on the others, and returns the covariances that they imply. */
function regressOnOthers(
  estimate: Matrix,
  target: Float64Array,
  variable: number,
  slopes: Float64Array,
  penalty: number,
): Float64Array {
  const { rows: size, values } = estimate;
  const implied = new Float64Array(size);
  const move = (other: number, change: number) => {
    for (let at = 0; at < size; at++) implied[at] += change * values[other * size + at];
  };
  slopes.forEach((slope, other) => slope !== 0 && move(other, slope));
  for (let pass = 0, largest = Infinity; pass < MOST_PASSES && largest > TOLERANCE; pass++) {
    largest = 0;
    for (let other = 0; other < size; other++) {
      if (other === variable) continue;
      const variance = values[other * size + other];
      const rest = target[other] - implied[other] + variance * slopes[other];
      const next = softThreshold(rest, penalty) / variance;
      const change = next - slopes[other];
      if (change === 0) continue;
      slopes[other] = next;
      move(other, change);
      largest = Math.max(largest, Math.abs(change) * variance);
    }
  }
  return implied;
}

function solveComponent(covariance: Matrix, penalty: number): Matrix {
  const size = covariance.rows;
  const estimate = copyMatrix(covariance);
  const slopes = zeros(size, size);
  for (let sweep = 0, largest = Infinity; sweep < MOST_SWEEPS && largest > TOLERANCE; sweep++) {
    largest = 0;
    for (let variable = 0; variable < size; variable++) {
      const implied = regressOnOthers(
        estimate,
        rowOf(covariance, variable),
        variable,
        rowOf(slopes, variable),
        penalty,
      );
      for (let other = 0; other < size; other++) {
        if (other === variable) continue;
        largest = Math.max(
          largest,
          Math.abs(implied[other] - estimate.values[variable * size + other]),
        );
        estimate.values[variable * size + other] = estimate.values[other * size + variable] =
          implied[other];
      }
    }
  }
  const diagonal = indices(size).map(
    (at) => 1 / (estimate.values[at * size + at] - dot(rowOf(estimate, at), rowOf(slopes, at))),
  );
  const cell = (row: number, column: number) => -diagonal[row] * slopes.values[row * size + column];
  return matrixOf(size, size, (row, column) =>
    row === column ? diagonal[row] : (cell(row, column) + cell(column, row)) / 2,
  );
}

/** Maximises ln|Ω| − tr(SΩ) − penalty · Σ|Ωᵢⱼ| (i ≠ j), for a positive definite S of about unit scale. */
export function graphicalLasso(covariance: Matrix, penalty: number): Precision {
  const precision: Precision = {
    diagonal: new Float64Array(covariance.rows),
    links: [],
    logDeterminant: 0,
  };
  for (const members of components(covariance, penalty)) {
    if (members.length === 1) {
      const variance = covariance.values[members[0] * (covariance.rows + 1)];
      precision.diagonal[members[0]] = 1 / variance;
      precision.logDeterminant -= Math.log(variance);
      continue;
    }
    const block = submatrix(covariance, members);
    const solved = penalty > 0 ? solveComponent(block, penalty) : choleskyInverse(factorOf(block));
    precision.logDeterminant += logDeterminant(factorOf(solved));
    members.forEach((first, row) => {
      const cells = rowOf(solved, row);
      precision.diagonal[first] = cells[row];
      for (let column = 0; column < row; column++) {
        if (cells[column] !== 0)
          precision.links.push({ first, second: members[column], value: cells[column] });
      }
    });
  }
  return precision;
}
