// Adaptive importance sampling: each batch is drawn from the mixture that the criterion last chose.
import { climbMixture, ownCovariances } from '@core/families/grouping/weighted-em';
import { bestStart } from '@core/analysis/search/starts';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { posteriorOf, type Component, type WeightedPoints } from '@core/models/weighted-mixture';
import { factorOf } from '@core/numeric/cholesky';
import { diagonalMatrix, fromRows, rowOf, selectRows, toRows } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMin, dot, indices, mean } from '@core/numeric/vector';
import { broadStart, crossEntropyCriterion, startingVariance } from './criterion';
import type { Options } from './options';
import type { Target } from './target';

export interface Round {
  k: number;
  scores: { k: number; value: number }[];
}

export interface Sampling {
  components: Component[];
  rounds: Round[];
  /** Every batch but the first, which the estimate leaves out. */
  draws: WeightedPoints;
}

interface Candidate {
  k: number;
  value: number;
  components: Component[];
}

const STARTING_COMPONENTS = 30;
const STOPPING = { maxIterations: 10, relativeTolerance: 0.005 };
const STEPS_BACK = 3;
const WINDOW = 4;
const MOST_COMPONENTS = 30;

const startTask = defineTask(
  'cic/sampler-start',
  (shared: WeightedPoints & { variance: number }, { k }: TaskItem & { k: number }, { random }) =>
    climbMixture(
      shared,
      broadStart(shared.points, k, shared.variance, random),
      ownCovariances,
      STOPPING,
    ),
);

function startingMixture(dimensions: number, breadth: number, random: Random): Component[] {
  return indices(STARTING_COMPONENTS).map(() => ({
    share: 1 / STARTING_COMPONENTS,
    mean: new Float64Array(dimensions).map(() => random.normal(0, breadth)),
    covariance: diagonalMatrix(new Float64Array(dimensions).fill(3 * breadth ** 2)),
  }));
}

function drawBatch(target: Target, mixture: Component[], count: number, random: Random) {
  const shares = mixture.map(({ share }) => share);
  const factors = mixture.map(({ covariance }) => factorOf(covariance));
  const rows = indices(count).map(() => {
    const chosen = random.categorical(shares);
    const noise = mixture[chosen].mean.map(() => random.normal());
    return mixture[chosen].mean.map(
      (centre, at) => centre + dot(rowOf(factors[chosen], at), noise),
    );
  });
  const points = fromRows(rows);
  const weights = posteriorOf(points, mixture).logDensities.map((logDensity, row) =>
    Math.exp(target.logValue(rows[row]) - logDensity),
  );
  return { points, weights };
}

function pooled(batches: WeightedPoints[]): WeightedPoints {
  return {
    points: fromRows(batches.flatMap(({ points }) => toRows(points))),
    weights: Float64Array.from(batches.flatMap(({ weights }) => [...weights])),
  };
}

/** The moving average rises exactly when the newest value exceeds the one that leaves it. */
const isRising = (found: Candidate[]): boolean =>
  found.length > WINDOW && found[found.length - 1].value > found[found.length - 1 - WINDOW].value;

async function searchComponents(
  { points, weights }: WeightedPoints,
  { estimate, previous }: { estimate: number; previous: number },
  options: Options,
  context: Context,
): Promise<Candidate[]> {
  const counting = indices(points.rows).filter((row) => weights[row] > 0);
  const shared = {
    points: selectRows(points, counting),
    weights: Float64Array.from(counting, (row) => weights[row]),
    variance: startingVariance(points),
  };
  const fitWith = async (k: number): Promise<Candidate | null> => {
    if (k > counting.length) return null;
    const items = indices(k === 1 ? 1 : options.starts).map((at) => ({ key: `${k}/${at}`, k }));
    const { best, tally } = bestStart(await context.map(startTask, shared, items));
    if (!best || 2 * tally.failed >= tally.tried) return null;
    const value = crossEntropyCriterion(best, mean(weights), points.rows, estimate);
    return { k, value, components: best.components };
  };
  const [fewest, most] = options.k ?? [1, MOST_COMPONENTS];
  const floor = Math.max(fewest, previous - STEPS_BACK);
  const found: Candidate[] = [];
  for (let k = floor; k <= most && !isRising(found); k++) {
    const candidate = await fitWith(k);
    if (!candidate) break;
    found.push(candidate);
  }
  for (let k = floor - 1; k >= 1 && found.length === 0; k--) {
    const candidate = await fitWith(k);
    if (candidate) found.push(candidate);
  }
  if (found.length > 0) return found;
  throw new InputError(
    'target-missed',
    `No density could be fitted: the formula is above zero at ${counting.length} of ${counted(points.rows, 'point')}, and too few of them carry weight. Change the breadth of the first batch, or draw more points per round.`,
    { option: 'breadth' },
  );
}

export async function runSampler(
  target: Target,
  options: Options,
  context: Context,
): Promise<Sampling> {
  const random = context.random.fork('draws');
  let components = startingMixture(target.dimensions, options.breadth, random);
  const batches: WeightedPoints[] = [];
  const rounds: Round[] = [];
  for (const at of indices(options.rounds)) {
    batches.push(drawBatch(target, components, options.batch, random));
    const sample = options.sampler === 'cumulative' ? pooled(batches) : batches[at];
    const trusted = options.sampler === 'cumulative' && at > 0 ? pooled(batches.slice(1)) : sample;
    const known = { estimate: mean(trusted.weights), previous: rounds.at(-1)?.k ?? 1 };
    const stage = context.stage(`Round ${at + 1}`, at / options.rounds, (at + 1) / options.rounds);
    const found = await searchComponents(sample, known, options, stage);
    components = found[argMin(found.map(({ value }) => value))].components;
    rounds.push({ k: components.length, scores: found.map(({ k, value }) => ({ k, value })) });
  }
  batches.push(drawBatch(target, components, options.finalBatch, random));
  return { components, rounds, draws: pooled(batches.slice(1)) };
}
