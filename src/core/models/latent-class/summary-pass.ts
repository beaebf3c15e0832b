// The fast pass, for one normal measure with at most a random intercept and slope. It needs only
// each subject's sums of products, and takes the subjects two at a time in a SIMD kernel.
import { zeros, type Matrix } from '../../numeric/matrix';
import { sum } from '../../numeric/vector';
import { defineKernels, type Workspace } from '../../numeric/workspace';
import { subjectStatistics, type SubjectStatistics } from '../mixed/statistics';
import type { Pass, Posterior, Sums } from './pass';
import type { Problem } from './problem';
import { hasLimits } from './scale';
import {
  covarianceFactor,
  positions,
  residualVariance,
  triangle,
  type Classes,
  type Structure,
} from './structure';
import binary from './summaries.wasm';
import { logSlopeOf } from './transform';
import { workingValues } from './working-values';

export function hasSummaries({ measures, hazards }: Structure): boolean {
  const [{ scale, randomCount, serial }] = measures;
  const isPlain = scale.family === 'normal' && scale.link.kind !== 'spline' && !hasLimits(scale);
  return isPlain && measures.length === 1 && !hazards && randomCount < 3 && serial === 'none';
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

/** Positions in a class's block of pairs, as in `summaries.as.ts`. */
const [PRECISION, LOG_DEVIATION, D00, D01, D11, DETERMINANT] = [0, 1, 2, 3, 4, 5];
/** Sums of 2σ² ∂l/∂G (three cells), and of twice the derivative by a log factor on all variances. */
const EFFECT_SUMS = 19;
const [MASS, PRIOR_MASS, FREEDOM] = [23, 24, 25];
const COEFFICIENTS = 26;

interface Summaries {
  statistics: SubjectStatistics;
  pairs: Matrix;
  /** Per subject, and in all: what takes a density from working units to the measurement's own. */
  jacobians: Float64Array;
  jacobian: number;
}

const knownSummaries = new WeakMap<Problem, Summaries>();

export function summariesOf(problem: Problem): Summaries {
  const known = knownSummaries.get(problem);
  if (known) return known;
  const [{ scale, randomCount }] = problem.structure.measures;
  const [series] = problem.series;
  const { offsets, rows, values } = series;
  const statistics = subjectStatistics(offsets, rows, workingValues(scale, series), randomCount);
  const logSlopes = values.map((value) =>
    scale.family === 'normal' && scale.link.kind !== 'spline' ? logSlopeOf(scale.link, value) : 0,
  );
  const jacobians = Float64Array.from(statistics.visitCounts, (_, subject) =>
    sum(logSlopes.subarray(offsets[subject], offsets[subject + 1])),
  );
  const pairs = pairUp(statistics, problem.membership);
  const found = { statistics, pairs, jacobians, jacobian: sum(jacobians) };
  knownSummaries.set(problem, found);
  return found;
}

/** One row per two subjects, with their values side by side: products, membership, visits, and 1. */
function pairUp({ products, visitCounts }: SubjectStatistics, membership: Matrix): Matrix {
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
  return pairs;
}

/** A problem's subjects in kernel memory, and the sums over them. It lasts as long as `space`. */
export class SummaryPass implements Pass {
  /** Where a class's sums start: Σ w XᵀW⁻¹r, the logits' score, and Σ w XᵀW⁻¹X (lower triangle). */
  private readonly score: number;
  private readonly logitScore: number;
  private readonly information: number;
  private readonly subjects: Matrix;
  private readonly blocks: Matrix;
  private readonly summaries: Summaries;
  private readonly factor = new Float64Array(6);

  constructor(
    private readonly space: Workspace,
    private readonly problem: Problem,
    k: number,
  ) {
    const { columns, membership } = problem.structure;
    this.summaries = summariesOf(problem);
    this.subjects = space.copy(this.summaries.pairs);
    this.blocks = space.matrix(k, kernels().setSizes(columns, membership) / 8);
    this.score = COEFFICIENTS + 2 * columns + membership + 1;
    this.logitScore = this.score + columns;
    this.information = this.logitScore + membership;
  }

  run(classes: Classes, sums: Sums[]): number {
    const total = this.runKernel(classes, sums[0].curvature ? 2 : 1);
    sums.forEach((own, group) => {
      this.writeGradient(group, classes[group], own.gradient);
      own.mass = this.sum(group, MASS);
      own.priorMass = this.sum(group, PRIOR_MASS);
      if (own.curvature) this.writeCurvature(group, classes[group], own.curvature);
    });
    return total + this.summaries.jacobian;
  }

  private writeGradient(group: number, row: Float64Array, gradient: Float64Array): void {
    const { structure } = this.problem;
    const { measures, logits } = positions(structure);
    const { factor, logScale, logResidual } = measures[0];
    const precision = 1 / residualVariance(structure, row);
    for (let at = 0; at < structure.columns; at++)
      gradient[at] = this.sum(group, this.score + at) * precision;
    for (let at = 0; at < structure.membership; at++)
      gradient[logits + at] = this.sum(group, this.logitScore + at);

    const { 0: l00, 1: l10, 2: l11 } = covarianceFactor(structure, row, 0, this.factor);
    const cross = this.sum(group, EFFECT_SUMS + 1);
    const last = this.sum(group, EFFECT_SUMS + 2);
    const by00 = precision * (this.sum(group, EFFECT_SUMS) * l00 + cross * l10);
    const by10 = precision * (cross * l00 + last * l10);
    const by11 = precision * last * l11;
    const byScale = by00 * l00 + by10 * l10 + by11 * l11;
    const scale = Math.exp(row[logScale]);
    gradient[factor] = scale * by00;
    gradient[factor + 1] = scale * by10;
    gradient[factor + 2] = scale * by11;
    gradient[logScale] = byScale;
    // Scaling G and σ² together scales Cov(y), so σ's derivative is what G's leaves of that.
    const byBoth = this.sum(group, EFFECT_SUMS + 3);
    gradient[logResidual] = (byBoth - byScale) * precision * Math.exp(2 * row[logResidual]);
  }

  /** Roughly the complete-data information, so that a scoring step is roughly an EM step. */
  private writeCurvature(group: number, row: Float64Array, curvature: Float64Array): void {
    const { structure } = this.problem;
    const { factor, logScale, logResidual } = positions(structure).measures[0];
    const put = (high: number, low: number, value: number) =>
      (curvature[triangle(high) + low] = value);
    const precision = 1 / residualVariance(structure, row);
    for (let cell = 0; cell < triangle(structure.columns); cell++)
      curvature[cell] = this.sum(group, this.information + cell) * precision;
    const { randomCount } = structure.measures[0];
    const toFactor = 1.5 * precision * Math.exp(2 * row[logScale]);
    put(factor, factor, toFactor * this.sum(group, this.information));
    if (randomCount === 2) {
      const slope = toFactor * this.sum(group, this.information + 2);
      put(factor + 1, factor, toFactor * this.sum(group, this.information + 1));
      put(factor + 1, factor + 1, slope);
      put(factor + 2, factor + 2, slope);
    }
    const mass = this.sum(group, MASS);
    put(logScale, logScale, 2 * randomCount * mass);
    put(logResidual, logResidual, 2 * Math.max(this.sum(group, FREEDOM), 0.1 * mass));
  }

  /** Returns the log-likelihood in working units, and leaves the sums for so many derivatives. */
  private runKernel(classes: Classes, order: 0 | 1 | 2, output = 0): number {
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

  private sum(group: number, position: number): number {
    const { columns, values } = this.blocks;
    const at = group * columns + 2 * position;
    return values[at] + values[at + 1];
  }

  posterior(classes: Classes): Posterior {
    const k = classes.length;
    const output = this.space.vector(2 * this.subjects.rows * (k + 1));
    this.runKernel(classes, 0, output.byteOffset);
    const probabilities = zeros(this.problem.membership.rows, k);
    const logDensities = new Float64Array(probabilities.rows);
    for (let subject = 0; subject < probabilities.rows; subject++) {
      const start = 2 * (subject >> 1) * (k + 1) + (subject & 1);
      logDensities[subject] = output[start] + this.summaries.jacobians[subject];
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
    const { 0: l00, 1: l10, 2: l11 } = covarianceFactor(structure, row, 0, this.factor);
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
