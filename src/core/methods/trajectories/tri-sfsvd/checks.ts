import type { CheckPlan } from '@core/analysis/checks';
import type { GroupFit } from '@core/analysis/results';
import { selectSubjects } from '@core/data/visits';
import { kMeans } from '@core/models/kmeans';
import { drawWithoutGroups, nullSourceOf, type NullShape } from '@core/models/rotation-null';
import { fromRows, selectColumns, type Matrix } from '@core/numeric/matrix';
import { crossProduct } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import type { Model } from './fit';
import { scoreMatrix } from './groups';
import type { Input } from './input';
import { extractLayers, type Layer } from './layers';
import type { Options } from './options';

const REFIT = { tuningRounds: 2, iterations: 5 };

/**
 * The same curves and gaps, with scores from one cloud. Each subject keeps its own
 * residuals, and with them their correlation over time, under a random sign.
 */
function draw(input: Input, layers: Layer[], shape: NullShape, random: Random): Input {
  const scores = fromRows(layers.map((layer) => layer.scores));
  const curves = fromRows(
    layers.map(({ scale, loadings }) => loadings.map((value) => scale * value)),
  );
  const fittedWith = (own: Matrix) => crossProduct(curves, own).values;
  const fitted = fittedWith(scores);
  const drawn = fittedWith(drawWithoutGroups(scores, nullSourceOf(scores, false), shape, random));
  const { columns, values: observed } = input.values;
  const signs = indices(columns).map(() => (random.uniform() < 0.5 ? -1 : 1));
  for (let at = 0; at < drawn.length; at++)
    drawn[at] += signs[at % columns] * (observed[at] - fitted[at]);
  return { ...input, values: { ...input.values, values: drawn } };
}

export const checks: CheckPlan<Options, Input, GroupFit<Model>, Layer[]> = {
  kind: 'model-null',
  nullDescription:
    'data with the same curves, residuals and gaps, but subjects’ scores from one Gaussian cloud',
  refitOptions: (options, { k, groups, model }) => ({
    ...options,
    k: [k, k],
    subjectGroups: Math.max(2, model.centres?.rows ?? new Set(groups.labels).size),
    tuningRounds: Math.min(options.tuningRounds, REFIT.tuningRounds),
    iterations: Math.min(options.iterations, REFIT.iterations),
  }),
  subset: (input, subjects) => ({
    ...input,
    visits: selectSubjects(input.visits, subjects),
    values: selectColumns(input.values, subjects),
  }),
  async fitNull(input, options, { progress }) {
    const layers = extractLayers(input, options, progress);
    return layers.length > 0 ? layers : null;
  },
  drawNull: (input, layers, random) => draw(input, layers, 'gaussian', random),
  drawGradient: (input, layers, random) => draw(input, layers, 'even', random),
  /** The share of the variance of the scores that lies between their k-means groups. */
  async statistic(input, options, { random, progress }) {
    const layers = extractLayers(input, options, progress);
    if (layers.length === 0) return 0;
    const scores = scoreMatrix(layers.map((layer) => layer.scores));
    const within = (k: number) => kMeans(scores, k, random).withinSumOfSquares;
    const total = within(1);
    return total > 0 ? 1 - within(options.subjectGroups ?? 2) / total : 0;
  },
};
