// A subject's visits on a normal scale, none of them at a limit: the likelihood has a closed form.
// With A the visits' loadings, V = R + AAᵀ, and by Woodbury's identity V⁻¹ = R⁻¹ − UUᵀ.
import { LOG_TWO_PI } from '../../numeric/special';
import { indices } from '../../numeric/vector';
import { Noise } from './noise';
import { Precision, type Course, type Part } from './part';
import { mostVisits, repeatsPrevious, type Series } from './problem';
import type { Serial } from './structure';
import type { Transform } from './transform';

const knownSchedules = new WeakMap<Series, Int32Array>();

/** Equal for successive subjects who were seen at the same times, and so have the same V. */
function schedulesOf(series: Series): Int32Array {
  const { offsets, times } = series;
  let schedule = 0;
  const schedules =
    knownSchedules.get(series) ??
    Int32Array.from(indices(offsets.length - 1), (subject) =>
      subject > 0 && repeatsPrevious(offsets, subject, times) ? schedule : ++schedule,
    );
  knownSchedules.set(series, schedules);
  return schedules;
}

/** One subject's V. Classes with the same variances share it. */
export class Covariance {
  readonly noise: Noise;
  /** visits × 3: A and U. */
  readonly loadings: Float64Array;
  readonly reduced: Float64Array;
  logDeterminant = NaN;
  /** The terms of the score that do not depend on the values: by L's cells, and as `Noise.addScore` takes them. */
  readonly byFactor = new Float64Array(6);
  readonly forms = new Float64Array(3);
  private readonly precision = new Precision();
  private readonly cells = new Float64Array(3);
  private readonly schedules: Int32Array;
  private loaded = -1;
  private differentiated = -1;

  constructor(
    private readonly course: Course,
    serial: Serial,
  ) {
    const most = mostVisits(course.series);
    this.noise = new Noise(serial, course.at, most);
    this.loadings = new Float64Array(3 * most);
    this.reduced = new Float64Array(3 * most);
    this.schedules = schedulesOf(course.series);
  }

  set(row: Float64Array): void {
    this.noise.set(row);
    this.loaded = this.differentiated = -1;
  }

  load(subject: number, start: number, count: number): void {
    if (this.schedules[subject] === this.loaded) return;
    this.loaded = this.schedules[subject];
    const { course, noise, loadings, reduced, precision } = this;
    noise.load(course.series.times, start, count);
    for (let visit = 0; visit < count; visit++) course.loadings(start + visit, loadings, 3 * visit);
    for (let at = 0; at < 3 * count; at++) reduced[at] = loadings[at];
    for (let effect = 0; effect < course.randomCount; effect++) noise.solve(reduced, effect, 3);
    precision.reset();
    for (let at = 0; at < 3 * count; at += 3) precision.add(1, loadings, reduced, at);
    this.logDeterminant = noise.logDeterminant - 2 * Math.log(precision.factorise());
    for (let at = 0; at < 3 * count; at += 3) precision.solveLower(reduced, at);
  }

  differentiate(start: number, count: number): void {
    if (this.differentiated === this.loaded) return;
    this.differentiated = this.loaded;
    const { course, noise, reduced, byFactor, forms, cells } = this;
    for (let cell = 0; cell < 6; cell++) byFactor[cell] = 0;
    for (let visit = 0; visit < count; visit++) {
      for (let effect = 0; effect < 3; effect++) cells[effect] = -reduced[3 * visit + effect];
      this.precision.solveUpper(cells, 0);
      course.gather(start + visit, cells, 0, byFactor);
    }
    for (let by = 0; by < 3; by++) forms[by] = -noise.traces[by];
    for (let effect = 0; effect < course.randomCount; effect++)
      noise.addForms(reduced, effect, 3, forms);
  }
}

export class NormalPart implements Part {
  /** The mean of u given the visits, after `addScore`. */
  readonly effects = new Float64Array(3);
  /** V⁻¹r */
  private readonly weighted: Float64Array;
  private readonly residuals: Float64Array;
  private readonly byFactor = new Float64Array(6);
  private readonly forms = new Float64Array(3);
  private readonly cells = new Float64Array(3);

  constructor(
    private readonly course: Course,
    private readonly transform: Transform,
    private readonly covariance: Covariance,
  ) {
    this.weighted = new Float64Array(covariance.loadings.length / 3);
    this.residuals = this.weighted.slice();
  }

  set(row: Float64Array): void {
    this.course.set(row);
    this.covariance.set(row);
  }

  logDensity(subject: number): number {
    const { course, transform, covariance, weighted, residuals } = this;
    const start = course.series.offsets[subject];
    const count = course.series.offsets[subject + 1] - start;
    covariance.load(subject, start, count);
    const { reduced } = covariance;
    let first = 0;
    let second = 0;
    let third = 0;
    let jacobian = 0;
    for (let visit = 0; visit < count; visit++) {
      const residual = transform.value(start + visit) - course.mean(start + visit);
      weighted[visit] = residuals[visit] = residual;
      first += reduced[3 * visit] * residual;
      second += reduced[3 * visit + 1] * residual;
      third += reduced[3 * visit + 2] * residual;
      jacobian += transform.logSlope(start + visit);
    }
    covariance.noise.solve(weighted, 0, 1);
    let squares = 0;
    for (let visit = 0, at = 0; visit < count; visit++, at += 3) {
      weighted[visit] -= reduced[at] * first + reduced[at + 1] * second + reduced[at + 2] * third;
      squares += weighted[visit] * residuals[visit];
    }
    // It is a difference, which at wild parameters leaves only rounding error for a search to climb.
    if (squares < -1e-3) return NaN;
    return jacobian - 0.5 * (count * LOG_TWO_PI + covariance.logDeterminant + squares);
  }

  addScore(subject: number, score: Float64Array): void {
    const { course, transform, covariance, weighted, effects, byFactor, forms, cells } = this;
    const start = course.series.offsets[subject];
    const count = course.series.offsets[subject + 1] - start;
    covariance.differentiate(start, count);
    const { loadings, noise } = covariance;
    effects[0] = effects[1] = effects[2] = 0;
    for (let visit = 0; visit < count; visit++) {
      course.addMeanScore(start + visit, weighted[visit], score);
      transform.addScore(start + visit, -weighted[visit], score);
      for (let at = 0; at < 3; at++) effects[at] += weighted[visit] * loadings[3 * visit + at];
    }
    for (let cell = 0; cell < 6; cell++) byFactor[cell] = covariance.byFactor[cell];
    for (let visit = 0; visit < count; visit++) {
      for (let at = 0; at < 3; at++) cells[at] = weighted[visit] * effects[at];
      course.gather(start + visit, cells, 0, byFactor);
    }
    course.addFactorScore(byFactor, score);
    for (let by = 0; by < 3; by++) forms[by] = covariance.forms[by];
    noise.addForms(weighted, 0, 1, forms);
    noise.addScore(forms, score);
  }
}
