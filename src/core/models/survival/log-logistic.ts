import { exponentiateInPlace } from '../../numeric/exponentiate';
import { mean, standardDeviation } from '../../numeric/vector';
import { logisticCurvature } from '../class-regression/binary';
import type { Cells, ErrorModel } from '../class-regression/regression';

// Both are in deviations of the log times. Tied times would otherwise drive σ to zero, and a class
// without events would drift towards living for ever.
const LEAST_SCALE = 0.02;
const PRIOR_DEVIATION = 2;

/**
 * The accelerated failure time model ln T = location + σ · W, with W standard logistic and right
 * censoring, for a `ClassRegression`. Its shape is ln σ. Likelihoods are of T, as in R's `survreg`.
 */
export class LogLogisticErrors implements ErrorModel {
  readonly start: ErrorModel['start'];
  readonly prior: ErrorModel['prior'];
  readonly monotone = true;
  private readonly logTimes: Float64Array;
  private readonly leastScale: number;

  /** Times are above zero. */
  constructor(
    private readonly times: Float64Array,
    private readonly events: Uint8Array,
  ) {
    this.logTimes = times.map(Math.log);
    const deviation = standardDeviation(this.logTimes);
    this.start = { location: mean(this.logTimes), shape: [Math.log(deviation)] };
    this.prior = { betweenClasses: (PRIOR_DEVIATION * deviation) ** -2, effects: 0 };
    this.leastScale = LEAST_SCALE * deviation;
  }

  /** Also leaves the chance of an event by each time in `slopes`, for `linearise`. */
  setLikelihoods({ locations, likelihoods, slopes }: Cells, shape: Float64Array): void {
    const { times, logTimes, events } = this;
    const precision = 1 / this.scaleOf(shape);
    for (let cell = 0; cell < locations.length;) {
      for (let sample = 0; sample < times.length; sample++, cell++) {
        likelihoods[cell] = (logTimes[sample] - locations[cell]) * precision;
      }
    }
    exponentiateInPlace(likelihoods);
    for (let cell = 0; cell < locations.length;) {
      for (let sample = 0; sample < times.length; sample++, cell++) {
        const surviving = 1 / (1 + likelihoods[cell]);
        const failed = likelihoods[cell] * surviving;
        slopes[cell] = failed;
        likelihoods[cell] = events[sample]
          ? (failed * surviving * precision) / times[sample]
          : surviving;
      }
    }
  }

  /**
   * With z the scaled error and δ the event, the log-likelihood is at least
   * −δ ln σ − (1 − δ) z / 2 − c z² / 2 plus a constant; this maximises that bound.
   */
  linearise(
    { locations, slopes, curvatures }: Cells,
    shape: Float64Array,
    memberships: Float64Array,
  ): void {
    const { logTimes, events } = this;
    const oldScale = this.scaleOf(shape);
    let eventWeight = 0;
    let linear = 0;
    let quadratic = 0;
    for (let cell = 0; cell < locations.length;) {
      for (let sample = 0; sample < events.length; sample++, cell++) {
        const z = (logTimes[sample] - locations[cell]) / oldScale;
        const weight = memberships[cell];
        curvatures[cell] = weight * (1 + events[sample]) * logisticCurvature(z, slopes[cell]);
        eventWeight += weight * events[sample];
        linear += (weight * (1 - events[sample]) * z) / 2;
        quadratic += curvatures[cell] * z * z;
      }
    }
    const narrowing =
      (Math.sqrt(linear ** 2 + 4 * quadratic * eventWeight) - linear) / (2 * quadratic);
    if (narrowing > 0) shape[0] = Math.log(Math.max(this.leastScale, oldScale / narrowing));
    const precision = 1 / this.scaleOf(shape);
    for (let cell = 0; cell < locations.length;) {
      for (let sample = 0; sample < events.length; sample++, cell++) {
        curvatures[cell] *= precision * precision;
        const censoredPull = (memberships[cell] * (1 - events[sample]) * precision) / 2;
        slopes[cell] = censoredPull + curvatures[cell] * (logTimes[sample] - locations[cell]);
      }
    }
  }

  private scaleOf(shape: Float64Array): number {
    return Math.max(this.leastScale, Math.exp(shape[0]));
  }
}
