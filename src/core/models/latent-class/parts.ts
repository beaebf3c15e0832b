// Assembles the parts of the likelihood that a structure asks for.
import { indices } from '../../numeric/vector';
import { Covariance, NormalPart } from './normal-part';
import { Course, type Part } from './part';
import type { Problem } from './problem';
import { QuadraturePart } from './quadrature-part';
import { CensoredResponse, discreteResponse } from './responses';
import { hasLimits } from './scale';
import { positions, type Measure } from './structure';
import { Transform } from './transform';

/** A search can do with `coarse` quadrature; what is reported uses `fine`. */
export type Accuracy = 'coarse' | 'fine';

/** Nodes for each random effect, when there are one, two or three. */
const NODES = {
  /** Each visit says much, so the integrand is nearly normal. */
  smooth: { coarse: [1, 1, 1], fine: [15, 7, 5] },
  /** Some subjects' visits all lie at one end of the scale, which skews the integrand. */
  skewed: { coarse: [5, 3, 1], fine: [25, 11, 5] },
};

function nodesFor({ scale, randomCount }: Measure, accuracy: Accuracy): number {
  const isSmooth =
    scale.family === 'count'
      ? !scale.zeroInflated
      : scale.family === 'normal' || scale.levels.length > 5;
  return NODES[isSmooth ? 'smooth' : 'skewed'][accuracy][randomCount - 1] ?? 1;
}

export interface MeasurePart extends Part {
  /** The likeliest standardised random effects of the subject whose score was last added. */
  readonly effects: Float64Array;
}

/** Only a subject with a visit at a limit needs quadrature. */
class LimitedPart implements MeasurePart {
  private current: MeasurePart;

  constructor(
    private readonly exact: NormalPart,
    private readonly censored: QuadraturePart,
    private readonly sides: Int8Array,
    private readonly offsets: Int32Array,
  ) {
    this.current = exact;
  }

  get effects(): Float64Array {
    return this.current.effects;
  }

  set(row: Float64Array): void {
    this.exact.set(row);
    this.censored.set(row);
  }

  logDensity(subject: number): number {
    this.current = this.exact;
    for (let visit = this.offsets[subject]; visit < this.offsets[subject + 1]; visit++)
      if (this.sides[visit] !== 0) this.current = this.censored;
    return this.current.logDensity(subject);
  }

  addScore(subject: number, score: Float64Array): void {
    this.current.addScore(subject, score);
  }
}

/** One measure's part in each of `k` classes, and the transform that must be set before them. */
export function measureParts(
  { structure, series: all }: Problem,
  measure: number,
  k: number,
  accuracy: Accuracy,
): { parts: MeasurePart[]; transform: Transform | null } {
  const { scale, serial } = structure.measures[measure];
  const series = all[measure];
  const at = positions(structure).measures[measure];
  const nodes = nodesFor(structure.measures[measure], accuracy);
  const courses = indices(k).map(() => new Course(structure, measure, series));
  if (scale.family !== 'normal') {
    const parts = courses.map(
      (course) => new QuadraturePart(course, discreteResponse(scale, series, at), nodes),
    );
    return { parts, transform: null };
  }
  const transform = new Transform(scale, series, at.shape);
  const isShared = structure.classCovariance === 'shared' && !structure.classResidual;
  const shared = isShared ? new Covariance(courses[0], serial) : null;
  const parts = courses.map((course) => {
    const exact = new NormalPart(course, transform, shared ?? new Covariance(course, serial));
    if (!hasLimits(scale)) return exact;
    const censored = new QuadraturePart(course, new CensoredResponse(transform, at), nodes);
    return new LimitedPart(exact, censored, transform.sides, series.offsets);
  });
  return { parts, transform };
}
