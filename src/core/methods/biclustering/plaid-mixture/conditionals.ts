import { LOG_TWO_PI, softplus } from '@core/numeric/special';
import { dot, sum } from '@core/numeric/vector';
import { defineKernels, type Workspace } from '@core/numeric/workspace';
import binary from './densities.wasm';
import {
  logPrior,
  meansOf,
  precisionsOf,
  shiftOf,
  type Labels,
  type Membership,
  type Observations,
  type Parameters,
} from './model';

interface DensityKernels {
  totalLogDensity(
    weights: number,
    cells: number,
    shift: number,
    profile: number,
    n: number,
  ): number;
  addLogDensities(
    target: number,
    factor: number,
    cells: number,
    shift: number,
    profile: number,
    n: number,
  ): void;
}

const densityKernels = defineKernels<DensityKernels>(binary);

/** Each feature's log-likelihood when it is not selected. */
export function unselectedLogLikelihoods({ points, variances }: Observations): Float64Array {
  return variances.map((variance) => (-points.rows / 2) * (LOG_TWO_PI + Math.log(variance) + 1));
}

/** The model's log odds at fixed parameters, kept up to date as the labels change. */
export class Conditionals {
  readonly memberships: Int32Array;
  /** 1 for a selected feature, else 0. */
  readonly selected: Float64Array;
  /** Per feature, the log-likelihood ratio of being selected, at the current memberships. */
  private readonly gains: Float64Array;
  private readonly withoutSelection: number;
  private readonly profiles = new Map<Membership, { pointer: number; logPrior: number }>();

  constructor(
    private readonly space: Workspace,
    private readonly data: Observations,
    private readonly parameters: Parameters,
    labels: Labels,
  ) {
    const unselected = unselectedLogLikelihoods(data);
    this.withoutSelection = sum(unselected);
    this.memberships = labels.memberships.slice();
    this.selected = space.vector(unselected.length);
    this.selected.set(labels.selected);
    this.gains = space.vector(unselected.length);
    this.gains.set(unselected.map((value) => -value));
    this.memberships.forEach((_, sample) => this.addSample(sample, 1));
  }

  private profileOf(membership: Membership) {
    const known = this.profiles.get(membership);
    if (known) return known;
    const precisions = precisionsOf(this.parameters, membership);
    const { length } = precisions;
    const vectors = this.space.vector(3 * length);
    vectors.set(meansOf(this.parameters, membership));
    for (let feature = 0; feature < length; feature++) {
      vectors[length + feature] = precisions[feature] / 2;
      vectors[2 * length + feature] = (Math.log(precisions[feature]) - LOG_TWO_PI) / 2;
    }
    const profile = {
      pointer: vectors.byteOffset,
      logPrior: logPrior(this.parameters, membership),
    };
    this.profiles.set(membership, profile);
    return profile;
  }

  private cellsOf(sample: number): number {
    const { values, columns } = this.data.points;
    return values.byteOffset + 8 * sample * columns;
  }

  private addSample(sample: number, factor: number): void {
    const membership = this.memberships[sample];
    densityKernels().addLogDensities(
      this.gains.byteOffset,
      factor,
      this.cellsOf(sample),
      shiftOf(this.parameters, sample, membership),
      this.profileOf(membership).pointer,
      this.gains.length,
    );
  }

  move(sample: number, membership: Membership): void {
    if (this.memberships[sample] === membership) return;
    this.addSample(sample, -1);
    this.memberships[sample] = membership;
    this.addSample(sample, 1);
  }

  moveTo({ memberships, selected }: Labels): void {
    memberships.forEach((membership, sample) => this.move(sample, membership));
    this.selected.set(selected);
  }

  /** The log probability of a sample's membership given the selection, up to a constant. */
  membershipScore(sample: number, membership: Membership): number {
    const profile = this.profileOf(membership);
    const density = densityKernels().totalLogDensity(
      this.selected.byteOffset,
      this.cellsOf(sample),
      shiftOf(this.parameters, sample, membership),
      profile.pointer,
      this.selected.length,
    );
    return density + profile.logPrior;
  }

  /** Each feature's log odds of selection given the memberships, less `penalty`. */
  selectionLogOdds(penalty: number): Float64Array {
    const { selectedShare } = this.parameters;
    const offset = Math.log(selectedShare / (1 - selectedShare)) - penalty;
    const odds = this.gains.slice();
    for (let feature = 0; feature < odds.length; feature++) odds[feature] += offset;
    return odds;
  }

  private withNothingSelected(): number {
    let total =
      this.withoutSelection + this.gains.length * Math.log(1 - this.parameters.selectedShare);
    for (const membership of this.memberships) total += this.profileOf(membership).logPrior;
    return total;
  }

  /** Of the data together with the current labels. */
  completeLogLikelihood(): number {
    return this.withNothingSelected() + dot(this.selected, this.selectionLogOdds(0));
  }

  /** Of the data and the current memberships, with `penalty` paid for each selected feature. */
  summedOverSelection(penalty: number): number {
    return this.withNothingSelected() + sum(this.selectionLogOdds(penalty).map(softplus));
  }
}
