import { extent, logSpace } from '@core/numeric/vector';
import type { Sums } from './residual';

/** The adaptive lasso keeps an estimate while its penalty, halved, is below this. */
export function entryLevels({ products, weights }: Sums, power: number): Float64Array {
  return products.map((product, at) =>
    weights[at] > 0 ? Math.abs(product) * Math.abs(product / weights[at]) ** power : 0,
  );
}

/** The soft threshold for a product. One that enters exactly at `level` is removed exactly. */
export function thresholdAt(level: number, product: number, entryLevel: number): number {
  if (level === 0) return 0;
  return entryLevel > 0 ? Math.abs(product) * (level / entryLevel) : Infinity;
}

/** A penalty is held as its share of the level that removes everything. */
export function levelAt(share: number, entries: Float64Array): number {
  return share * extent(entries)[1];
}

/** Descending, from the share that removes everything to none at all; or just the one given. */
export function shareGrid(
  given: number | null,
  smallest: number,
  count: number,
  power: number,
): number[] {
  if (given !== null) return [given];
  return [...logSpace(1, smallest, count).map((share) => share ** ((1 + power) / 2)), 0];
}

const EXACT_FIT = 1e-14;

/** The extended BIC. `surcharge` is what a degree of freedom costs beyond the ordinary BIC. */
export function criterion(
  { count, squares }: { count: number; squares: number },
  gain: number,
  degrees: number,
  surcharge = 0,
): number {
  if (squares === 0) return 0;
  const left = Math.max(squares - gain, EXACT_FIT * squares);
  return count * Math.log(left / count) + degrees * (Math.log(count) + surcharge);
}
