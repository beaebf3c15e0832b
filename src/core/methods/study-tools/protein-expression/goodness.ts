import { chiSquaredTail } from '@core/numeric/distributions';
import { sum } from '@core/numeric/vector';

export interface Goodness {
  chiSquared: number;
  degrees: number;
  chiSquaredP: number;
  andersonDarling: number;
  andersonDarlingP: number;
}

const SMALLEST_TAIL = 1e-15;
// The coefficients of Marsaglia and Marsaglia's (2004) approximation, lowest power first.
const BELOW_TWO = [2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691];
const FROM_TWO = [1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146];

export function andersonDarlingTail(statistic: number): number {
  const polynomial = (terms: number[]) =>
    sum(terms.map((term, power) => term * statistic ** power));
  if (statistic >= 2) return -Math.expm1(-Math.exp(polynomial(FROM_TWO)));
  return 1 - (Math.exp(-1.2337141 / statistic) / Math.sqrt(statistic)) * polynomial(BELOW_TWO);
}

/** `levels` are the fitted distribution function at each score, uniform when the model is right. */
export function goodnessOfFit(levels: number[], parameters: number): Goodness {
  const { length } = levels;
  const sorted = Float64Array.from(levels, (level) =>
    Math.min(1 - SMALLEST_TAIL, Math.max(SMALLEST_TAIL, level)),
  ).sort();
  const bins = Math.max(parameters + 2, Math.round(2 * length ** 0.4));
  const counts = new Float64Array(bins);
  for (const level of sorted) counts[Math.floor(level * bins)]++;
  const chiSquared = sum(counts.map((count) => (count - length / bins) ** 2)) / (length / bins);
  const degrees = bins - parameters - 1;
  const terms = sorted.map(
    (level, at) => (2 * at + 1) * (Math.log(level) + Math.log1p(-sorted[length - 1 - at])),
  );
  const andersonDarling = -length - sum(terms) / length;
  return {
    chiSquared,
    degrees,
    chiSquaredP: chiSquaredTail(chiSquared, degrees),
    andersonDarling,
    andersonDarlingP: andersonDarlingTail(andersonDarling),
  };
}
