import { dot, norm } from '@core/numeric/vector';
import { BandedFactor, offDiagonalProduct, type Bands } from './banded';

const MOST_RIDGE_STEPS = 60;
const RIDGE_TOLERANCE = 1e-9;
const ROUNDING = 1e-10;

/**
 * One feature's curve φ, the minimiser of the paper's Eq. 2.10 with its penalties halved:
 * ½ φᵀ(diag(weights) + smoothing·Ω)φ − productsᵀφ + Σ thresholds·|φ| + groupThreshold·‖φ‖.
 * At the minimum the last term acts as a ridge, so the problem is a banded lasso inside a search
 * for one number. Each solution starts from the one before.
 */
export class Curve {
  smoothing = 0;
  groupThreshold = 0;
  readonly thresholds: Float64Array;
  private ridge = 0;
  private readonly signs: Int8Array;
  private readonly target: Float64Array;
  private readonly system: BandedFactor;

  /** `products` is Uᵀy, `weights` the diagonal of UᵀU, and `values` receives the solution. */
  constructor(
    readonly products: Float64Array,
    readonly weights: Float64Array,
    readonly values: Float64Array,
    private readonly roughness: Bands,
  ) {
    this.thresholds = new Float64Array(values.length);
    this.target = new Float64Array(values.length);
    this.signs = new Int8Array(values.length);
    this.system = new BandedFactor(values.length);
  }

  solve(): void {
    const { products, thresholds, values, groupThreshold } = this;
    let pull = 0;
    let weight = 0;
    for (let at = 0; at < values.length; at++) {
      pull += Math.max(0, Math.abs(products[at]) - thresholds[at]) ** 2;
      weight += this.weights[at] / values.length;
    }
    const excess = Math.sqrt(pull) - groupThreshold;
    if (!(excess > ROUNDING * groupThreshold)) values.fill(0);
    else if (groupThreshold === 0) this.solveLasso(0);
    else this.findRidge((groupThreshold * weight) / excess);
  }

  /** By how much the curve lowers the feature's sum of squares. */
  gain(): number {
    const { products, weights, values } = this;
    let gain = 0;
    for (let at = 0; at < values.length; at++)
      gain += values[at] * (2 * products[at] - weights[at] * values[at]);
    return gain;
  }

  activeCount(): number {
    let count = 0;
    for (let at = 0; at < this.values.length; at++) if (this.values[at] !== 0) count++;
    return count;
  }

  /** The trace of the hat matrix. The group penalty does not curve along φ itself. */
  degreesOfFreedom(): number {
    const { values, weights, target, ridge } = this;
    const square = dot(values, values);
    if (square === 0) return 0;
    const trace = this.system.weightedInverseTrace(weights);
    target.set(values);
    this.system.solveInPlace(target);
    let along = 0;
    for (let at = 0; at < values.length; at++) along += weights[at] * target[at] ** 2;
    return (
      trace + (ridge * along) / Math.max(ROUNDING * square, square - ridge * dot(values, target))
    );
  }

  /** Solves ridge·‖φ‖ = groupThreshold. Its reciprocal form is nearly linear, which suits secants. */
  private findRidge(guess: number): void {
    let [ridge, low, high] = [guess, 0, Infinity];
    let [lastRidge, lastGap] = [NaN, NaN];
    for (let step = 0; step < MOST_RIDGE_STEPS; step++) {
      this.solveLasso(ridge);
      const implied = this.groupThreshold / norm(this.values);
      const gap = implied - ridge;
      if (!Number.isFinite(gap) || Math.abs(gap) <= RIDGE_TOLERANCE * ridge) return;
      if (gap > 0) low = ridge;
      else high = ridge;
      const secant = ridge - (gap * (ridge - lastRidge)) / (gap - lastGap);
      [lastRidge, lastGap] = [ridge, gap];
      ridge = secant > low && secant < high ? secant : implied;
    }
  }

  /** An active-set method: the objective falls at every step, so it ends at the exact minimum. */
  private solveLasso(ridge: number): void {
    const { values, signs, thresholds } = this;
    this.ridge = ridge;
    for (let at = 0; at < values.length; at++) {
      if (thresholds[at] === Infinity) values[at] = 0;
      signs[at] = thresholds[at] === 0 ? 1 : Math.sign(values[at]);
    }
    for (let step = 0; step < 20 * values.length; step++) {
      if (this.advance() && !this.admit()) return;
    }
  }

  /** Moves towards the minimum for the present signs. False if a value reached zero on the way. */
  private advance(): boolean {
    const { values, signs, thresholds, target } = this;
    for (let at = 0; at < values.length; at++) {
      target[at] = signs[at] === 0 ? 0 : this.products[at] - signs[at] * thresholds[at];
    }
    this.system.factor(this.weights, this.roughness, this.smoothing, this.ridge, signs);
    this.system.solveInPlace(target);
    let share = 1;
    for (let at = 0; at < values.length; at++) share = Math.min(share, this.shareToZero(at));
    for (let at = 0; at < values.length; at++) {
      const leaves = share < 1 && this.shareToZero(at) === share;
      if (leaves) signs[at] = 0;
      values[at] = leaves ? 0 : target[at] + (1 - share) * (values[at] - target[at]);
    }
    return share === 1;
  }

  private shareToZero(at: number): number {
    const crosses = this.signs[at] * this.target[at] < 0 && this.thresholds[at] > 0;
    return crosses ? Math.abs(this.values[at] / (this.values[at] - this.target[at])) : 1;
  }

  /** Activates the zeros whose slope exceeds their threshold, and says whether there were any. */
  private admit(): boolean {
    const { values, signs } = this;
    let admitted = false;
    for (let at = 0; at < values.length; at++) {
      if (signs[at] !== 0) continue;
      const slope =
        this.products[at] - this.smoothing * offDiagonalProduct(this.roughness, values, at);
      if (Math.abs(slope) <= this.thresholds[at] * (1 + ROUNDING)) continue;
      signs[at] = Math.sign(slope);
      admitted = true;
    }
    return admitted;
  }
}
