import { dot, indices, norm, sum } from '@core/numeric/vector';

/** Values of the kernel Φₙ between two points, one per level n. The array is reused. */
export type Kernel = (first: Float64Array, second: Float64Array) => Float64Array;

/** 1 up to ½, 0 from 1, and smooth between. */
export function cutoff(t: number): number {
  if (t <= 0.5) return 1;
  if (t >= 1) return 0;
  const falling = Math.exp(-1 / (2 - 2 * t));
  return falling / (falling + Math.exp(-1 / (2 * t - 1)));
}

/** Fills an array with the Hermite functions ψ₀(x), ψ₁(x), … */
export function hermiteFunctions(count: number): (x: number, into: Float64Array) => Float64Array {
  const rise = Float64Array.from(indices(count), (j) => Math.sqrt(2 / j));
  const fall = Float64Array.from(indices(count), (j) => Math.sqrt((j - 1) / j));
  return (x, into) => {
    let previous = 0;
    let current = Math.PI ** -0.25 * Math.exp((-x * x) / 2);
    into[0] = current;
    for (let j = 1; j < count; j++) {
      const next = rise[j] * x * current - fall[j] * previous;
      previous = current;
      into[j] = current = next;
    }
    return into;
  };
}

/** For each degree in the plane of the two points, its weight with the other dimensions summed out. */
function planeWeights(level: number, dimensions: number): Float64Array {
  const count = level * level;
  const others = Math.max(0, dimensions - 2) / 2;
  const atOrigin = [Math.PI ** -others];
  for (let half = 1; 2 * half < count; half++) {
    atOrigin.push((atOrigin[half - 1] * (others + half - 1)) / half);
  }
  return Float64Array.from(indices(count), (degree) =>
    sum(atOrigin.map((term, half) => term * cutoff(Math.sqrt(degree + 2 * half) / level))),
  );
}

/** The kernel is unchanged by rotation, so two points are first turned into one plane. */
export function hermiteKernel(levels: number[], dimensions: number): Kernel {
  const count = Math.max(...levels) ** 2;
  const hermite = hermiteFunctions(count);
  const weights = levels.map((level) => planeWeights(level, dimensions));
  const [own, along, across, atZero, byDegree] = indices(5).map(() => new Float64Array(count));
  const values = new Float64Array(levels.length);
  hermite(0, atZero);
  let ownLength = NaN;
  return (first, second) => {
    const length = norm(first);
    if (length !== ownLength) hermite((ownLength = length), own);
    const squared = dot(second, second);
    const shadow = length > 0 ? dot(first, second) / length : Math.sqrt(squared);
    hermite(shadow, along);
    for (let j = 0; j < count; j++) along[j] *= own[j];
    if (dimensions === 1) byDegree.set(along);
    else {
      hermite(Math.sqrt(Math.max(0, squared - shadow * shadow)), across);
      byDegree.fill(0);
      // Odd Hermite functions vanish at zero.
      for (let l = 0; l < count; l += 2) {
        const factor = atZero[l] * across[l];
        for (let j = 0; j + l < count; j++) byDegree[j + l] += factor * along[j];
      }
    }
    for (let at = 0; at < levels.length; at++) values[at] = dot(weights[at], byDegree);
    return values;
  };
}
