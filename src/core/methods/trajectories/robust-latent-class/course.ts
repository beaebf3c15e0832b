import { LAGS, type Measure, type Series } from './problem';

/**
 * One measure in one class. Pearson residuals have covariance noise · AR(rho) + ZGZᵀ, where Z holds
 * 1 and time, and G is [level, cross; cross, trend]. Either rho or G is zero.
 */
export interface Course {
  /** Of the powers of standardised time, on the link scale. */
  coefficients: Float64Array;
  noise: number;
  rho: number;
  level: number;
  cross: number;
  trend: number;
}

const LARGEST_PREDICTOR = 25;

export function linearPredictor(coefficients: Float64Array, time: number): number {
  let total = 0;
  for (let power = coefficients.length - 1; power >= 0; power--)
    total = total * time + coefficients[power];
  return total;
}

/** The inverse link. */
export function meanAt({ type, offset }: Measure, predictor: number): number {
  if (type === 'continuous') return predictor;
  const odds = Math.exp(
    offset + Math.max(-LARGEST_PREDICTOR, Math.min(LARGEST_PREDICTOR, predictor)),
  );
  return type === 'count' ? odds : odds / (1 + odds);
}

/** ρ to the power of a lag that need not be whole. */
export function correlationAt(rho: number, lag: number): number {
  const size = Math.abs(rho) ** lag;
  return rho < 0 && Math.round(lag) % 2 === 1 ? -size : size;
}

/** A course applied to one subject at a time, in time proportional to the subject's visits. */
export class SubjectView {
  /** Where the subject's observations begin in the series, and how many there are. */
  from = 0;
  count = 0;
  readonly means: Float64Array;
  /** √v(μ), which is also dμ/dη over √v(μ), since the links are canonical. */
  readonly deviations: Float64Array;
  readonly residuals: Float64Array;
  /** Σ⁻¹ · residuals. */
  readonly weighted: Float64Array;
  /** The correlation at each of `LAGS`. */
  readonly correlations: Float64Array;
  /** The covariance of the subject's own level and trend given the data, in G's layout. */
  readonly uncertainty = new Float64Array(3);
  /** The subject's own level and trend in the vector last solved for. */
  readonly effects = new Float64Array(2);
  private readonly inflations: Float64Array;
  private readonly logInflations: Float64Array;
  private readonly logNoise: number;
  private determinant = 1;

  constructor(
    readonly series: Series,
    readonly course: Course,
  ) {
    this.means = new Float64Array(series.longest);
    this.deviations = new Float64Array(series.longest).fill(1);
    this.residuals = new Float64Array(series.longest);
    this.weighted = new Float64Array(series.longest);
    this.correlations = new Float64Array(LAGS.map((lag) => correlationAt(course.rho, lag)));
    this.inflations = this.correlations.map((correlation) => 1 / (1 - correlation ** 2));
    this.logInflations = this.inflations.map(Math.log);
    this.logNoise = Math.log(course.noise);
  }

  load(subject: number): void {
    const { measure, offsets, times, values } = this.series;
    const { means, deviations, residuals } = this;
    const { coefficients, level } = this.course;
    const from = (this.from = offsets[subject]);
    const count = (this.count = offsets[subject + 1] - from);
    const isContinuous = measure.type === 'continuous';
    const isCount = measure.type === 'count';
    for (let step = 0; step < count; step++) {
      const predictor = linearPredictor(coefficients, times[from + step]);
      if (isContinuous) {
        means[step] = predictor;
        residuals[step] = values[from + step] - predictor;
      } else {
        const mean = (means[step] = meanAt(measure, predictor));
        deviations[step] = Math.sqrt(isCount ? mean : mean * (1 - mean));
        residuals[step] = (values[from + step] - mean) / deviations[step];
      }
    }
    if (level > 0) this.prepareEffects();
    this.solve(residuals, this.weighted);
  }

  /** Writes Σ⁻¹ · source into `target`. */
  solve(source: Float64Array, target: Float64Array): void {
    if (this.course.level > 0) this.solveLasting(source, target);
    else this.solveFading(source, target);
  }

  /** ln |Σ|. */
  logDeterminant(): number {
    const { from, count, logInflations } = this;
    let total = count * this.logNoise;
    if (this.course.level > 0) return total + Math.log(this.determinant);
    for (let step = 1; step < count; step++) total -= logInflations[this.series.lags[from + step]];
    return total;
  }

  /** G(I + ZᵀZG / noise)⁻¹, which needs no inverse of G. */
  private prepareEffects(): void {
    const { noise, level, cross, trend } = this.course;
    const { times } = this.series;
    let linear = 0;
    let square = 0;
    for (let at = this.from; at < this.from + this.count; at++) {
      linear += times[at] / noise;
      square += (times[at] * times[at]) / noise;
    }
    const constant = this.count / noise;
    const spread = Math.max(0, level * trend - cross * cross);
    const trace = constant * level + 2 * linear * cross + square * trend;
    this.determinant = 1 + trace + spread * Math.max(0, constant * square - linear * linear);
    this.uncertainty[0] = (level + spread * square) / this.determinant;
    this.uncertainty[1] = (cross - spread * linear) / this.determinant;
    this.uncertainty[2] = (trend + spread * constant) / this.determinant;
  }

  private solveLasting(source: Float64Array, target: Float64Array): void {
    const { from, count, uncertainty, effects } = this;
    const { times } = this.series;
    const precision = 1 / this.course.noise;
    let total = 0;
    let moment = 0;
    for (let step = 0; step < count; step++) {
      total += source[step];
      moment += source[step] * times[from + step];
    }
    effects[0] = (uncertainty[0] * total + uncertainty[1] * moment) * precision;
    effects[1] = (uncertainty[1] * total + uncertainty[2] * moment) * precision;
    for (let step = 0; step < count; step++)
      target[step] = (source[step] - effects[0] - effects[1] * times[from + step]) * precision;
  }

  /** The inverse of an AR(1) correlation is tridiagonal. */
  private solveFading(source: Float64Array, target: Float64Array): void {
    const { from, count, correlations, inflations } = this;
    const { lags } = this.series;
    const precision = 1 / this.course.noise;
    target[0] = source[0] * precision;
    for (let step = 1; step < count; step++) {
      const lag = lags[from + step];
      target[step] =
        (source[step] - correlations[lag] * source[step - 1]) * inflations[lag] * precision;
      target[step - 1] -= correlations[lag] * target[step];
    }
  }
}

/** Σ first · second over the subject's observations. */
export function overVisits(
  { count }: SubjectView,
  first: Float64Array,
  second: Float64Array,
): number {
  let total = 0;
  for (let step = 0; step < count; step++) total += first[step] * second[step];
  return total;
}
