// Estimates the covariance within groups, for an analyst who knows none.
import {
  climbMixture,
  clusterMemberships,
  inOwnUnits,
  withUnitVariances,
  type Update,
} from '@core/families/grouping/weighted-em';
import { bestStart } from '@core/analysis/search/starts';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { componentsOf, type WeightedPoints } from '@core/models/weighted-mixture';
import { addToDiagonal, zeros, type Matrix } from '@core/numeric/matrix';
import { addScaled, argMin, indices } from '@core/numeric/vector';

const STARTS = 5;
const BRIEF = { maxIterations: 5, relativeTolerance: 1e-5 };
const FULL = { maxIterations: 50, relativeTolerance: 1e-5 };
/** Keeps tied or redundant features, which have been standardised, from making it singular. */
const RIDGE = 1e-6;

const sharedCovariance: Update = (sample, memberships) => {
  const components = componentsOf(sample, memberships);
  if (components.some(({ share }) => !(share > 0))) return null;
  const size = sample.points.columns;
  const covariance = zeros(size, size);
  for (const own of components) addScaled(covariance.values, own.covariance.values, own.share);
  addToDiagonal(covariance, RIDGE);
  return components.map((component) => ({ ...component, covariance }));
};

const pilotTask = defineTask(
  'centrex/pilot',
  (sample: WeightedPoints, { k }: TaskItem & { k: number }, { random }) => {
    const starts = indices(k === 1 ? 1 : STARTS).map(() => {
      const start = sharedCovariance(sample, clusterMemberships(sample.points, k, random));
      return climbMixture(sample, start, sharedCovariance, BRIEF);
    });
    const { best } = bestStart(starts);
    return best && climbMixture(sample, best.components, sharedCovariance, FULL);
  },
);

/** The covariance shared by the components of the normal mixture that BIC prefers. */
export async function estimateNoise(
  centred: Matrix,
  counts: number[],
  context: Context,
): Promise<{ covariance: Matrix; pilotGroups: number } | null> {
  const { points, deviations } = withUnitVariances(centred);
  const { rows, columns } = points;
  const sample = { points, weights: new Float64Array(rows).fill(1) };
  const items = counts
    .filter((k) => k === 1 || k * (columns + 2) <= rows)
    .map((k) => ({ key: `${k}`, k }));
  const fits = (await context.map(pilotTask, sample, items)).flatMap((fit) => fit ?? []);
  if (fits.length === 0) return null;
  const bics = fits.map(
    ({ objective, components }) =>
      components.length * (columns + 1) * Math.log(rows) - 2 * rows * objective,
  );
  const { components } = fits[argMin(bics)];
  const unbiased = deviations.map((own) => own * Math.sqrt(rows / (rows - components.length)));
  const { covariance } = inOwnUnits(components[0], unbiased);
  return { covariance, pilotGroups: components.length };
}
