import type { Context } from '../../analysis/tasks';
import { indices, median } from '../../numeric/vector';

export interface NullTest {
  observed: number;
  /** The same statistic, from the same search, on each data set without groups. */
  draws: number[];
  /** A draw this close below `observed` counts as a match. */
  margin: number;
}

/** Gives the statistic for each of these numbered draws; null where the method refused the data. */
export type DrawNulls = (draws: number[], context: Context) => Promise<(number | null)[]>;

/** The fixed sizes at which the test may stop, so that the number of processes plays no part. */
const LOOKS = [10, 19, 39];
export const FEWEST_DRAWS = 10;

export function timesMatched({ observed, draws, margin }: NullTest): number {
  return draws.filter((draw) => draw >= observed - margin).length;
}

export function nullPValue(test: NullTest): number {
  return (timesMatched(test) + 1) / (test.draws.length + 1);
}

/** At the 5% level; a test that stopped early must have beaten every draw. */
export function beatsNull(test: NullTest): boolean {
  return (
    nullPValue(test) <= 0.05 || (test.draws.length >= FEWEST_DRAWS && timesMatched(test) === 0)
  );
}

/** Beyond the best draw by so much that more draws would not reach it. */
function isFarAhead(test: NullTest): boolean {
  const { observed, draws, margin } = test;
  const finite = draws.filter(Number.isFinite);
  if (finite.length < FEWEST_DRAWS / 2)
    return draws.length > FEWEST_DRAWS && timesMatched(test) === 0;
  const best = Math.max(...finite);
  return observed - margin - best > (draws.length > FEWEST_DRAWS ? 1 : 2) * (best - median(finite));
}

/** Draws in batches until the answer is clear. It passes with no fewer than `fewest` draws. */
export async function testAgainstNull(
  observed: number,
  drawNulls: DrawNulls,
  context: Context,
  { fewest = LOOKS[1], margin = 0 } = {},
): Promise<NullTest> {
  const test: NullTest = { observed, draws: [], margin };
  let tried = 0;
  for (const [look, size] of LOOKS.entries()) {
    const batch = indices(size).slice(tried);
    const stage = context.stage(`Data without groups, batch ${look + 1}`, look / 3, (look + 1) / 3);
    test.draws.push(...(await drawNulls(batch, stage)).filter((draw) => draw !== null));
    tried = size;
    if (test.draws.length === 0) break;
    // After two matches, even the last look cannot reach 5%. Refused draws must first be made up.
    if (timesMatched(test) >= 2 && test.draws.length >= FEWEST_DRAWS) break;
    if (test.draws.length >= fewest && isFarAhead(test)) break;
  }
  return test;
}
