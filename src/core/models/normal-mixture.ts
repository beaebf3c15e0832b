// A mixture of normal distributions of one number, as a forecast of it.
import { normalCdf, normalQuantile } from '../numeric/distributions';
import { LOG_TWO_PI } from '../numeric/special';

/** The weights need not add up to one. */
export interface Component {
  weight: number;
  mean: number;
  deviation: number;
}

const QUANTILE_TOLERANCE = 1e-3;
const MOST_STEPS = 60;

function average(components: Component[], of: (component: Component) => number): number {
  let [total, weights] = [0, 0];
  for (const component of components) {
    total += component.weight * of(component);
    weights += component.weight;
  }
  return total / weights;
}

export function mixtureMean(components: Component[]): number {
  return average(components, ({ mean }) => mean);
}

export function mixtureVariance(components: Component[]): number {
  const centre = mixtureMean(components);
  return average(components, ({ mean, deviation }) => (mean - centre) ** 2 + deviation ** 2);
}

export function chanceBelow(components: Component[], value: number): number {
  return average(components, ({ mean, deviation }) => normalCdf((value - mean) / deviation));
}

function densityAt(components: Component[], value: number): number {
  return average(
    components,
    ({ mean, deviation }) =>
      Math.exp(-0.5 * (LOG_TWO_PI + ((value - mean) / deviation) ** 2)) / deviation,
  );
}

/** Newton's method, kept inside a bracket that starts from Chebyshev's bound. */
function mixtureQuantile(components: Component[], probability: number): number {
  const centre = mixtureMean(components);
  const spread = Math.sqrt(mixtureVariance(components));
  const reach = spread / Math.sqrt(Math.min(probability, 1 - probability));
  let [low, high] = [centre - reach, centre + reach];
  let value = centre + spread * normalQuantile(probability);
  for (let step = 0; step < MOST_STEPS; step++) {
    const excess = chanceBelow(components, value) - probability;
    if (excess > 0) high = value;
    else low = value;
    const next = value - excess / densityAt(components, value);
    const isInside = next >= low && next <= high;
    if (Math.abs(excess) < QUANTILE_TOLERANCE) return isInside ? next : value;
    value = isInside ? next : (low + high) / 2;
  }
  return value;
}

/** The central 95%. */
export function centralInterval(components: Component[]): number[] {
  return [0.025, 0.975].map((probability) => mixtureQuantile(components, probability));
}
