import { zeros, type Matrix } from '@core/numeric/matrix';
import { defineKernels, type Workspace } from '@core/numeric/workspace';
import type { Problem } from './design';
import { covarianceFactor, positions, residualVariance, type Classes } from './parameters';
import binary from './subjects.wasm';

export interface Posterior {
  /** subjects × classes. */
  probabilities: Matrix;
  logDensities: Float64Array;
}

const kernels = defineKernels<{
  setSizes(columns: number, membership: number): number;
  pass(
    subjects: number,
    pairs: number,
    classes: number,
    k: number,
    shared: boolean,
    order: number,
    output: number,
  ): number;
}>(binary);

/** Positions in a class's block of pairs, as in `subjects.as.ts`. */
const [PRECISION, LOG_DEVIATION, D00, D01, D11, DETERMINANT] = [0, 1, 2, 3, 4, 5];
/** Sums of 2σ² ∂l/∂G (three cells), and of twice the derivative by a log factor on all variances. */
export const EFFECT_SUMS = 19;
export const [MASS, PRIOR_MASS, FREEDOM] = [23, 24, 25];
const COEFFICIENTS = 26;

const interleaved = new WeakMap<Problem, Matrix>();

/** One row per two subjects, with their values side by side: products, membership, visits, and 1. */
function pairUp(problem: Problem): Matrix {
  const known = interleaved.get(problem);
  if (known) return known;
  const { membership } = problem;
  const { products, visitCounts } = problem.statistics;
  const width = products.columns + membership.columns + 2;
  const pairs = zeros(Math.ceil(membership.rows / 2), 2 * width);
  for (let place = 0; place < 2 * pairs.rows; place++) {
    // An odd subject's partner is a copy that counts for nothing.
    const subject = Math.min(place, membership.rows - 1);
    let target = (place >> 1) * pairs.columns + (place & 1);
    for (const { columns, values } of [products, membership]) {
      for (let at = 0; at < columns; at++, target += 2)
        pairs.values[target] = values[subject * columns + at];
    }
    pairs.values[target] = visitCounts[subject];
    pairs.values[target + 2] = +(place === subject);
  }
  interleaved.set(problem, pairs);
  return pairs;
}

/** A problem's subjects in kernel memory, and the sums over them. It lasts as long as `space`. */
export class Pass {
  /** Where a class's sums start: Σ w XᵀW⁻¹r, the logits' score, and Σ w XᵀW⁻¹X (lower triangle). */
  readonly score: number;
  readonly logitScore: number;
  readonly information: number;
  private readonly subjects: Matrix;
  private readonly blocks: Matrix;

  constructor(
    private readonly space: Workspace,
    private readonly problem: Problem,
    k: number,
  ) {
    const { columns, membership } = problem.structure;
    this.subjects = space.copy(pairUp(problem));
    this.blocks = space.matrix(k, kernels().setSizes(columns, membership) / 8);
    this.score = COEFFICIENTS + 2 * columns + membership + 1;
    this.logitScore = this.score + columns;
    this.information = this.logitScore + membership;
  }

  /** Returns the log-likelihood, and leaves the sums for so many derivatives. */
  run(classes: Classes, order: 0 | 1 | 2, output = 0): number {
    const { structure } = this.problem;
    const { subjects, blocks } = this;
    const shared = structure.classCovariance === 'shared' && !structure.classResidual;
    blocks.values.fill(0);
    for (let group = 0; group < classes.length; group++) this.setClass(group, classes[group]);
    const { setSizes, pass } = kernels();
    setSizes(structure.columns, structure.membership);
    return pass(
      subjects.values.byteOffset,
      subjects.rows,
      blocks.values.byteOffset,
      blocks.rows,
      shared,
      order,
      output,
    );
  }

  sum(group: number, position: number): number {
    const { columns, values } = this.blocks;
    const at = group * columns + 2 * position;
    return values[at] + values[at + 1];
  }

  posterior(classes: Classes): Posterior {
    const k = classes.length;
    const output = this.space.vector(2 * this.subjects.rows * (k + 1));
    this.run(classes, 0, output.byteOffset);
    const probabilities = zeros(this.problem.membership.rows, k);
    const logDensities = new Float64Array(probabilities.rows);
    for (let subject = 0; subject < probabilities.rows; subject++) {
      const start = 2 * (subject >> 1) * (k + 1) + (subject & 1);
      logDensities[subject] = output[start];
      for (let group = 0; group < k; group++) {
        probabilities.values[subject * k + group] = output[start + 2 * (group + 1)];
      }
    }
    return { probabilities, logDensities };
  }

  private put(group: number, position: number, value: number): void {
    const { columns, values } = this.blocks;
    const at = group * columns + 2 * position;
    values[at] = values[at + 1] = value;
  }

  private setClass(group: number, row: Float64Array): void {
    const { structure } = this.problem;
    const { columns, membership } = structure;
    const variance = residualVariance(structure, row);
    const { l00, l10, l11 } = covarianceFactor(structure, row);
    this.put(group, PRECISION, 1 / variance);
    this.put(group, LOG_DEVIATION, 0.5 * Math.log(variance));
    this.put(group, D00, (l00 * l00) / variance);
    this.put(group, D01, (l00 * l10) / variance);
    this.put(group, D11, (l10 * l10 + l11 * l11) / variance);
    this.put(group, DETERMINANT, ((l00 * l11) / variance) ** 2);
    for (let at = 0; at < columns; at++) this.put(group, COEFFICIENTS + at, row[at]);
    const { logits } = positions(structure);
    for (let at = 0; at < membership; at++)
      this.put(group, COEFFICIENTS + columns + at, row[logits + at]);
  }
}
