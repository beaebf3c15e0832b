/** Where an increasing function crosses zero; the nearer end if it does not within the range. */
export function bisect(increasing: (x: number) => number, low: number, high: number): number {
  for (let step = 0; step < 200; step++) {
    const middle = (low + high) / 2;
    if (middle === low || middle === high) break;
    if (increasing(middle) < 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

const GOLDEN_SHARE = (3 - Math.sqrt(5)) / 2;

/** The minimum of a function with one dip in the range, by golden-section search. */
export function minimiseScalar(
  loss: (x: number) => number,
  low: number,
  high: number,
  tolerance = 1e-8,
): number {
  let best = low + GOLDEN_SHARE * (high - low);
  let bestLoss = loss(best);
  while (high - low > tolerance * (1 + Math.abs(best))) {
    const far = high - best > best - low ? high : low;
    const trial = best + GOLDEN_SHARE * (far - best);
    const trialLoss = loss(trial);
    if (trialLoss < bestLoss) {
      if (trial > best) low = best;
      else high = best;
      best = trial;
      bestLoss = trialLoss;
    } else if (trial > best) high = trial;
    else low = trial;
  }
  return best;
}
