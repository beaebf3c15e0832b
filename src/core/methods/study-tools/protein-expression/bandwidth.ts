import { sortedQuantile, standardDeviation } from '@core/numeric/vector';

const BINS = 96;
const MAX_STEPS = 50;
const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

// Hermite polynomials in u², for the fourth and sixth derivatives of the normal kernel.
const fourth = (square: number) => (square - 6) * square + 3;
const sixth = (square: number) => ((square - 15) * square + 45) * square - 15;

/** The distances between all ordered pairs, each shared between its two nearest bins. */
function pairDistances(sorted: Float64Array, width: number): Float64Array {
  const counts = new Float64Array(BINS + 2);
  counts[0] = sorted.length;
  for (let first = 1; first < sorted.length; first++) {
    for (let second = 0; second < first; second++) {
      const position = (sorted[first] - sorted[second]) / width;
      const bin = position | 0;
      counts[bin] += 2 * (bin + 1 - position);
      counts[bin + 1] += 2 * (position - bin);
    }
  }
  return counts;
}

/** Sheather and Jones's solve-the-equation bandwidth; 0 when the values are too tied to have one. */
export function sheatherJones(values: Float64Array): number {
  const sorted = values.slice().sort();
  const count = sorted.length;
  const quartiles = sortedQuantile(sorted, 0.75) - sortedQuantile(sorted, 0.25);
  const scale = Math.min(standardDeviation(sorted), quartiles / 1.349);
  if (scale < 1e-9) return 0;
  const width = (sorted[count - 1] - sorted[0]) / BINS;
  const distances = pairDistances(sorted, width);
  const roughness = (hermite: typeof fourth, power: number, pilot: number) => {
    let total = 0;
    for (let bin = 0; bin < distances.length; bin++) {
      const square = ((bin * width) / pilot) ** 2;
      if (square > 50) break;
      total += distances[bin] * Math.exp(-square / 2) * hermite(square);
    }
    return total / (count * (count - 1) * pilot ** power * ROOT_TWO_PI);
  };
  const curvature = roughness(fourth, 5, 1.24 * scale * count ** (-1 / 7));
  const thirdDerivative = -roughness(sixth, 7, 1.23 * scale * count ** (-1 / 9));
  const pilotFactor = 1.357 * (curvature / thirdDerivative) ** (1 / 7);
  let bandwidth = scale * count ** -0.2;
  for (let step = 0, change = 1; step < MAX_STEPS && change > 1e-3; step++) {
    const pilot = pilotFactor * bandwidth ** (5 / 7);
    const next = (2 * Math.sqrt(Math.PI) * count * roughness(fourth, 5, pilot)) ** -0.2;
    change = Math.abs(next / bandwidth - 1);
    bandwidth = next;
  }
  return bandwidth > 0 ? bandwidth : 0;
}
