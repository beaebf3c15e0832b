import { labelledMatrix } from '@core/families/matrices/simulate';
import type { Simulation } from '@core/analysis/method';
import { fromRows, transpose } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

interface Disc {
  x: number;
  y: number;
  radius: number;
}

const EAR_OFFSET = 1.5 * Math.SQRT1_2;

/** A head, and two ears that touch it. */
export const MOUSE: Disc[] = [
  { x: 0, y: 0, radius: 1 },
  { x: -EAR_OFFSET, y: EAR_OFFSET, radius: 0.5 },
  { x: EAR_OFFSET, y: EAR_OFFSET, radius: 0.5 },
];

/** Points spread evenly over the discs, to be fitted with round groups. */
export function simulateDiscs(random: Random, discs: Disc[], samples: number): Simulation {
  const areas = discs.map(({ radius }) => radius ** 2);
  const labels = indices(samples).map(() => random.categorical(areas) + 1);
  const points = labels.map((label) => {
    const { x, y, radius } = discs[label - 1];
    const distance = radius * Math.sqrt(random.uniform());
    const angle = 2 * Math.PI * random.uniform();
    return [x + distance * Math.cos(angle), y + distance * Math.sin(angle)];
  });
  return { ...labelledMatrix(transpose(fromRows(points)), labels), options: { family: 'round' } };
}
