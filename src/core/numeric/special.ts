const TINY = 1e-300;
const MAX_TERMS = 100_000;
// Asymptotic series are accurate to rounding from here on; smaller arguments are shifted up.
const ASYMPTOTIC_FROM = 15;

function polynomial(x: number, coefficients: readonly number[]): number {
  let value = 0;
  for (let at = coefficients.length - 1; at >= 0; at--) value = value * x + coefficients[at];
  return value;
}

const LOG_GAMMA_SERIES = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188];
const DIGAMMA_SERIES = [0, 1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132];
const TRIGAMMA_SERIES = [1, 1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66];

export const LOG_TWO_PI = Math.log(2 * Math.PI);

/** For x > 0. */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < ASYMPTOTIC_FROM; x++) product *= x;
  const series = polynomial(1 / (x * x), LOG_GAMMA_SERIES) / x;
  return (x - 0.5) * Math.log(x) - x + LOG_TWO_PI / 2 + series - Math.log(product);
}

/** For x > 0. */
export function digamma(x: number): number {
  let shift = 0;
  for (; x < ASYMPTOTIC_FROM; x++) shift += 1 / x;
  return Math.log(x) - 0.5 / x - polynomial(1 / (x * x), DIGAMMA_SERIES) - shift;
}

/** For x > 0. */
export function trigamma(x: number): number {
  let shift = 0;
  for (; x < ASYMPTOTIC_FROM; x++) shift += 1 / (x * x);
  return shift + 0.5 / (x * x) + polynomial(1 / (x * x), TRIGAMMA_SERIES) / x;
}

export function logChoose(n: number, k: number): number {
  return logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1);
}

/** start + a₁/(b₁ + a₂/(b₂ + …)), by Lentz's method. */
function continuedFraction(
  start: number,
  numerator: (term: number) => number,
  denominator: (term: number) => number,
): number {
  let value = start || TINY;
  let forward = value;
  let backward = 0;
  for (let term = 1; term < MAX_TERMS; term++) {
    const a = numerator(term);
    const b = denominator(term);
    backward = 1 / (b + a * backward || TINY);
    forward = b + a / forward || TINY;
    value *= forward * backward;
    if (Math.abs(forward * backward - 1) < 1e-15) break;
  }
  return value;
}

/** The regularised upper incomplete gamma function Q(shape, x). */
export function upperGamma(shape: number, x: number): number {
  if (Number.isNaN(x)) return NaN;
  if (x <= 0) return 1;
  if (x === Infinity) return 0;
  const front = Math.exp(shape * Math.log(x) - x - logGamma(shape));
  if (x > shape + 1) {
    const fraction = continuedFraction(
      x + 1 - shape,
      (term) => term * (shape - term),
      (term) => x + 2 * term + 1 - shape,
    );
    return front / fraction;
  }
  let part = 1 / shape;
  let series = part;
  for (let term = 1; part > 1e-17 * series; term++) {
    part *= x / (shape + term);
    series += part;
  }
  return 1 - front * series;
}

/** The regularised incomplete beta function Iₓ(a, b). */
export function incompleteBeta(x: number, a: number, b: number): number {
  if (Number.isNaN(x)) return NaN;
  if (x <= 0) return 0;
  if (x >= 1) return 1;
  if (x > (a + 1) / (a + b + 2) + 1e-12) return 1 - incompleteBeta(1 - x, b, a);
  const logBeta = logGamma(a) + logGamma(b) - logGamma(a + b);
  const front = Math.exp(a * Math.log(x) + b * Math.log1p(-x) - logBeta) / a;
  const numerator = (term: number): number => {
    const half = Math.floor(term / 2);
    const top = term % 2 === 0 ? half * (b - half) : -(a + half) * (a + b + half);
    return (top * x) / ((a + term - 1) * (a + term));
  };
  return front / continuedFraction(1, numerator, () => 1);
}

export function logistic(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

/** ln(1 + eˣ) without overflow. */
export function softplus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

export function logNormalDensity(value: number, mean: number, variance: number): number {
  return -((value - mean) ** 2 / variance + Math.log(variance) + LOG_TWO_PI) / 2;
}
