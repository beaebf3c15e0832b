import { solvePositive } from '../../numeric/cholesky';
import { copyMatrix, lowerCells, zeros, type Matrix } from '../../numeric/matrix';
import { backtrack } from '../../numeric/optimise/newton';
import { indices } from '../../numeric/vector';
import { Covariance, effectDeviation, SMALLEST_RESIDUAL, type Variances } from './covariance';
import { weightedDot, type Members } from './design';

export interface VariancePenalty {
  /** λ‖β‖² of a ridge penalty, which enters the loss divided by 2σ². */
  ridge?: number;
  /** The penalty on a term's random-effect deviation, and its derivative. */
  onDeviation?(term: number, deviation: number): { value: number; slope: number };
}

export interface VarianceProblem {
  residuals: Float64Array;
  members: Members;
  penalty: VariancePenalty;
}

export interface VarianceState {
  covariance: Covariance;
  /** The penalty minus the weighted log-likelihood. */
  loss: number;
}

const MOST_HALVINGS = 12;
const DAMPING = 1e-7;

export function varianceState(covariance: Covariance, problem: VarianceProblem): VarianceState {
  const { residuals, members, penalty } = problem;
  const { variances } = covariance;
  let loss = (penalty.ridge ?? 0) / (2 * variances.residual);
  variances.effects.forEach((term, effect) => {
    loss += penalty.onDeviation?.(term, effectDeviation(variances, effect)).value ?? 0;
  });
  return { covariance, loss: loss - covariance.logLikelihood(residuals, members) };
}

/** Writes ZᵀV⁻¹Z of one subject. */
function effectInformation(
  covariance: Covariance,
  subject: number,
  along: Float64Array,
  target: Float64Array,
) {
  const { design, loadings } = covariance;
  const { effects, residual } = covariance.variances;
  const { columns, values } = design.terms;
  const size = effects.length;
  for (let at = 0; at < size * size; at++) along[at] = target[at] = 0;
  for (let visit = design.offsets[subject]; visit < design.offsets[subject + 1]; visit++) {
    for (let row = 0; row < size; row++) {
      const cell = values[visit * columns + effects[row]];
      for (let at = 0; at < size; at++) {
        along[row * size + at] += cell * loadings[visit * size + at];
        target[row * size + at] += cell * values[visit * columns + effects[at]];
      }
    }
  }
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = target[row * size + column];
      for (let at = 0; at < size; at++) rest -= along[row * size + at] * along[column * size + at];
      target[row * size + column] = target[column * size + row] = rest / residual;
    }
  }
}

/** Writes Zᵀv of one subject. */
function effectProducts(
  covariance: Covariance,
  subject: number,
  vector: Float64Array,
  target: Float64Array,
) {
  const { offsets, terms } = covariance.design;
  const { effects } = covariance.variances;
  for (let effect = 0; effect < effects.length; effect++) {
    let total = 0;
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
      total += terms.values[visit * terms.columns + effects[effect]] * vector[visit];
    }
    target[effect] = total;
  }
}

/** Writes, for each cell of Λ in turn, the change that it makes to ΛΛᵀ times `score`. */
function scoreChanges(factor: Matrix, score: Float64Array, target: Float64Array): void {
  const { rows: size, values } = factor;
  for (let column = 0; column < size; column++) {
    let projected = 0;
    for (let at = column; at < size; at++) projected += values[at * size + column] * score[at];
    for (let row = column; row < size; row++) {
      const start = ((row * (row + 1)) / 2 + column) * size;
      for (let at = 0; at < size; at++)
        target[start + at] = values[at * size + column] * score[row];
      target[start + row] += projected;
    }
  }
}

/**
 * The loss's slopes in ΛΛᵀ and σ², and the lower half of the average information for Λ's cells
 * followed by σ²: ½ Σ w (V′α)ᵀV⁻¹(V′α), where α = V⁻¹r.
 */
