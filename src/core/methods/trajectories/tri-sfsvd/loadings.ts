import { argMin, dot, logSpace, mean, norm, sum, sumOfSquares } from '@core/numeric/vector';
import { roughnessOf } from './banded';
import { Curve } from './curve';
import { curveOf, timesOf, type Design } from './input';
import type { Options } from './options';
import { criterion, entryLevels, levelAt, shareGrid, thresholdAt } from './penalties';
import type { Residual, Sums } from './residual';

/** Relative to the mean weight of a time point: from hardly any smoothing to a straight line. */
const SMOOTHINGS = logSpace(1e-2, 1e5, 8);
const GRID = { smallest: 1e-3, count: 8 };

export interface FeatureState {
  curve: Curve;
  totals: { count: number; squares: number };
  smoothing: number;
  timeShare: number;
  entries: Float64Array;
}

const middleOf = (grid: number[]): number => grid[Math.floor(grid.length / 2)];

/** The curves of all features in one layer, with their penalties. */
export class Loadings {
  featureShare: number;
  readonly states: FeatureState[];
  private readonly sums: Sums;
  private readonly stacked: Float64Array;
  private readonly smoothings: number[];
  private readonly timeShares: number[];
  private readonly featureShares: number[];
  /** Per feature, for the group lasso. */
  private readonly entries: Float64Array;

  constructor(
    { grid, features }: Design,
    residual: Residual,
    private readonly options: Options,
  ) {
    const { smoothing, windows, timePenalty, featurePenalty, adaptivePower } = options;
    const gridOf = (given: number | null) =>
      shareGrid(given, GRID.smallest, GRID.count, adaptivePower);
    this.smoothings = smoothing === null ? SMOOTHINGS : [smoothing];
    // Without windows a curve is whole or absent. The group lasso alone lets in most features of noise.
    const wholeOrAbsent = featurePenalty === null ? [1, 0] : [0];
    this.timeShares = windows ? gridOf(timePenalty) : wholeOrAbsent;
    this.featureShares = gridOf(featurePenalty);
    // A feature that began outside the layer could not have its other penalties tuned.
    this.featureShare = featurePenalty ?? 0;
    const [products, weights, stacked] = [0, 1, 2].map(
      () => new Float64Array(residual.values.rows),
    );
    this.sums = { products, weights };
    this.stacked = stacked;
    this.entries = new Float64Array(features.length);
    this.states = features.map((feature) => ({
      curve: new Curve(
        curveOf(products, feature),
        curveOf(weights, feature),
        curveOf(stacked, feature),
        roughnessOf(timesOf(grid, feature)),
      ),
      totals: residual.totals(feature.firstRow, feature.points.length),
      smoothing: middleOf(this.smoothings),
      timeShare: middleOf(this.timeShares),
      entries: new Float64Array(0),
    }));
  }

  /** Takes the sums for new subject scores, and with them new adaptive weights. */
  update({ products, weights }: Sums): void {
    const power = this.options.adaptivePower;
    this.sums.products.set(products);
    this.sums.weights.set(weights);
    this.states.forEach((state, feature) => {
      const { curve } = state;
      state.entries = entryLevels(curve, power);
      const estimates = curve.products.map((product, at) =>
        curve.weights[at] > 0 ? product / curve.weights[at] : 0,
      );
      this.entries[feature] = Math.sqrt(
        sumOfSquares(curve.products) * dot(estimates, estimates) ** power,
      );
    });
    this.setGroupThresholds();
  }

  /** The stacked curves, before normalising. */
  solve(): Float64Array {
    for (const state of this.states) this.solveOne(state);
    return this.stacked.slice();
  }

  /** Chooses each kind of penalty given the others (Eqs. B.2 to B.4); true if any choice changed. */
  tune(): boolean {
    const before = this.choices();
    for (const state of this.states) {
      this.tuneSmoothing(state);
      this.tuneTimes(state);
    }
    const criteria = this.featureShares.map((share) => {
      this.featureShare = share;
      this.setGroupThresholds();
      return sum(this.states.map((state) => this.smoothCriterion(state)));
    });
    this.featureShare = this.featureShares[argMin(criteria)];
    this.setGroupThresholds();
    return this.choices().some((choice, at) => choice !== before[at]);
  }

  private choices(): number[] {
    return [
      this.featureShare,
      ...this.states.flatMap((state) => [state.smoothing, state.timeShare]),
    ];
  }

  private tuneSmoothing(state: FeatureState): void {
    // Smoothing has no say in whether a curve is zero.
    if (this.solveOne(state).activeCount() === 0) return;
    const criteria = this.smoothings.map((smoothing) =>
      this.smoothCriterion({ ...state, smoothing }),
    );
    state.smoothing = this.smoothings[argMin(criteria)];
  }

  private tuneTimes(state: FeatureState): void {
    const surcharge = 2 * this.options.ebicWeight * Math.log(state.entries.length);
    const entryFee = 2 * this.options.ebicWeight * Math.log(this.states.length);
    const criteria = this.timeShares.map((timeShare) => {
      const curve = this.solveOne({ ...state, timeShare });
      if (curve.activeCount() === 0) return criterion(state.totals, 0, 0);
      return criterion(state.totals, curve.gain(), curve.degreesOfFreedom(), surcharge) + entryFee;
    });
    state.timeShare = this.timeShares[argMin(criteria)];
  }

  private smoothCriterion(state: FeatureState): number {
    const curve = this.solveOne(state);
    return criterion(state.totals, curve.gain(), curve.degreesOfFreedom());
  }

  private setGroupThresholds(): void {
    const level = levelAt(this.featureShare, this.entries);
    this.states.forEach(({ curve }, feature) => {
      const length = norm(curve.products);
      curve.groupThreshold = thresholdAt(level, length, this.entries[feature]);
    });
  }

  private solveOne({ curve, smoothing, timeShare, entries }: FeatureState): Curve {
    const level = levelAt(timeShare, entries);
    for (let at = 0; at < entries.length; at++) {
      curve.thresholds[at] = thresholdAt(level, curve.products[at], entries[at]);
    }
    curve.smoothing = smoothing * mean(curve.weights);
    curve.solve();
    return curve;
  }
}
