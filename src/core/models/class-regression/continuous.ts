import { normalCdf } from '../../numeric/distributions';
import { exponentiateInPlace } from '../../numeric/exponentiate';
import { bisect } from '../../numeric/optimise/scalar';
import { mean, median, standardDeviation } from '../../numeric/vector';
import type { Cells, ErrorModel } from './regression';

export type Loss = 'squared' | 'huber' | 'adaptive-huber' | 'median-truncated';

/** In units of σ. It is 95% efficient when errors are normal. */
const HUBER_CUTOFF = 1.345;
const ADAPTIVE_CUTOFFS = [0.6, 5] as const;
/** Of the outcome's own deviation. Tied values would otherwise drive σ to zero. */
const LEAST_SCALE = 0.01;
const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

const tailArea = (cutoff: number): number => (2 * Math.exp((-cutoff * cutoff) / 2)) / cutoff;

/** The area under exp(−Huber loss), which makes it a density. */
function huberArea(cutoff: number): number {
  if (cutoff === Infinity) return ROOT_TWO_PI;
  return ROOT_TWO_PI * (2 * normalCdf(cutoff) - 1) + tailArea(cutoff);
}

/** The likeliest cut-off, given the mean distance of the scaled errors beyond the present one. */
function likeliestCutoff(meanExcess: number): number {
  const surplus = (cutoff: number) => meanExcess - tailArea(cutoff) / (cutoff * huberArea(cutoff));
  return bisect(surplus, ...ADAPTIVE_CUTOFFS);
}

/** Normal in the middle, exponential beyond a cut-off. Its shape is ln σ, then any fitted cut-off. */
class HuberErrors implements ErrorModel {
  readonly start: ErrorModel['start'];
  readonly prior = { betweenClasses: 0, effects: 0 };
  readonly monotone: boolean = true;
  private readonly leastScale: number;

  constructor(
    protected readonly values: Float64Array,
    private readonly cutoff: number | 'fitted',
  ) {
    const deviation = standardDeviation(values);
    const shape = [Math.log(deviation), ...(cutoff === 'fitted' ? [HUBER_CUTOFF] : [])];
    this.start = { location: mean(values), shape };
    this.leastScale = LEAST_SCALE * deviation;
  }

  setLikelihoods({ locations, likelihoods }: Cells, shape: Float64Array): void {
    const { values } = this;
    const cutoff = this.cutoffOf(shape);
    const precision = 1 / this.scaleOf(shape);
    const logHeight = Math.log(precision / huberArea(cutoff));
    for (let cell = 0; cell < locations.length;) {
      for (let sample = 0; sample < values.length; sample++, cell++) {
        const size = Math.abs(values[sample] - locations[cell]) * precision;
        const loss = size <= cutoff ? (size * size) / 2 : cutoff * (size - cutoff / 2);
        likelihoods[cell] = logHeight - loss;
      }
    }
    exponentiateInPlace(likelihoods);
  }

  /** Reweighted least squares. */
  linearise(cells: Cells, shape: Float64Array, memberships: Float64Array): void {
    const { values } = this;
    const { locations, slopes, curvatures } = cells;
    if (this.cutoff === 'fitted')
      shape[1] = likeliestCutoff(this.meanExcess(cells, shape, memberships));
    const limit = this.cutoffOf(shape) * this.scaleOf(shape);
    let squares = 0;
    let total = 0;
    // Without a prior, the factor 1/σ² common to slopes and curvatures cancels.
    for (let cell = 0; cell < locations.length;) {
      for (let sample = 0; sample < values.length; sample++, cell++) {
        const error = values[sample] - locations[cell];
        const size = Math.abs(error);
        const weight = size <= limit ? memberships[cell] : (memberships[cell] * limit) / size;
        curvatures[cell] = weight;
        slopes[cell] = weight * error;
        squares += weight * error * error;
        total += memberships[cell];
      }
    }
    if (total > 0) shape[0] = Math.log(Math.max(this.leastScale, Math.sqrt(squares / total)));
  }

  private meanExcess({ locations }: Cells, shape: Float64Array, memberships: Float64Array): number {
    const { values } = this;
    const cutoff = this.cutoffOf(shape);
    const precision = 1 / this.scaleOf(shape);
    let excess = 0;
    let total = 0;
    for (let cell = 0; cell < locations.length; cell++) {
      const size = Math.abs(values[cell % values.length] - locations[cell]) * precision;
      if (size > cutoff) excess += memberships[cell] * (size - cutoff);
      total += memberships[cell];
    }
    return excess / total;
  }

  private scaleOf(shape: Float64Array): number {
    return Math.max(this.leastScale, Math.exp(shape[0]));
  }

  private cutoffOf(shape: Float64Array): number {
    if (this.cutoff !== 'fitted') return this.cutoff;
    return Math.min(Math.max(shape[1], ADAPTIVE_CUTOFFS[0]), ADAPTIVE_CUTOFFS[1]);
  }
}

/** Normal errors, where each class is estimated from the half of all samples nearest to it. */
class TruncatedErrors extends HuberErrors {
  override readonly monotone = false;

  override linearise(cells: Cells, shape: Float64Array, memberships: Float64Array): void {
    const { values } = this;
    const kept = new Float64Array(memberships);
    for (let first = 0; first < kept.length; first += values.length) {
      const sizes = values.map((value, sample) =>
        Math.abs(value - cells.locations[first + sample]),
      );
      const limit = median(sizes);
      sizes.forEach((size, sample) => {
        if (size > limit) kept[first + sample] = 0;
      });
    }
    super.linearise(cells, shape, kept);
  }
}

export function continuousErrors(
  values: Float64Array,
  loss: Loss,
  huberCutoff = HUBER_CUTOFF,
): ErrorModel {
  if (loss === 'median-truncated') return new TruncatedErrors(values, Infinity);
  if (loss === 'adaptive-huber') return new HuberErrors(values, 'fitted');
  return new HuberErrors(values, loss === 'huber' ? huberCutoff : Infinity);
}
