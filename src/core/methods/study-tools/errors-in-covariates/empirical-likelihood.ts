import { cholesky, choleskySolve, solveLowerInPlace } from '@core/numeric/cholesky';
import { columnOf, matrixOf, zeros, type Matrix } from '@core/numeric/matrix';
import { backtrack } from '@core/numeric/optimise/newton';
import { quasiNewton, type Objective } from '@core/numeric/optimise/quasi-newton';
import { dot, indices, mean } from '@core/numeric/vector';
import type { Terms } from './equations';

const MAX_STEPS = 40;
const MOST_LENGTHS = 21;
const TOLERANCE = 1e-11;
/** The two sets of equations coincide where all slopes are zero; this ridge drops the duplicates. */
const RIDGE = 1e-11;
/** A log odds ratio per SD beyond this is a fit that has run away. */
const RUNAWAY = 25;

export function ridgedFactor({ rows, columns, values }: Matrix): Matrix | null {
  return cholesky({
    rows,
    columns,
    values: values.map((value, at) => (at % (rows + 1) ? value : value * (1 + RIDGE))),
  });
}

/** JᵀA⁻¹J, from A's factor. */
export function throughInverse(jacobian: Matrix, factor: Matrix): Matrix {
  const solved = indices(jacobian.columns).map((at) =>
    solveLowerInPlace(factor, columnOf(jacobian, at)),
  );
  return matrixOf(solved.length, solved.length, (a, b) => dot(solved[a], solved[b]));
}

export interface Maximum {
  coefficients: Float64Array;
  value: number;
}

/** The log empirical likelihood ratio of stacked estimating functions. */
export class EmpiricalLikelihood {
  /** Kept between calls, as the next point's starting value. */
  private multipliers: Float64Array;
  /** n times each person's probability. */
  private readonly masses: Float64Array;
  private factor: Matrix | null = null;

  constructor(private readonly terms: Terms) {
    this.multipliers = new Float64Array(terms.values.columns);
    this.masses = new Float64Array(terms.values.rows);
  }

  /** Σ log(1 + λᵀg), with the masses left at λ; −∞ if any probability would exceed 1. */
  private dual(multipliers: Float64Array): number {
    const { rows, columns, values } = this.terms.values;
    let total = 0;
    // Logarithms cost more than all the rest, so one is taken per run of factors.
    let product = 1;
    for (let person = 0; person < rows; person++) {
      let inverse = 1;
      for (let at = 0; at < columns; at++)
        inverse += multipliers[at] * values[person * columns + at];
      if (!(inverse > 1 / rows)) return -Infinity;
      this.masses[person] = 1 / inverse;
      product *= inverse;
      if (product > 1e-50 && product < 1e50) continue;
      total += Math.log(product);
      product = 1;
    }
    return total + Math.log(product);
  }

  /** The dual's gradient. The factor of minus its Hessian is kept. */
  private differentiate(): Float64Array {
    const { rows, columns, values } = this.terms.values;
    const gradient = new Float64Array(columns);
    const hessian = zeros(columns, columns);
    for (let person = 0; person < rows; person++) {
      const mass = this.masses[person];
      const start = person * columns;
      for (let a = 0; a < columns; a++) {
        const term = mass * values[start + a];
        gradient[a] += term;
        for (let b = 0; b <= a; b++)
          hessian.values[a * columns + b] += term * mass * values[start + b];
      }
    }
    this.factor = ridgedFactor(hessian);
    return gradient;
  }

  /** −∞ when zero is outside the convex hull of the people's terms. */
  at(coefficients: Float64Array): number {
    this.terms.at(coefficients);
    let value = this.dual(this.multipliers);
    if (!(value > 0)) value = this.dual(this.multipliers.fill(0));
    for (let iteration = 0; iteration < MAX_STEPS; iteration++) {
      const gradient = this.differentiate();
      if (!this.factor) break;
      const step = choleskySolve(this.factor, gradient);
      if (dot(step, gradient) < TOLERANCE * (1 + value)) {
        return Math.abs(mean(this.masses) - 1) < 1e-3 ? Math.min(0, -value) : -Infinity;
      }
      const [from, before] = [this.multipliers, value];
      const risen = backtrack((length) => {
        this.multipliers = from.map((multiplier, at) => multiplier + length * step[at]);
        value = this.dual(this.multipliers);
        return value > before ? value : null;
      }, MOST_LENGTHS);
      if (risen === null) break;
    }
    return -Infinity;
  }

  /** The local maximum uphill of `start`, with coefficient `held` kept as it is. */
  maximise(start: Float64Array, held = -1): Maximum | null {
    const { rows } = this.terms.values;
    const objective: Objective = (point, gradient, curvature) => {
      const value = point.some((one) => Math.abs(one) > RUNAWAY) ? -Infinity : this.at(point);
      if (value === -Infinity || !this.factor) return -Infinity;
      const jacobian = this.terms.jacobian(this.masses);
      jacobian.values.forEach(
        (cell, at, cells) => (cells[at] = at % point.length === held ? 0 : rows * cell),
      );
      point.forEach((_, at) => (gradient[at] = -dot(columnOf(jacobian, at), this.multipliers)));
      curvature?.values.set(throughInverse(jacobian, this.factor).values);
      return value;
    };
    const summit = quasiNewton(objective, start, { maxIterations: 100, tolerance: 1e-7 });
    return summit.converged ? { coefficients: summit.point, value: summit.objective } : null;
  }
}
