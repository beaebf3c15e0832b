// Assembles the parts of the likelihood that a structure asks for.
import { indices } from '../../numeric/vector';
import { CountResponse } from './count-response';
import { Covariance, NormalPart } from './normal-part';
import { Course, type Accuracy, type Part } from './part';
import type { Problem, Series } from './problem';
import { QuadraturePart } from './quadrature-part';
import {
  BinaryResponse,
  CensoredResponse,
  OrderedResponse,
  RoundedResponse,
  type Response,
} from './responses';
import { hasLimits, isRounded, type Scale } from './scale';
import { positions, type MeasurePositions } from './structure';
import { Transform } from './transform';

/** Nodes for each random effect, when there are one, two or three. */
const NODES = {
  /** Each visit pins the latent value down from both sides, so the integrand is all but normal. */
  inside: { coarse: [1, 1, 1], fine: [5, 3, 3] },
  smooth: { coarse: [1, 1, 1], fine: [15, 7, 5] },
  /** Some subjects' visits all lie at one end of the scale, which skews the integrand. */
  skewed: { coarse: [5, 3, 1], fine: [25, 11, 5] },
};

function shapeOf(scale: Scale): keyof typeof NODES {
  if (scale.family === 'count') return scale.zeroInflated ? 'skewed' : 'smooth';
  return scale.family === 'normal' || scale.levels.length > 5 ? 'smooth' : 'skewed';
}

function discreteResponse(
  scale: Exclude<Scale, { family: 'normal' }>,
  series: Series,
  at: MeasurePositions,
): Response {
  if (scale.family === 'binary') return new BinaryResponse(series.values, scale.levels[1]);
  if (scale.family === 'ordered') return new OrderedResponse(scale, series, at);
  return new CountResponse(scale, series, at);
}

export interface MeasurePart extends Part {
  /** The likeliest standardised random effects of the subject whose score was last added. */
  readonly effects: Float64Array;
}

/** Only a subject with a visit at a limit needs much quadrature. */
class LimitedPart implements MeasurePart {
  private current: MeasurePart;

  constructor(
    private readonly exact: MeasurePart,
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

/** One measure's part in each of `k` classes, and the transforms that must be set before them. */
export function measureParts(
  { structure, series: all }: Problem,
  measure: number,
  k: number,
  accuracy: Accuracy,
): { parts: MeasurePart[]; transforms: Transform[] } {
  const { scale, serial, randomCount } = structure.measures[measure];
  const series = all[measure];
  const at = positions(structure).measures[measure];
  const courses = indices(k).map(() => new Course(structure, measure, series));
  const integrated = (course: Course, response: Response, shape = shapeOf(scale)) =>
    new QuadraturePart(course, response, NODES[shape][accuracy][randomCount - 1] ?? 1, accuracy);
  if (scale.family !== 'normal') {
    const parts = courses.map((course) => integrated(course, discreteResponse(scale, series, at)));
    return { parts, transforms: [] };
  }
  if (isRounded(scale)) {
    const [lower, upper] = ([-1, 1] as const).map(
      (edge) => new Transform(scale, series, at.shape, edge),
    );
    const parts = courses.map((course) => {
      const response = new RoundedResponse(lower, upper, at);
      const inside = integrated(course, response, 'inside');
      return new LimitedPart(inside, integrated(course, response), lower.sides, series.offsets);
    });
    return { parts, transforms: [lower, upper] };
  }
  const transform = new Transform(scale, series, at.shape);
  const isShared = structure.classCovariance === 'shared' && !structure.classResidual;
  const shared = isShared ? new Covariance(courses[0], serial) : null;
  const parts = courses.map((course) => {
    const exact = new NormalPart(course, transform, shared ?? new Covariance(course, serial));
    if (!hasLimits(scale)) return exact;
    const censored = integrated(course, new CensoredResponse(transform, at));
    return new LimitedPart(exact, censored, transform.sides, series.offsets);
  });
  return { parts, transforms: [transform] };
}
