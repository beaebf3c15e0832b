import { squaredDistance } from '@core/numeric/distances';
import { rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

const FIRST_RATE = 0.2;
const LAST_RATE = 0.005;
const FEWEST_UPDATES = 5000;
const FEWEST_PASSES = 5;
const NEGLIGIBLE = 1e-4;

function nearestCell({ rows, columns, values }: Matrix, point: Float64Array): number {
  let [nearest, least] = [0, Infinity];
  for (let cell = 0; cell < rows; cell++) {
    const squared = squaredDistance(point, values, cell * columns);
    if (squared < least) [nearest, least] = [cell, squared];
  }
  return nearest;
}

/** Moves the nearest prototype, and less so those around it on the grid, towards one point. */
export function learn(
  prototypes: Matrix,
  side: number,
  point: Float64Array,
  rate: number,
  width: number,
): void {
  const winner = nearestCell(prototypes, point);
  for (let cell = 0; cell < prototypes.rows; cell++) {
    const apart =
      ((cell % side) - (winner % side)) ** 2 +
      (Math.floor(cell / side) - Math.floor(winner / side)) ** 2;
    const reach = apart === 0 ? 1 : Math.exp(-apart / (2 * width * width));
    if (reach < NEGLIGIBLE) continue;
    const cells = rowOf(prototypes, cell);
    for (let at = 0; at < cells.length; at++) cells[at] += rate * reach * (point[at] - cells[at]);
  }
}

/** In place. The rate and the neighbourhood both narrow as it goes. */
export function train(
  prototypes: Matrix,
  side: number,
  points: Matrix,
  lastWidth: number,
  random: Random,
): number {
  const passes = Math.max(FEWEST_PASSES, Math.ceil(FEWEST_UPDATES / points.rows));
  const firstWidth = lastWidth === 0 ? 0 : Math.max(lastWidth, side / 3);
  let updates = 0;
  for (let pass = 0; pass < passes; pass++) {
    for (const sample of random.shuffle(indices(points.rows))) {
      const left = 1 - updates++ / (passes * points.rows);
      const rate = LAST_RATE + (FIRST_RATE - LAST_RATE) * left;
      learn(
        prototypes,
        side,
        rowOf(points, sample),
        rate,
        lastWidth + (firstWidth - lastWidth) * left ** 2,
      );
    }
  }
  return passes;
}
