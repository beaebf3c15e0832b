import { sha256 } from '@noble/hashes/sha2.js';
import { indices, sum } from './vector';

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** A xoshiro128** stream whose state is the hash of a seed and a key. */
export class Random {
  private readonly state = new Int32Array(4);
  private spareNormal = NaN;

  constructor(
    readonly seed: number,
    readonly key = '',
  ) {
    const digest = sha256(new TextEncoder().encode(`${seed}:${key}`));
    const words = new DataView(digest.buffer, digest.byteOffset);
    for (let word = 0; word < 4; word++) this.state[word] = words.getInt32(4 * word, true);
  }

  /** An independent stream, the same however much of this one has been drawn. */
  fork(key: string | number): Random {
    return new Random(this.seed, `${this.key}/${key}`);
  }

  private nextWord(): number {
    const state = this.state;
    const result = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return result;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.nextWord() >>> 6) * 2 ** 26 + (this.nextWord() >>> 6) + 0.5) / 2 ** 52;
  }

  /** From 0 to `count` − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  normal(mean = 0, deviation = 1): number {
    if (!Number.isNaN(this.spareNormal)) {
      const spare = this.spareNormal;
      this.spareNormal = NaN;
      return mean + deviation * spare;
    }
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radius = x * x + y * y;
      if (radius >= 1) continue;
      const factor = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.spareNormal = y * factor;
      return mean + deviation * x * factor;
    }
  }

  /** Unit scale, by Marsaglia and Tsang's rejection method. */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const offset = shape - 1 / 3;
    for (;;) {
      const z = this.normal();
      const cube = (1 + z / Math.sqrt(9 * offset)) ** 3;
      if (cube <= 0) continue;
      if (Math.log(this.uniform()) < (z * z) / 2 + offset * (1 - cube + Math.log(cube))) {
        return offset * cube;
      }
    }
  }

  chiSquared(degrees: number): number {
    return 2 * this.gamma(degrees / 2);
  }

  beta(a: number, b: number): number {
    const first = this.gamma(a);
    return first / (first + this.gamma(b));
  }

  poisson(mean: number): number {
    // Counts unit-rate arrivals; a large mean jumps ahead by gamma-distributed waiting times.
    let count = 0;
    let left = mean;
    while (left > 60) {
      const arrivals = Math.floor(left / 2);
      const wait = this.gamma(arrivals);
      if (wait > left) return count + this.binomial(arrivals - 1, left / wait);
      count += arrivals;
      left -= wait;
    }
    while ((left += Math.log(this.uniform())) > 0) count++;
    return count;
  }

  binomial(trials: number, probability: number): number {
    let successes = 0;
    for (let trial = 0; trial < trials; trial++) if (this.uniform() < probability) successes++;
    return successes;
  }

  /** A position drawn in proportion to its weight. */
  categorical(weights: ArrayLike<number>): number {
    let left = this.uniform() * sum(weights);
    for (let at = 0; at < weights.length - 1; at++) if ((left -= weights[at]) < 0) return at;
    return weights.length - 1;
  }

  /** In place. */
  shuffle<Items extends unknown[] | Float64Array>(items: Items): Items {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.integer(last + 1);
      [items[last], items[other]] = [items[other], items[last]];
    }
    return items;
  }

  /** A bootstrap resample: `size` positions below `count`, drawn with replacement. */
  resample(count: number, size = count): number[] {
    return indices(size).map(() => this.integer(count));
  }

  /** How often each position occurs in a bootstrap resample. */
  resampleCounts(count: number): Float64Array {
    const counts = new Float64Array(count);
    for (let draw = 0; draw < count; draw++) counts[this.integer(count)]++;
    return counts;
  }

  /** `size` distinct positions below `count` (all, if there are no more), ascending. */
  subset(count: number, size: number): number[] {
    const drawn = this.shuffle(indices(count)).slice(0, size);
    return drawn.sort((a, b) => a - b);
  }
}
