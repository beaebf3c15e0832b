import { rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { addScaled, dot, indices, normalise, sumOfSquares } from '@core/numeric/vector';

const UPDATES = 20_000;
const FEWEST_PASSES = 10;
const FIRST_RATE = 0.5;
const SLOWING = 200;

/** The first principal axis of centred samples by Oja's rule, which sees one sample at a time. */
export function ojaAxis(centred: Matrix, random: Random): Float64Array {
  const meanSquare = sumOfSquares(centred.values) / centred.rows;
  const axis = new Float64Array(centred.columns).map(() => random.normal());
  const passes = Math.max(FEWEST_PASSES, Math.ceil(UPDATES / centred.rows));
  let seen = 0;
  for (let pass = 0; pass < passes; pass++) {
    for (const sample of random.shuffle(indices(centred.rows))) {
      const cells = rowOf(centred, sample);
      const pull = (FIRST_RATE / meanSquare / (1 + seen++ / SLOWING)) * dot(axis, cells);
      normalise(addScaled(axis, cells, pull));
    }
  }
  return axis;
}
