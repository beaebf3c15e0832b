import { zeros, type Matrix } from '@core/numeric/matrix';
import { crossProduct } from '@core/numeric/products';
import type { Chain } from './chain';
import { addScaled, type Derivatives, type Scatter } from './linear-system';

/** Successive sweeps are much alike, so only one in so many is recorded. */
export const THINNING = 2;

export interface Expectations {
  scatter: Scatter;
  /** subjects × record. */
  meanRecords: Matrix;
  /** The information lost to what is unobserved: the summed variances of the subjects' scores. */
  lost: Matrix | null;
}

/** Averages over `draws` sweeps of an aimed chain; `lost` is worked out if there are derivatives. */
export function takeExpectations(
  chain: Chain,
  draws: number,
  derivatives?: Derivatives,
  onProgress?: (fraction: number) => void,
): Expectations {
  const { rows: subjects, columns: width } = chain.state;
  const perHalf = chain.hasUnknowns ? Math.ceil(draws / THINNING / 2) : 1;
  const share = 1 / (2 * perHalf);
  const [products, meanRecords] = [zeros(width, width), zeros(subjects, width)];
  const count = derivatives?.count ?? 0;
  const lost = zeros(count, count);
  const halves = [zeros(subjects, count), zeros(subjects, count)];
  for (let draw = 0; draw < 2 * perHalf; draw++) {
    chain.sweep(THINNING);
    const records = chain.records();
    addScaled(products, crossProduct(records, records), share);
    if (!derivatives) continue;
    addScaled(meanRecords, records, share);
    const scores = derivatives.scores(records);
    addScaled(lost, crossProduct(scores, scores), share);
    addScaled(halves[+(draw >= perHalf)], scores, 2 * share);
    onProgress?.(draw * share);
  }
  const scatter = { products, subjects };
  if (!derivatives) return { scatter, meanRecords, lost: null };
  // The square of one mean would include its own simulation noise; two halves' product does not.
  addScaled(lost, crossProduct(halves[0], halves[1]), -0.5);
  addScaled(lost, crossProduct(halves[1], halves[0]), -0.5);
  return { scatter, meanRecords, lost };
}
