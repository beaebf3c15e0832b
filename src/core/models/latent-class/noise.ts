// R, the covariance of a subject's visits about their own curve: noise, and maybe a serial process.
// A Kalman filter makes everything linear in the number of visits.
import { VARIANCE_FLOOR, type MeasurePositions, type Serial } from './structure';

export class Noise {
  /** ln |R| of the subject last loaded. */
  logDeterminant = NaN;
  /** The derivatives of ln |R| by the noise's variance, the process's variance and its log rate. */
  readonly traces = new Float64Array(3);
  /** The derivatives of σ², the process's variance and its log rate by their parameters. */
  private readonly rates = new Float64Array(3);
  private readonly changes = new Float64Array(3);
  private variance = NaN;
  private processVariance = NaN;
  private rate = NaN;
  private count = 0;
  /** Per visit: the time since the last, the correlation over it, the filter's gain and 1 / F. */
  private readonly gaps: Float64Array;
  private readonly decays: Float64Array;
  private readonly gains: Float64Array;
  private readonly precisions: Float64Array;

  constructor(
    private readonly serial: Serial,
    private readonly at: MeasurePositions,
    mostVisits: number,
  ) {
    const vector = () => new Float64Array(mostVisits + 1);
    [this.gaps, this.decays, this.gains, this.precisions] = [
      vector(),
      vector(),
      vector(),
      vector(),
    ];
  }

  set(row: Float64Array): void {
    const { serial, at } = this;
    const variance = Math.exp(2 * row[at.logResidual]);
    const deviation = serial === 'none' ? 0 : row[at.serial];
    this.variance = VARIANCE_FLOOR + variance;
    this.processVariance = deviation * deviation;
    this.rate = serial === 'autoregressive' ? Math.exp(row[at.serial + 1]) : 0;
    this.rates.set([2 * variance, 2 * deviation, 1]);
  }

  load(times: Float64Array, start: number, count: number): void {
    const { variance, processVariance, rate, traces, changes } = this;
    this.count = count;
    if (this.serial === 'none') {
      this.logDeterminant = count * Math.log(variance);
      traces[0] = count / variance;
      return;
    }
    const isStationary = this.serial === 'autoregressive';
    for (let by = 0; by < 3; by++) traces[by] = changes[by] = 0;
    this.logDeterminant = 0;
    // The process's variance given the earlier visits; `changes` holds its derivatives.
    let spread = 0;
    for (let visit = 0; visit < count; visit++) {
      const gap = times[start + visit] - (visit > 0 ? times[start + visit - 1] : 0);
      const decay = isStationary ? (visit > 0 ? Math.exp(-rate * gap) : 0) : 1;
      const kept = decay * decay;
      const fresh = isStationary ? 1 - kept : gap;
      changes[0] *= kept;
      changes[1] = kept * changes[1] + fresh;
      changes[2] = kept * (changes[2] - 2 * rate * gap * (spread - processVariance));
      spread = kept * spread + processVariance * fresh;
      const precision = 1 / (spread + variance);
      const gain = spread * precision;
      this.logDeterminant -= Math.log(precision);
      for (let by = 0; by < 3; by++) {
        traces[by] += changes[by] * precision;
        changes[by] *= (1 - gain) * (1 - gain);
      }
      traces[0] += precision;
      changes[0] += gain * gain;
      spread = gain * variance;
      this.gaps[visit] = gap;
      this.decays[visit] = decay;
      this.gains[visit] = gain;
      this.precisions[visit] = precision;
    }
  }

  /** R⁻¹x in place, where x is every `stride`th cell from `first`. */
  solve(cells: Float64Array, first: number, stride: number): void {
    const { count, decays, gains, precisions } = this;
    if (this.serial === 'none') {
      const precision = 1 / this.variance;
      for (let visit = 0; visit < count; visit++) cells[first + visit * stride] *= precision;
      return;
    }
    let state = 0;
    for (let visit = 0, at = first; visit < count; visit++, at += stride) {
      state *= decays[visit];
      cells[at] -= state;
      state += gains[visit] * cells[at];
    }
    let later = 0;
    for (let visit = count - 1, at = first + visit * stride; visit >= 0; visit--, at -= stride) {
      cells[at] = cells[at] * precisions[visit] - gains[visit] * later;
      later = (later + cells[at]) * decays[visit];
    }
  }

  /** Adds xᵀ(∂R)x for the three derivatives of `traces`. */
  addForms(cells: Float64Array, first: number, stride: number, forms: Float64Array): void {
    const { count, gaps, decays } = this;
    let squares = 0;
    for (let visit = 0; visit < count; visit++) squares += cells[first + visit * stride] ** 2;
    forms[0] += squares;
    if (this.serial === 'brownian') {
      for (let visit = count - 1, later = 0; visit >= 0; visit--) {
        later += cells[first + visit * stride];
        forms[1] += gaps[visit] * later * later;
      }
    }
    if (this.serial !== 'autoregressive') return;
    forms[1] += squares;
    // Sums over the earlier visits of x times the correlation, and of that times the time apart.
    for (let visit = 1, earlier = 0, lagged = 0; visit < count; visit++) {
      const at = first + visit * stride;
      earlier = decays[visit] * (earlier + cells[at - stride]);
      lagged = decays[visit] * lagged + gaps[visit] * earlier;
      forms[1] += 2 * cells[at] * earlier;
      forms[2] -= 2 * this.processVariance * this.rate * cells[at] * lagged;
    }
  }

  /** `forms` holds twice the derivatives by the variances and the log rate. */
  addScore(forms: Float64Array, score: Float64Array): void {
    const { logResidual, shape } = this.at;
    for (let by = 0; logResidual + by < shape; by++)
      score[logResidual + by] += 0.5 * forms[by] * this.rates[by];
  }
}
