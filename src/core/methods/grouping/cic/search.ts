// Fitting and choosing the mixture for a table of weighted samples, standardised.
import { defineSolver } from '@core/analysis/search/choice';
import { bestStart, runStarts, type StartTally } from '@core/analysis/search/starts';
import {
  climbMixture,
  clusterMemberships,
  isSound,
  type MixtureFit,
  type Update,
} from '@core/families/grouping/weighted-em';
import {
  componentsOf,
  effectiveSize,
  posteriorOf,
  type WeightedPoints,
} from '@core/models/weighted-mixture';
import { columnTotals, type Matrix, largestColumns } from '@core/numeric/matrix';
import { dot, indices, norm, sum } from '@core/numeric/vector';
import { broadStart, parameterCount, startingVariance } from './criterion';

interface Search extends WeightedPoints {
  /** The same points before standardising, which hides how far the leading components lead. */
  unscaled: Matrix;
  starts: number;
  iterations: number;
  /** The number of components was fixed, so a fit stopped before it collapses is better than none. */
  insists: boolean;
}

export interface TableFit extends MixtureFit {
  starts?: StartTally;
  flaw?: string;
}

const SHORT_RUN = 10;
const TOLERANCE = 1e-6;
const LEAST_VARIANCE = 1e-10;
/** One-sided, at 5%. */
export const CLEAR_LEAD = 1.645;

/** How many samples a component needs, so that it cannot close in on a chance line of them. */
export const smallestComponent = (dimensions: number): number => 2 * dimensions + 3;

const update: Update = (sample, memberships) => {
  const components = componentsOf(sample, memberships);
  const isLarge = columnTotals(memberships).every(
    (count) => count >= smallestComponent(sample.points.columns),
  );
  return isLarge && components.every((own) => isSound(own, LEAST_VARIANCE)) ? components : null;
};

/** Runs every start briefly, and then the best one that does not collapse to its end. */
export const solveEachK = defineSolver(
  'cic/mixture',
  (search: Search, k, random): TableFit | null => {
    const { points } = search;
    const brief = {
      maxIterations: Math.min(SHORT_RUN, search.iterations),
      relativeTolerance: TOLERANCE,
    };
    const begun = indices(k === 1 ? 1 : search.starts).map((at) => {
      const start =
        at % 3 === 2
          ? broadStart(points, k, startingVariance(points), random)
          : update(search, clusterMemberships(at % 3 === 0 ? search.unscaled : points, k, random));
      return climbMixture(search, start, update, brief);
    });
    const stopping = { maxIterations: search.iterations, relativeTolerance: TOLERANCE };
    const { best, tally } = runStarts<MixtureFit, MixtureFit>({
      starts: begun.length,
      begin: (at) => begun[at],
      finish: ({ components }) => climbMixture(search, components, update, stopping),
      labels: ({ components }) => largestColumns(posteriorOf(points, components).memberships),
    });
    if (best) return { ...best, starts: tally };
    const stopped = search.insists ? bestStart(begun).best : null;
    const flaw = 'was stopped early because a group was collapsing in every start';
    return stopped && { ...stopped, converged: false, flaw };
  },
);

/**
 * The first of the fits (in rising order of size) that no later one clearly beats: by more than the
 * standard error allows, with the effective sample size in the penalty.
 */
export function fewestAdequate({ points, weights }: WeightedPoints, fits: MixtureFit[]): number {
  const total = sum(weights);
  const size = effectiveSize(weights);
  const logDensities = fits.map(({ components }) => posteriorOf(points, components).logDensities);
  const beats = (larger: number, smaller: number) => {
    const gains = logDensities[larger].map((value, row) => value - logDensities[smaller][row]);
    const gain = dot(weights, gains) / total;
    const scatter = gains.map((own, row) => (weights[row] * (own - gain)) / total);
    const extra =
      parameterCount(fits[larger].components) - parameterCount(fits[smaller].components);
    return gain - extra / size > CLEAR_LEAD * norm(scatter);
  };
  const all = indices(fits.length);
  return all.findIndex((smaller) => !all.slice(smaller + 1).some((at) => beats(at, smaller)));
}
