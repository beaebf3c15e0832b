// The curve that a class would have if one subject were its only member. Starts are made from these.
import { subproblem, type Problem } from '@core/models/latent-class/problem';
import { covarianceFactor, positions, residualVariance } from '@core/models/latent-class/structure';
import { hasSummaries, summariesOf } from '@core/models/latent-class/summary-pass';
import { VisitPass } from '@core/models/latent-class/visit-pass';
import { Marginaliser } from '@core/models/mixed/marginal';
import { cholesky, choleskySolve, solvePositive } from '@core/numeric/cholesky';
import {
  cellOf,
  columnsOf,
  matrixOf,
  rowOf,
  selectColumns,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import { clamp, dot, indices, mean, thinned } from '@core/numeric/vector';

/** How many subjects the average information is taken over. */
const AVERAGED = 200;

export interface OwnCurves {
  /** The positions in a class's row that a shift moves: its own coefficients and hazard levels. */
  readonly terms: number[];
  /** The diagonal of a typical subject's information, times `variance`. */
  readonly typical: Float64Array;
  readonly variance: number;
  /** The change in those, held back by `restraint` typical subjects who lie on the class's curve, and how much misfit it removes. */
  shift(subject: number, restraint: number): { shift: Float64Array; misfit: number };
}

/** Exact, from the subject's sums of products. */
class LinearCurves implements OwnCurves {
  readonly terms: number[];
  readonly typical: Float64Array;
  readonly variance: number;
  private readonly marginal: Marginaliser;
  private readonly coefficients: Float64Array;
  private readonly scores: Float64Array;
  private readonly system: Matrix;

  constructor(problem: Problem, row: Float64Array) {
    const { structure } = problem;
    const { statistics } = summariesOf(problem);
    const { randomCount } = statistics;
    const factor = covarianceFactor(structure, row);
    this.variance = residualVariance(structure, row);
    const relativeFactor = matrixOf(randomCount, randomCount, (effect, at) =>
      at > effect ? 0 : factor[effect + at] / Math.sqrt(this.variance),
    );
    this.terms = indices(structure.varying);
    this.marginal = new Marginaliser(statistics, relativeFactor);
    this.coefficients = row.slice(0, structure.columns);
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

  shift(subject: number, restraint: number) {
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
    return { shift, misfit: dot(shift, scores) / this.variance };
  }
}

const STEP = 1e-3;
/** One Newton step overshoots for a count far above its mean. Working units are of order 1. */
const LARGEST_SHIFT = 3;

/** One Newton step from the subject's score, with a typical subject's information. */
class ScoredCurves implements OwnCurves {
  readonly terms: number[];
  readonly typical: Float64Array;
  readonly variance = 1;
  private readonly scores: Matrix;
  private readonly information: Matrix;

  constructor(problem: Problem, row: Float64Array) {
    const { structure, membership } = problem;
    const { measures, causes } = positions(structure);
    const terms = [
      ...measures.flatMap(({ coefficients }) =>
        indices(structure.varying).map((at) => coefficients + at),
      ),
      ...causes.map(({ level }) => level),
    ];
    this.terms = terms;
    this.scores = selectColumns(new VisitPass(problem, 1, 'coarse').scores(row), terms);
    const some = new VisitPass(
      subproblem(problem, thinned(indices(membership.rows), AVERAGED)),
      1,
      'coarse',
    );
    const meanScore = (at: Float64Array) =>
      columnsOf(selectColumns(some.scores(at), terms)).map(mean);
    const here = meanScore(row);
    const moved = terms.map((term) => meanScore(row.with(term, row[term] + STEP)));
    this.information = matrixOf(
      terms.length,
      terms.length,
      (a, b) => (here[b] - moved[a][b]) / STEP,
    );
    this.typical = Float64Array.from(terms, (_, at) =>
      Math.max(0.02, cellOf(this.information, at, at)),
    );
  }

  shift(subject: number, restraint: number) {
    const { information, typical } = this;
    const score = rowOf(this.scores, subject);
    const system = matrixOf(typical.length, typical.length, (a, b) =>
      a === b ? (1 + restraint) * typical[a] : cellOf(information, a, b),
    );
    const step =
      solvePositive(system, score) ?? score.map((value, at) => value / cellOf(system, at, at));
    const shift = step.map((value) => clamp(value, -LARGEST_SHIFT, LARGEST_SHIFT));
    return { shift, misfit: dot(step, score) + 1e-12 };
  }
}

/** `row` is the class that the curves depart from. */
export function ownCurves(problem: Problem, row: Float64Array): OwnCurves {
  return new (hasSummaries(problem.structure) ? LinearCurves : ScoredCurves)(problem, row);
}

export function shifted(
  row: Float64Array,
  terms: number[],
  shift: ArrayLike<number>,
  factor: number,
): Float64Array {
  const moved = row.slice();
  terms.forEach((term, at) => (moved[term] += factor * shift[at]));
  return moved;
}
