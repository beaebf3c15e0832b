import { copyMatrix, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { indices, sum } from '@core/numeric/vector';
import { defineKernels, withWorkspace, type Workspace } from '@core/numeric/workspace';
import { ESTIMATORS, isTilted, smallestGroup, type Form } from './forms';
import binary from './normalise.wasm';
import {
  scatterOf,
  termCount,
  termsOf,
  writeCoefficients,
  type Component,
  type Inverted,
} from './terms';

const kernels = defineKernels<{
  normalise(logs: number, groups: number, samples: number): number;
}>(binary);

/** The conjugate prior of each group, as imagined samples. All zeros is maximum likelihood. */
export interface Prior {
  /** γ − 1: added to the group's size when its weight is estimated. */
  members: number;
  /** η: samples at the overall mean. */
  centre: number;
  /** 2α − m: added to the divisor of its covariance. */
  degrees: number;
  /** 2Ψ, as a multiple of the data's covariance: added to its sums of squares. */
  spread: number;
}

export const NO_PRIOR: Prior = { members: 0, centre: 0, degrees: 0, spread: 0 };

export interface Run extends Climb {
  components: Component[];
  logLikelihood: number;
  /** Groups × terms, from which a later run can go on. */
  sums: Matrix;
}

/** Overwrites groups × padded samples with probabilities, and returns the log-likelihood. */
function expect(coefficients: Matrix, terms: Matrix, samples: number, shares: Matrix): number {
  multiply(coefficients, terms, shares);
  const total = kernels().normalise(shares.values.byteOffset, shares.rows, shares.columns);
  return total - (shares.columns - samples) * Math.log(shares.rows);
}

/** Samples × groups. */
export function membershipsOf(points: Matrix, components: Component[]): Matrix {
  return withWorkspace((space) => {
    const terms = termsOf(space, points, components[0].covariance.length > points.columns);
    const coefficients = space.matrix(components.length, terms.rows);
    writeCoefficients(components, new Float64Array(points.columns), coefficients);
    const shares = space.matrix(components.length, terms.columns);
    expect(coefficients, terms, points.rows, shares);
    return matrixOf(points.rows, shares.rows, (sample, group) => {
      return shares.values[group * shares.columns + sample];
    });
  });
}

/** EM for centred points. It lives no longer than its workspace. */
export class Em {
  private readonly terms: Matrix;
  /** The mean of each term, which holds the data's covariance. */
  private readonly moments: Float64Array;
  private readonly variances: Float64Array;
  private readonly samples: number;
  /** Takes the units out of the objective, so that they cannot decide when a run stops. */
  private readonly unitOffset: number;

  constructor(
    space: Workspace,
    points: Matrix,
    anyTilted: boolean,
    private readonly prior: Prior,
  ) {
    this.samples = points.rows;
    this.terms = termsOf(space, points, anyTilted);
    this.moments = Float64Array.from(indices(this.terms.rows), (term) => {
      return sum(rowOf(this.terms, term)) / points.rows;
    });
    this.variances = this.moments.slice(1 + points.columns, 1 + 2 * points.columns);
    this.unitOffset = (points.rows * sum(this.variances.map(Math.log))) / 2;
  }

  /** Groups × terms, for samples given wholly to one group each. */
  sumsOf(assigned: number[], k: number): Matrix {
    const shares = matrixOf(k, this.terms.columns, (group, at) => +(assigned[at] === group));
    return multiplyByTransposed(shares, this.terms);
  }

  /** Null when a group empties or collapses. */
  climb(form: Form, start: Matrix, stopping: Stopping): Run | null {
    const count = termCount(this.variances.length, isTilted(form));
    const { columns, values } = this.terms;
    const terms = { rows: count, columns, values: values.subarray(0, count * columns) };
    return withWorkspace((space) => {
      const sums = space.matrix(start.rows, count);
      for (let group = 0; group < start.rows; group++) {
        sums.values.set(rowOf(start, group).subarray(0, count), group * count);
      }
      const coefficients = space.matrix(start.rows, count);
      const shares = space.matrix(start.rows, columns);
      let components: Component[] = [];
      let logLikelihood = NaN;
      const climb = iterate(() => {
        if (this.hasTinyGroup(form, sums)) return NaN;
        components = this.maximise(form, sums);
        const inverted = writeCoefficients(components, this.variances, coefficients);
        if (!inverted) return NaN;
        logLikelihood = expect(coefficients, terms, this.samples, shares);
        multiplyByTransposed(shares, terms, sums);
        return logLikelihood + this.logPrior(components, inverted, coefficients) + this.unitOffset;
      }, stopping);
      if (!Number.isFinite(climb.objective)) return null;
      return { ...climb, components, logLikelihood, sums: copyMatrix(sums) };
    });
  }

  private hasTinyGroup(form: Form, sums: Matrix): boolean {
    // A prior on the spread keeps a group of any size from collapsing.
    const fewest = smallestGroup(this.prior.spread > 0 ? 'EII' : form, this.variances.length);
    return indices(sums.rows).some((group) => !(sums.values[group * sums.columns] >= fewest));
  }

  private maximise(form: Form, sums: Matrix): Component[] {
    const { members, centre, degrees, spread } = this.prior;
    const size = this.variances.length;
    const groups = indices(sums.rows).map((group) => {
      const own = rowOf(sums, group);
      for (let at = 1 + size; at < own.length; at++) own[at] += spread * this.moments[at];
      const mean = new Float64Array(size);
      for (let at = 0; at < size; at++) mean[at] = own[1 + at] / (own[0] + centre);
      return { count: own[0], mean, scatter: scatterOf(own, mean, own[0] + centre) };
    });
    const covariances = ESTIMATORS[form](
      groups.map(({ scatter }) => scatter),
      groups.map(({ count }) => count + degrees),
    );
    const everyone = this.samples + groups.length * members;
    return groups.map(({ count, mean }, group) => {
      return { weight: (count + members) / everyone, mean, covariance: covariances[group] };
    });
  }

  private logPrior(components: Component[], inverted: Inverted[], coefficients: Matrix): number {
    const { members, centre, degrees, spread } = this.prior;
    let total = 0;
    inverted.forEach(({ logVolume, remoteness }, group) => {
      total += members * Math.log(components[group].weight);
      total -= (degrees * logVolume + centre * remoteness) / 2;
      for (let at = 1 + this.variances.length; at < coefficients.columns; at++) {
        total += spread * this.moments[at] * coefficients.values[group * coefficients.columns + at];
      }
    });
    return total;
  }
}
