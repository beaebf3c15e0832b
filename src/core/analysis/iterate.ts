export interface StartTally {
  tried: number;
  failed: number;
  /** How many came within the margin of the best. */
  atBest: number;
}

/** The start with the highest objective. A null or non-finite start is counted as failed. */
export function bestStart<Start extends { objective: number }>(
  starts: readonly (Start | null)[],
  margin: number,
): { best: Start | null; tally: StartTally } {
  const finished = starts.filter((start): start is Start => Number.isFinite(start?.objective));
  let best: Start | null = null;
  for (const start of finished) if (!best || start.objective > best.objective) best = start;
  const bar = (best?.objective ?? Infinity) - margin;
  const atBest = finished.filter((start) => start.objective >= bar).length;
  return { best, tally: { tried: starts.length, failed: starts.length - finished.length, atBest } };
}
