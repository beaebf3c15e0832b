import { euclideanDistances } from '@core/numeric/distances';
import { matrixOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { it } from 'vitest';
import { numericGradient } from '../../../../../test/support/differences';
import { expectClose } from '../../../../../test/support/expect-close';
import { stressAt, stressWeights } from './stress';

it.each(['kruskal', 'relative', 'sammon'])(
  '%s stress has the gradient that differences give',
  (stress) => {
    const random = new Random(1);
    const points = matrixOf(9, 4, () => random.normal());
    // Two samples are identical.
    points.values.copyWithin(0, 4, 8);
    const distances = euclideanDistances(points);
    const weights = stressWeights(distances, stress);
    const positions = new Float64Array(18).map(() => random.normal());
    const gradient = new Float64Array(18);
    const differences = numericGradient(
      (moved) => stressAt(moved, distances, weights, gradient),
      positions,
    );
    stressAt(positions, distances, weights, gradient);
    expectClose(gradient, differences, 1e-7);
  },
);
