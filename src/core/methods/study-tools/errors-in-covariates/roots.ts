import { defineResampling } from '@core/analysis/resampling';
import type { Context } from '@core/analysis/tasks';
import { argMax } from '@core/numeric/vector';
import { EmpiricalLikelihood } from './empirical-likelihood';
import { CONDITIONAL, quasiLikelihood, Terms, WEIGHTED } from './equations';
import { BATCH } from './resamples';
import { findRoot } from './newton';
import type { Sample } from './sample';

export interface Root {
  coefficients: Float64Array;
  /** Qₙ. */
  quasi: number;
  /** Dₙ; −∞ where no weighting of the people makes it a root of the weighted correction. */
  empirical: number;
  /** From the naive fit, on the standardised scale. */
  distance: number;
}

const BOX = 6;
const SAME_ROOT = 1e-4;

export const distanceBetween = (first: Float64Array, second: Float64Array): number =>
  Math.hypot(...first.map((value, at) => value - second[at]));

export const isSameRoot = (first: Float64Array, second: Float64Array): boolean =>
  distanceBetween(first, second) < SAME_ROOT * (1 + Math.hypot(...first));

const rootsFromRandomStarts = defineResampling(
  'errors-in-covariates/roots',
  (sample: Sample, random) => {
    const terms = new Terms(sample, [CONDITIONAL]);
    return findRoot(
      terms,
      terms.mean.map(() => BOX * (2 * random.uniform() - 1)),
    );
  },
  BATCH,
);

export function correctedEmpiricalLikelihood(sample: Sample, coefficients: Float64Array): number {
  return (
    new EmpiricalLikelihood(new Terms(sample, [WEIGHTED])).at(coefficients) / sample.signs.length
  );
}

/** The conditional score's distinct roots, nearest to the naive fit first. */
export async function searchRoots(
  sample: Sample,
  naive: Float64Array,
  starts: number,
  context: Context,
): Promise<Root[]> {
  const fromNaive = findRoot(new Terms(sample, [CONDITIONAL]), naive);
  const distinct: Float64Array[] = [];
  for (const root of [fromNaive, ...(await rootsFromRandomStarts(sample, starts, context))]) {
    if (root && !distinct.some((known) => isSameRoot(known, root))) distinct.push(root);
  }
  return distinct
    .map((coefficients) => ({
      coefficients,
      quasi: quasiLikelihood(sample, coefficients),
      empirical: correctedEmpiricalLikelihood(sample, coefficients),
      distance: distanceBetween(coefficients, naive),
    }))
    .sort((first, second) => first.distance - second.distance);
}

/** The position of the root that each rule prefers. */
export function preferredRoots(roots: Root[]): Record<'empirical' | 'quasi' | 'distance', number> {
  return {
    empirical: argMax(roots.map(({ empirical }) => empirical)),
    quasi: argMax(roots.map(({ quasi }) => quasi)),
    distance: argMax(roots.map(({ distance }) => -distance)),
  };
}
