import { softThreshold, sum } from '@core/numeric/vector';
import type { Options } from './options';
import { criterion, entryLevels, levelAt, shareGrid, thresholdAt } from './penalties';
import type { Sums } from './residual';

/** Trying a penalty on subjects costs next to nothing, so its grid is fine. */
const GRID = { smallest: 1e-5, count: 40 };

/** The paper's Eq. 2.7, before normalising, with γ = 2·level. */
export function shrunkenScores(sums: Sums, level: number, power: number): Float64Array {
  const entries = entryLevels(sums, power);
  return sums.products.map((product, at) => {
    if (entries[at] === 0) return 0;
    return softThreshold(product, thresholdAt(level, product, entries[at])) / sums.weights[at];
  });
}

/** By Eq. B.1, with the members' scores unshrunken: otherwise faint layers lose every subject. */
export function chooseSubjectShare(
  sums: Sums,
  totals: { count: number; squares: number },
  options: Options,
): number {
  const { products, weights } = sums;
  const { adaptivePower } = options;
  const entries = entryLevels(sums, adaptivePower);
  const surcharge = 2 * options.ebicWeight * Math.log(products.length);
  const shares = shareGrid(options.subjectPenalty, GRID.smallest, GRID.count, adaptivePower);
  const criteria = shares.map((share) => {
    const scores = shrunkenScores(sums, levelAt(share, entries), adaptivePower);
    const gains = products.map((product, at) =>
      scores[at] === 0 ? 0 : product ** 2 / weights[at],
    );
    return criterion(totals, sum(gains), scores.filter((score) => score !== 0).length, surcharge);
  });
  // Of the penalties that keep the same subjects, the weakest shrinks them least.
  return shares[criteria.lastIndexOf(Math.min(...criteria))];
}
