import { Marginaliser } from '@core/models/mixed/marginal';
import { cholesky, choleskySolve } from '@core/numeric/cholesky';
import { zeros, type Matrix } from '@core/numeric/matrix';
import { dot } from '@core/numeric/vector';
import { mixedModelOf, type Problem } from './design';

/** How many subjects the average information is taken over. */
const AVERAGED = 200;

/** Finds the curve that a class would have if one subject were its only member. */
export class OwnCurves {
  private readonly marginal: Marginaliser;
  private readonly coefficients: Float64Array;
  private readonly scores: Float64Array;
  private readonly system: Matrix;
  /** The diagonal of a typical subject's information. */
  readonly typical: Float64Array;

  /** `row` is the class that the curves depart from. */
  constructor({ structure, statistics }: Problem, row: Float64Array) {
    const { relativeFactor, coefficients } = mixedModelOf(structure, row);
    this.marginal = new Marginaliser(statistics, relativeFactor);
    this.coefficients = coefficients;
    this.scores = new Float64Array(structure.columns);
    this.system = zeros(structure.varying, structure.varying);
    this.typical = new Float64Array(structure.varying).fill(1e-9);
    const subjects = statistics.visitCounts.length;
    const count = Math.min(AVERAGED, subjects);
    for (let at = 0; at < count; at++) {
      const { values, columns } = this.marginal.load(Math.floor((at * subjects) / count)).products;
      this.typical.forEach(
        (_, term) => (this.typical[term] += values[term * (columns + 1)] / count),
      );
    }
  }

  /**
   * The change in the class-specific coefficients, held back by `restraint` typical subjects who
   * lie on the class's curve, and how much misfit it removes.
   */
  shift(subject: number, restraint: number): { shift: Float64Array; misfit: number } {
    const { marginal, system, scores, typical } = this;
    marginal.load(subject).residualProducts(this.coefficients, scores);
    const { values, columns } = marginal.products;
    for (let row = 0; row < system.rows; row++) {
      for (let at = 0; at <= row; at++)
        system.values[row * system.rows + at] = values[row * columns + at];
      system.values[row * (system.rows + 1)] += restraint * typical[row];
    }
    const shift = cholesky(system, system)
      ? choleskySolve(system, scores.subarray(0, system.rows))
      : new Float64Array(system.rows);
    return { shift, misfit: dot(shift, scores) };
  }
}
