import { valuesOfK } from '@core/analysis/common-options';
import type { Searched } from '@core/analysis/search/choice';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { selectRows, transpose, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { order, thinned } from '@core/numeric/vector';
import { denoise, objectiveOf } from './admm';
import { signedScale, undecidedShare } from './blocks';
import {
  bestPartition,
  coordinatesOf,
  identicalRows,
  kMeansPartitions,
  oneCluster,
  type Partition,
} from './clusters';
import type { ConvexInput } from './input';
import type { ConvexOptions } from './options';
import { estimateRates } from './rates';
import { type ConvexFit, type Excerpt, type Outcome, choosePartition } from './result';
import { compareWithShuffles, type ShuffleTest } from './shuffles';
import { binaryRule, weigh, type WeightRule } from './weights';

interface Shared {
  weights: Matrix;
  options: ConvexOptions;
  /** False when there is no pattern to form groups from. */
  formsGroups: boolean;
}

/** Penalties are the square roots of these multiples of the matrix's longer side. */
const MULTIPLE = { expression: 5, other: 2 };
const SCANNED_MULTIPLES = [1, 2, 5, 7, 10];
const SCAN_TOLERANCE = 1e-3;
const MOST_AUTOMATIC = 12;
const MEMBERS_PER_CLUSTER = 3;
const ROWS_SHOWN = 200;

function countsToTry(range: [number, number] | null, points: number): number[] {
  const most = Math.min(MOST_AUTOMATIC, Math.floor(points / MEMBERS_PER_CLUSTER));
  return valuesOfK(range, [2, Math.max(2, most)]);
}

function solveAt(shared: Shared, lambda: number, tolerance: number, context: Context) {
  const { weights, options, formsGroups } = shared;
  const low = options.bounds === 'unit' ? 0 : -1;
  const denoised = denoise(weights, {
    ...options,
    lambda,
    low,
    tolerance,
    onProgress: context.progress,
  });
  const signed = signedScale(denoised.values, low);
  const coordinates = coordinatesOf(denoised.values);
  const partition = (side: 'samples' | 'features', random: Random): Partition[] => {
    const points = coordinates[side];
    if (!formsGroups) return [oneCluster(points.rows)];
    if (options.clustering === 'identical') {
      return [identicalRows(side === 'samples' ? transpose(signed) : signed, 0)];
    }
    const counts = countsToTry(
      side === 'samples' ? options.k : options.featureClusters,
      points.rows,
    );
    return kMeansPartitions(points, counts, options.starts, random);
  };
  const partitions = partition('samples', context.random.fork('samples'));
  const outcome: Outcome = {
    lambda,
    rank: coordinates.rank,
    undecided: undecidedShare(signed),
    samples: bestPartition(partitions),
    converged: denoised.converged,
  };
  return { denoised, signed, partition, partitions, outcome };
}

/** Features spread evenly through the clusters, so that each keeps its share of the picture. */
function excerptOf(signed: Matrix, features: Partition): Excerpt {
  const rows = thinned(order(features.labels), ROWS_SHOWN);
  return { rows, denoised: selectRows(signed, rows) };
}

const solveTask = defineTask(
  'convex-bicluster/solve',
  (shared: Shared, { lambda, isScan }: TaskItem & { lambda: number; isScan: boolean }, context) => {
    const tolerance = Math.max(shared.options.tolerance, isScan ? SCAN_TOLERANCE : 0);
    const { denoised, signed, partition, partitions, outcome } = solveAt(
      shared,
      lambda,
      tolerance,
      context,
    );
    if (isScan) return { outcome, whole: null };
    const features = bestPartition(partition('features', context.random.fork('features')));
    const { values, upperBound, primalTrace, dualTrace } = denoised;
    const shortfall = Math.max(0, upperBound - objectiveOf(shared.weights, values, lambda));
    const optimalityGap = shortfall / Math.max(1, upperBound);
    const excerpt = excerptOf(signed, features);
    const solved = { ...outcome, features, excerpt, primalTrace, dualTrace, optimalityGap };
    return { outcome, whole: { solved, signed, partitions } };
  },
);

function settleRule({ matrix, rule, pair }: ConvexInput): { rule: WeightRule; rates: number[] } {
  if (rule) return { rule, rates: [] };
  const values = matrix.values.values.map((value) => (value - pair[0]) / (pair[1] - pair[0]));
  const rates = estimateRates({ ...matrix.values, values });
  return { rule: binaryRule(pair, rates), rates };
}

/** The usual penalty, unless that would wipe out a pattern that shuffled data cannot match. */
function automaticLambda(usual: number, { observed, shuffled }: ShuffleTest): number {
  return observed > shuffled ? Math.min(usual, (observed + shuffled) / 2) : usual;
}

export async function fit(
  input: ConvexInput,
  options: ConvexOptions,
  context: Context,
): Promise<Searched<ConvexFit>> {
  const { matrix } = input;
  const { rule, rates } = settleRule(input);
  const weights = weigh(matrix, rule);
  const shuffles = compareWithShuffles(weights, context.stage('Shuffling', 0, 0.1).random);
  const formsGroups = shuffles.observed > shuffles.shuffled || options.k !== null;
  const penalty = (multiple: number) =>
    Math.sqrt(multiple * Math.max(weights.rows, weights.columns));
  const usual = penalty(rule.kind === 'expression' ? MULTIPLE.expression : MULTIPLE.other);
  const lambda = options.lambda ?? automaticLambda(usual, shuffles);
  const scanned = options.scan && formsGroups ? SCANNED_MULTIPLES.map(penalty) : [];
  const items = [...new Set([lambda, ...scanned])].map((own, at) => {
    return { key: `${at}`, lambda: own, isScan: at > 0 };
  });
  const results = await context
    .stage('Denoising', 0.1, 1)
    .map(solveTask, { weights, options, formsGroups }, items);
  const { whole } = results[0];
  if (!whole) throw new Error('The chosen penalty was not solved in full.');
  const { solved, signed, partitions } = whole;
  const scan = results.map(({ outcome }) => outcome).sort((a, b) => a.lambda - b.lambda);
  const findings = { matrix, options, rule, weights, signed, shuffles, rates, solved, scan };
  return choosePartition(findings, partitions);
}