function derivatives(covariance: Covariance, { residuals, members }: VarianceProblem) {
  const { design, variances } = covariance;
  const size = variances.effects.length;
  const cells = (size * (size + 1)) / 2;
  const once = covariance.solve(residuals);
  const twice = covariance.solve(once);
  const information = zeros(cells + 1, cells + 1);
  const total = information.values;
  const [slopes, own, scratch] = indices(3).map(() => new Float64Array(size * size));
  const [score, second, image] = indices(3).map(() => new Float64Array(size));
  const changes = new Float64Array(cells * size);
  let residualSlope = -weightedDot(design, members, once, once) / 2;
  total[total.length - 1] = weightedDot(design, members, once, twice) / 2;
  for (const subject of members.subjects) {
    const half = members.weights[subject] / 2;
    for (let visit = design.offsets[subject]; visit < design.offsets[subject + 1]; visit++) {
      residualSlope += half * covariance.precisionAt(visit);
    }
    effectInformation(covariance, subject, scratch, own);
    effectProducts(covariance, subject, once, score);
    effectProducts(covariance, subject, twice, second);
    scoreChanges(variances.factor, score, changes);
    for (let row = 0; row < size; row++) {
      for (let at = 0; at < size; at++) {
        slopes[row * size + at] += half * (own[row * size + at] - score[row] * score[at]);
      }
    }
    for (let cell = 0; cell < cells; cell++) {
      for (let row = 0; row < size; row++) {
        let entry = 0;
        for (let at = 0; at < size; at++) entry += own[row * size + at] * changes[cell * size + at];
        image[row] = half * entry;
        total[cells * (cells + 1) + cell] += half * second[row] * changes[cell * size + row];
      }
      for (let other = 0; other <= cell; other++) {
        let entry = 0;
        for (let at = 0; at < size; at++) entry += image[at] * changes[other * size + at];
        total[cell * (cells + 1) + other] += entry;
      }
    }
  }
  return { slopes, residualSlope, information };
}

/** σ² is the floor plus a square, so that, like Λ's cells, its parameter is smooth at the boundary. */
const residualRoot = ({ residual }: Variances) =>
  Math.sqrt(Math.max(0, residual - SMALLEST_RESIDUAL));

function newtonDirection(covariance: Covariance, problem: VarianceProblem): Float64Array | null {
  const { variances } = covariance;
  const { effects, factor, residual } = variances;
  const { slopes, residualSlope, information } = derivatives(covariance, problem);
  const size = effects.length;
  const cells = lowerCells(size);
  const width = cells.length + 1;
  const ridge = problem.penalty.ridge ?? 0;
  const root = residualRoot(variances);
  const slopeInResidual = residualSlope - ridge / (2 * residual ** 2);
  const gradient = new Float64Array(width);
  // The curvature that comes from taking square roots; it decides the step near a boundary.
  const bend = zeros(width, width);
  gradient[cells.length] = 2 * root * slopeInResidual;
  bend.values[width * width - 1] = 2 * slopeInResidual;
  information.values[width * width - 1] += ridge / (2 * residual ** 3);
  information.values[width * width - 1] *= 4 * root * root;
  cells.forEach(({ row, column }, cell) => {
    const deviation = effectDeviation(variances, row) || Infinity;
    const pull = (problem.penalty.onDeviation?.(effects[row], deviation).slope ?? 0) / deviation;
    const value = factor.values[row * size + column];
    gradient[cell] = pull * value;
    for (let at = 0; at < size; at++) {
      gradient[cell] += 2 * slopes[row * size + at] * factor.values[at * size + column];
    }
    information.values[cells.length * width + cell] *= 2 * root;
    cells.forEach((other, at) => {
      if (other.column === column)
        bend.values[cell * width + at] = 2 * slopes[row * size + other.row];
      if (other.row !== row) return;
      const alignment = (value * factor.values[row * size + other.column]) / deviation ** 2;
      information.values[cell * width + at] += pull * (Number(at === cell) - alignment);
    });
  });
  const solveWith = (extra: (at: number, onDiagonal: boolean) => number) => {
    const values = information.values.map((value, at) => {
      const onDiagonal = at % (width + 1) === 0;
      return value + extra(at, onDiagonal) + (onDiagonal ? DAMPING * (1 + value) : 0);
    });
    return solvePositive({ ...information, values }, gradient);
  };
  return (
    solveWith((at) => bend.values[at]) ??
    solveWith((at, onDiagonal) => (onDiagonal ? Math.abs(bend.values[at]) : 0))
  );
}

/** One Newton step on Λ and σ² for fixed coefficients, halved until it lowers the loss. */
export function improveVariances(state: VarianceState, problem: VarianceProblem): VarianceState {
  const { design, variances, subjects } = state.covariance;
  const direction = newtonDirection(state.covariance, problem);
  if (!direction) return state;
  const cells = lowerCells(variances.effects.length);
  const attempt = (step: number) => {
    const factor = copyMatrix(variances.factor);
    cells.forEach(({ row, column }, cell) => {
      factor.values[row * factor.rows + column] -= step * direction[cell];
    });
    const residual =
      SMALLEST_RESIDUAL + (residualRoot(variances) - step * direction[cells.length]) ** 2;
    const moved = new Covariance(
      design,
      { effects: variances.effects, factor, residual },
      subjects,
    );
    const trial = varianceState(moved, problem);
    if (trial.loss <= state.loss) return trial;
    return trial.loss - state.loss < 1e-10 * Math.abs(state.loss) ? state : null;
  };
  return backtrack(attempt, MOST_HALVINGS) ?? state;
}
