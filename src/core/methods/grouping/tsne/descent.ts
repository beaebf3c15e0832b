import type { Matrix } from '@core/numeric/matrix';

export type Tails = 'student' | 'gaussian';

const MOST_EXAGGERATION = 12;
const EXAGGERATED_SHARE = 0.25;
const LEAST_GAIN = 0.01;

const likeness = (squared: number, tails: Tails): number =>
  tails === 'student' ? 1 / (1 + squared) : Math.exp(-squared);

/** The Kullback–Leibler divergence of the map's affinities from the data's. Positions are x, y, x, y, … */
export function divergence(
  positions: Float64Array,
  { rows, values }: Matrix,
  tails: Tails,
): number {
  let [total, cost] = [0, 0];
  for (let first = 0; first < rows; first++) {
    for (let second = 0; second < first; second++) {
      const squared =
        (positions[2 * first] - positions[2 * second]) ** 2 +
        (positions[2 * first + 1] - positions[2 * second + 1]) ** 2;
      const affinity = values[first * rows + second];
      total += 2 * likeness(squared, tails);
      if (affinity > 0)
        cost +=
          2 *
          affinity *
          (Math.log(affinity) + (tails === 'student' ? Math.log1p(squared) : squared));
    }
  }
  return cost + Math.log(total);
}

export function gradientAt(
  positions: Float64Array,
  { rows, values }: Matrix,
  tails: Tails,
  exaggeration = 1,
): Float64Array {
  const pulls = new Float64Array(2 * rows);
  const pushes = new Float64Array(2 * rows);
  let total = 0;
  for (let first = 0; first < rows; first++) {
    for (let second = 0; second < first; second++) {
      const across = positions[2 * first] - positions[2 * second];
      const up = positions[2 * first + 1] - positions[2 * second + 1];
      const near = likeness(across * across + up * up, tails);
      const softening = tails === 'student' ? near : 1;
      const pull = values[first * rows + second] * softening;
      const push = near * softening;
      total += 2 * near;
      pulls[2 * first] += pull * across;
      pulls[2 * first + 1] += pull * up;
      pulls[2 * second] -= pull * across;
      pulls[2 * second + 1] -= pull * up;
      pushes[2 * first] += push * across;
      pushes[2 * first + 1] += push * up;
      pushes[2 * second] -= push * across;
      pushes[2 * second + 1] -= push * up;
    }
  }
  return pulls.map((pull, at) => 4 * (exaggeration * pull - pushes[at] / total));
}

/** Gradient descent with momentum, in place. At first the pull between neighbours is exaggerated. */
export function descend(
  positions: Float64Array,
  affinities: Matrix,
  tails: Tails,
  { steps, perplexity }: { steps: number; perplexity: number },
  afterStep: (step: number) => void,
): void {
  const velocity = new Float64Array(positions.length);
  const gains = new Float64Array(positions.length).fill(1);
  // Gaussian tails pull ever harder with distance, so larger steps would overshoot.
  const mostGain = tails === 'student' ? Infinity : 1;
  // Where most samples are each other's neighbours, more would shrink the map to a point.
  const pull = Math.max(1, Math.min(MOST_EXAGGERATION, affinities.rows / (3 * perplexity)));
  for (let step = 0; step < steps; step++) {
    const early = step < EXAGGERATED_SHARE * steps;
    const exaggeration = early && tails === 'student' ? pull : 1;
    const rate = affinities.rows / (tails === 'student' ? 4 * exaggeration : 16);
    gradientAt(positions, affinities, tails, exaggeration).forEach((slope, at) => {
      const gain = slope * velocity[at] < 0 ? gains[at] + 0.2 : gains[at] * 0.8;
      gains[at] = Math.min(mostGain, Math.max(LEAST_GAIN, gain));
      velocity[at] = (early ? 0.5 : 0.8) * velocity[at] - rate * gains[at] * slope;
      positions[at] += velocity[at];
    });
    afterStep(step);
  }
}
