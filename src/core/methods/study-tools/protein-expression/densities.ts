import { normalCdf, studentTwoSided } from '@core/numeric/distributions';
import { LOG_TWO_PI, logGamma } from '@core/numeric/special';

export type LogDensity = (z: number) => number;

export interface Hyperbolic {
  lambda: number;
  alpha: number;
  beta: number;
  delta: number;
  mu: number;
}

/** ln K, the modified Bessel function of the second kind: ∫ exp(−x cosh t) cosh(order · t) dt. */
export function logBesselK(order: number, x: number): number {
  // The trapezoid rule is exact to rounding once the step is below the integrand's width.
  const step = Math.min(0.25, 0.6 / (x * x + order * order) ** 0.25);
  const [growth, orderGrowth] = [Math.exp(step), Math.exp(order * step)];
  let [power, orderPower, total] = [1, 1, 0.5];
  for (let term = total; term > 1e-17 * total; total += term) {
    power *= growth;
    orderPower *= orderGrowth;
    term = (Math.exp((-x * (power - 1) ** 2) / (2 * power)) * (orderPower + 1 / orderPower)) / 2;
  }
  return Math.log(step * total) - x;
}

export function hyperbolic({ lambda, alpha, beta, delta, mu }: Hyperbolic): LogDensity {
  const gamma = Math.sqrt(alpha * alpha - beta * beta);
  const constant =
    lambda * Math.log(gamma / delta) - LOG_TWO_PI / 2 - logBesselK(lambda, delta * gamma);
  return (z) => {
    const radius = Math.sqrt(delta * delta + (z - mu) ** 2);
    const bessel = logBesselK(lambda - 0.5, alpha * radius);
    return constant + (lambda - 0.5) * Math.log(radius / alpha) + bessel + beta * (z - mu);
  };
}

const logTwice = (chance: number): number => Math.log(Math.max(2 * chance, Number.MIN_VALUE));

export function skewNormal(location: number, scale: number, skew: number): LogDensity {
  const constant = -Math.log(scale) - LOG_TWO_PI / 2;
  return (z) => {
    const x = (z - location) / scale;
    return constant - (x * x) / 2 + (skew === 0 ? 0 : logTwice(normalCdf(skew * x)));
  };
}

export function skewT(location: number, scale: number, skew: number, degrees: number): LogDensity {
  const constant =
    logGamma((degrees + 1) / 2) -
    logGamma(degrees / 2) -
    Math.log(scale * Math.sqrt(degrees * Math.PI));
  return (z) => {
    const x = (z - location) / scale;
    const symmetric = constant - ((degrees + 1) / 2) * Math.log1p((x * x) / degrees);
    if (skew === 0) return symmetric;
    const t = skew * x * Math.sqrt((degrees + 1) / (degrees + x * x));
    const tail = studentTwoSided(t, degrees + 1) / 2;
    return symmetric + logTwice(t < 0 ? tail : 1 - tail);
  };
}

export function mixture(share: number, first: LogDensity, second: LogDensity): LogDensity {
  return (z) => {
    const [a, b] = [first(z), second(z)];
    const top = Math.max(a, b);
    return top + Math.log(share * Math.exp(a - top) + (1 - share) * Math.exp(b - top));
  };
}

/** By Simpson's rule; `panels` is even. */
export function massBetween(density: LogDensity, low: number, high: number, panels = 32): number {
  const step = (high - low) / panels;
  let total = Math.exp(density(low)) + Math.exp(density(high));
  for (let at = 1; at < panels; at++)
    total += (at % 2 ? 4 : 2) * Math.exp(density(low + at * step));
  return (total * step) / 3;
}

export interface Distribution {
  /** The mass that the table holds, before it is scaled to 1. */
  mass: number;
  cdf(z: number): number;
  quantile(probability: number): number;
}

function interpolate(from: number[], to: number[], value: number): number {
  let [low, high] = [0, from.length - 1];
  if (value <= from[low]) return to[low];
  if (value >= from[high]) return to[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= value) low = middle;
    else high = middle;
  }
  return to[low] + ((to[high] - to[low]) * (value - from[low])) / (from[high] - from[low]);
}

/** Integrates a density of about unit scale, on a grid that widens into the tails. */
export function tabulate(density: LogDensity, reach = 1e5, cells = 1200): Distribution {
  const end = Math.asinh(reach);
  const stretched: LogDensity = (u) => density(Math.sinh(u)) + Math.log(Math.cosh(u));
  const grid = [-end];
  const totals = [0];
  for (let cell = 1; cell <= cells; cell++) {
    grid.push(end * ((2 * cell) / cells - 1));
    totals.push(totals[cell - 1] + massBetween(stretched, grid[cell - 1], grid[cell], 2));
  }
  const mass = totals[cells];
  return {
    mass,
    cdf: (z) => interpolate(grid, totals, Math.asinh(z)) / mass,
    quantile: (probability) => Math.sinh(interpolate(totals, grid, probability * mass)),
  };
}
