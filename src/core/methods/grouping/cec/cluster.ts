import type { Component } from '@core/models/weighted-mixture';
import { mapMatrix, zeros, type Matrix } from '@core/numeric/matrix';
import { codingCovariance, entropyOf, type Entropy, type Family } from './families';

/** Joining or leaving. */
export type Change = 1 | -1;

/** A cluster's running moments, and its term of the cost E. */
export class Cluster {
  count = 0;
  readonly mean: Float64Array;
  /** The sum of the products of offsets from the mean. */
  private readonly scatter: Matrix;
  private readonly offset: Float64Array;
  /** With the scatter divided by count − 1, count and count + 1; kept until the members change. */
  private entropies: (Entropy | undefined)[] = [];

  constructor(
    readonly family: Family,
    size: number,
    /** The number of points in all clusters. */
    private readonly total: number,
  ) {
    this.mean = new Float64Array(size);
    this.offset = new Float64Array(size);
    this.scatter = zeros(size, size);
  }

  change(point: Float64Array, change: Change): void {
    const offset = this.offsetOf(point);
    const before = this.count;
    this.count += change;
    this.shift(offset, change / this.count, (change * before) / this.count);
  }

  absorb(other: Cluster): void {
    const offset = this.offsetOf(other.mean);
    const before = this.count;
    this.count += other.count;
    other.scatter.values.forEach((value, at) => (this.scatter.values[at] += value));
    this.shift(offset, other.count / this.count, (before * other.count) / this.count);
  }

  cost(): number {
    return this.term(this.count, this.entropy(0).value);
  }

  /** By how much the cost would rise. A rank-one update, so no determinant is computed. */
  costOfChange(point: Float64Array, change: Change): number {
    const after = this.count + change;
    const weight = (change * this.count) / after ** 2;
    return this.term(after, this.entropy(change).after(this.offsetOf(point), weight)) - this.cost();
  }

  /** How much cheaper the two are apart than pooled, under the better of their families. */
  splitGain(other: Cluster): number {
    const pooledCosts = [this.family, other.family].map((family) => {
      const pooled = new Cluster(family, this.mean.length, this.total);
      pooled.absorb(this);
      pooled.absorb(other);
      return pooled.cost();
    });
    return Math.min(...pooledCosts) - this.cost() - other.cost();
  }

  component(): Component {
    const covariance = codingCovariance(this.family, this.scatterOver(this.count));
    return { share: this.count / this.total, mean: this.mean.slice(), covariance };
  }

  private term(count: number, entropy: number): number {
    const share = count / this.total;
    return share * (entropy - Math.log(share));
  }

  private entropy(change: Change | 0): Entropy {
    this.entropies[change + 1] ??= entropyOf(this.family, this.scatterOver(this.count + change));
    return this.entropies[change + 1] as Entropy;
  }

  private scatterOver(divisor: number): Matrix {
    return mapMatrix(this.scatter, (value) => value / divisor);
  }

  private offsetOf(point: Float64Array): Float64Array {
    for (let at = 0; at < point.length; at++) this.offset[at] = point[at] - this.mean[at];
    return this.offset;
  }

  private shift(offset: Float64Array, step: number, weight: number): void {
    const size = offset.length;
    for (let row = 0; row < size; row++) {
      this.mean[row] += step * offset[row];
      for (let at = 0; at < size; at++) {
        this.scatter.values[row * size + at] += weight * offset[row] * offset[at];
      }
    }
    this.entropies = [];
  }
}
