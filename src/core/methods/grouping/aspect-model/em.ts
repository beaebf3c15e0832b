import { hardMemberships } from '@core/numeric/labels';
import { copyMatrix, rowOf, type Matrix } from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { indices, sum } from '@core/numeric/vector';
import { defineKernels, withWorkspace, type Workspace } from '@core/numeric/workspace';
import binary from './ratios.wasm';

const kernels = defineKernels<{
  divideCounts(counts: number, fitted: number, length: number): number;
}>(binary);

/** A count in sample s is of feature f with probability Σ shares[s, a] · profiles[a, f]. */
export interface Aspects {
  shares: Matrix;
  profiles: Matrix;
}

/** Its objective is the log-likelihood given each sample's total, less that of a perfect fit. */
export type AspectRun = Aspects & Climb;

/** Keeps probabilities clear of denormal numbers, which are slow, and of zero, which EM never leaves. */
const LEAST_PROBABILITY = 1e-16;
const START_DOUBT = 0.1;

function normaliseRows(matrix: Matrix): Matrix {
  const { rows, columns, values } = matrix;
  for (let start = 0; start < rows * columns; start += columns) {
    let total = 0;
    for (let at = start; at < start + columns; at++) total += values[at];
    for (let at = start; at < start + columns; at++) {
      values[at] = Math.max(LEAST_PROBABILITY, values[at] / total);
    }
  }
  return matrix;
}

function reweigh(probabilities: Matrix, factors: Matrix): void {
  const { values } = probabilities;
  for (let at = 0; at < values.length; at++) values[at] *= factors.values[at];
  normaliseRows(probabilities);
}

/** With room for the kernel to read one cell past an odd length. */
function padded(space: Workspace, { rows, columns }: Matrix): Matrix {
  return { rows, columns, values: space.vector(rows * columns + 1).subarray(0, rows * columns) };
}

/** Σ count · ln(count / its sample's total). */
export function perfectFit(counts: Matrix): number {
  const perSample = indices(counts.rows).map((sample) => {
    const cells = rowOf(counts, sample);
    const total = sum(cells);
    return sum(cells.map((count) => count && count * Math.log(count / total)));
  });
  return sum(perSample);
}

/** Each cluster's pooled counts, with a little of every sample given to every aspect. */
export function aspectsOfPartition(counts: Matrix, assigned: number[], k: number): Aspects {
  const shares = hardMemberships(assigned, k, START_DOUBT);
  return { shares, profiles: normaliseRows(crossProduct(shares, counts)) };
}

/** EM on samples × features. `perfect` is their `perfectFit`; new samples keep the profiles fixed. */
export function fitAspects(
  { counts, perfect }: { counts: Matrix; perfect: number },
  start: Aspects,
  stopping: Stopping,
  learnsProfiles = true,
): AspectRun {
  return withWorkspace((space) => {
    const [held, ratios] = [padded(space, counts), padded(space, counts)];
    held.values.set(counts.values);
    const evenLength = counts.values.length + (counts.values.length % 2);
    const [shares, shareFactors] = [space.copy(start.shares), space.copy(start.shares)];
    const [profiles, profileFactors] = [space.copy(start.profiles), space.copy(start.profiles)];
    const expect = () => {
      multiply(shares, profiles, ratios);
      return kernels().divideCounts(held.values.byteOffset, ratios.values.byteOffset, evenLength);
    };
    expect();
    const climb = iterate(() => {
      multiplyByTransposed(ratios, profiles, shareFactors);
      if (learnsProfiles) reweigh(profiles, crossProduct(shares, ratios, profileFactors));
      reweigh(shares, shareFactors);
      return expect() - perfect;
    }, stopping);
    return { ...climb, shares: copyMatrix(shares), profiles: copyMatrix(profiles) };
  });
}
