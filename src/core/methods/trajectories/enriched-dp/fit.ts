import { chainSummary, type SweepRange } from '@core/analysis/blocks/chain-sections';
import { valuesOfK } from '@core/analysis/common-options';
import { membersOf, type GroupFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { counted } from '@core/data/text';
import { diagnoseTrace, type Trace } from '@core/models/chains';
import { fromRows } from '@core/numeric/matrix';
import { indices, mean, median } from '@core/numeric/vector';
import { chainTask, type Chain, type Monitored, type Schedule } from './chain';
import { mixingWarnings, stuckCountsOf, type Mixing } from './convergence';
import { coursesOf, designOf, problemOf, type Design } from './design';
import { forecastColumns, targetRow } from './forecast';
import { requireVariation, type Input } from './input';
import { mixtureOf, type Options } from './options';
import { outcomesOf, type Outcomes, type Posterior } from './outcomes';
import { coClusteringOf, partitionOf, type CoClustering } from './partition';
import type { Model } from './predict';
import {
  pictureCoClustering,
  summariseGroup,
  type CoClusteringPicture,
  type GroupSummary,
} from './summaries';

/** What the chains gave, however the subjects are then divided into groups. */
interface Sampled extends Outcomes, Mixing {
  traces: Trace[];
  monitoredSweeps: SweepRange;
  discarded: number;
  savedDraws: number;
  smallestCluster: number;
  /** The share of sweeps with one counted cluster, with two, and so on. */
  countShares: number[];
  medianCount: number;
}

export interface Details extends Sampled {
  groups: GroupSummary[];
  coClustering: CoClusteringPicture;
}

type Result = GroupFit<Model, Details>;

/** The chains start from these numbers of clusters in turn, to reach the answer from both sides. */
const STARTING_CLUSTERS = [6, 10, 2, 4];
const CLUSTER_COUNT = 'Number of clusters';
const MOST_MONITORED = 1000;
const MOST_SAVED = 400;
const SHORTEST_SAVING_GAP = 5;
const MOST_IN_MODEL = 100;
/** Numbers of clusters with this much posterior probability are offered as alternatives. */
const PLAUSIBLE = 0.1;

function scheduleOf({ sweeps, burnIn, chains }: Options): Schedule {
  const discarded = Math.floor(sweeps * burnIn);
  const kept = sweeps - discarded;
  const gap = Math.max(SHORTEST_SAVING_GAP, Math.ceil((kept * chains) / MOST_SAVED));
  return {
    sweeps,
    discarded,
    monitorEvery: Math.ceil(kept / MOST_MONITORED),
    saveEvery: Math.min(gap, Math.floor(kept / 2)),
  };
}

function tracesOf(chains: Chain[], { response }: Design, visits: number): Trace[] {
  const { centre, scale } = response;
  const readers: Record<string, (own: Monitored) => number> = {
    'Log-likelihood': (own) => own.logLikelihood - visits * Math.log(scale),
    [CLUSTER_COUNT]: (own) => own.countedClusters,
    'Share in the largest cluster': (own) => own.largestShare,
    'Noise SD': (own) => scale * own.noiseSd,
    'SD of subjects’ levels': (own) => scale * own.interceptSd,
    'Mean prediction': (own) => centre + scale * own.meanPrediction,
  };
  return Object.entries(readers).map(([name, read]) => ({
    name,
    chains: chains.map(({ monitored }) => Float64Array.from(monitored, read)),
  }));
}

async function sample(input: Input, options: Options, context: Context) {
  const { visits, targetTimes } = input;
  const design = designOf(visits, options);
  const problem = problemOf(design, coursesOf(visits));
  const schedule = scheduleOf(options);
  const smallestCluster =
    options.smallestCluster ?? Math.max(3, Math.ceil(visits.ids.length / 100));
  const rows = visits.ids.map((_, at) => targetRow(design, problem, at, targetTimes[at]));
  const targetRows = fromRows(rows).values;
  const plan = { ...schedule, problem, mixture: mixtureOf(options), smallestCluster, targetRows };
  const starts = indices(options.chains).map((chain) => ({
    key: `${chain}`,
    clusters: STARTING_CLUSTERS[chain % STARTING_CLUSTERS.length],
  }));
  const chains = await context.stage('Running the chains', 0, 0.95).map(chainTask, plan, starts);
  const posterior = { design, problem, draws: chains.flatMap(({ draws }) => draws) };
  const counts = chains.flatMap(({ monitored }) => monitored.map((own) => own.countedClusters));
  const traces = tracesOf(chains, design, visits.times.length);
  const { discarded, monitorEvery } = schedule;
  const lastMonitored = discarded + monitorEvery * chains[0].monitored.length;
  const diagnostics = traces.map(diagnoseTrace);
  const count = traces.findIndex(({ name }) => name === CLUSTER_COUNT);
  const sampled: Sampled = {
    ...outcomesOf(posterior, input, options, context.stage('Predicting', 0.95, 1).random),
    traces,
    diagnostics,
    stuckCounts: stuckCountsOf(traces[count], diagnostics[count].rHat, options.sweeps - discarded),
    monitoredSweeps: [discarded + monitorEvery, lastMonitored],
    discarded,
    savedDraws: posterior.draws.length,
    smallestCluster,
    medianCount: Math.floor(median(counts)),
    countShares: indices(Math.max(...counts)).map((at) =>
      mean(counts.map((own) => +(own === at + 1))),
    ),
  };
  return { posterior, sampled };
}

function resultFor(
  input: Input,
  {
    posterior,
    sampled,
    coClustering,
  }: { posterior: Posterior; sampled: Sampled; coClustering: CoClustering },
  cut: { k: number; isFixed: boolean },
): Result {
  const { visits, usualTime } = input;
  const { design, draws } = posterior;
  const { diagnostics, forecasts, incidence, traces } = sampled;
  const partition = partitionOf(draws, coClustering, cut.k, cut.isFixed);
  const { labels, probabilities, forced } = partition;
  const k = probabilities.columns;
  const extra = forecastColumns(forecasts.slice(0, labels.length));
  const groups = { ids: visits.ids, labels, probabilities, extra };
  const gap = Math.ceil(draws.length / MOST_IN_MODEL);
  const inModel = (_: unknown, at: number) => at % gap === 0;
  const warnings = mixingWarnings(sampled);
  if (forced > 0) {
    warnings.push(
      `The chains do not support ${counted(k, 'group')}: the members of ${forced} of them more probably belong to another. Leave the number of groups empty to choose it from the data.`,
    );
  }
  return {
    k,
    converged: diagnostics.every(({ converged }) => converged),
    logLikelihood: mean(traces[0].chains.map((chain) => mean(chain))),
    warnings,
    groups,
    ...(incidence.length > 0 && { estimates: incidence }),
    summary: { medianClusters: sampled.medianCount, ...chainSummary(diagnostics) },
    model: {
      design,
      usualTime,
      k,
      draws: draws
        .filter(inModel)
        .map(({ clusters, unseen, interceptVariance, concentrations }) => {
          return { clusters, unseen, interceptVariance, concentrations };
        }),
      groupOfCluster: partition.groupOfCluster.filter(inModel),
    },
    details: {
      ...sampled,
      groups: indices(k).map((at) => summariseGroup(posterior, visits, membersOf(groups, at + 1))),
      coClustering: pictureCoClustering(coClustering, labels, probabilities),
    },
  };
}

export async function fitEnrichedMixture(
  input: Input,
  options: Options,
  context: Context,
): Promise<Result> {
  // A resample reaches the fit without being read again.
  requireVariation(input.visits);
  const { posterior, sampled } = await sample(input, options, context);
  const { countShares, medianCount } = sampled;
  const coClustering = coClusteringOf(posterior.draws, context.random.fork('tree'));
  const [fewest, most] = options.k ?? [1, Infinity];
  const cutAt = (k: number, isFixed: boolean) =>
    resultFor(input, { posterior, sampled, coClustering }, { k, isFixed });
  const largest = coClustering.sample.length;
  const free = cutAt(Math.min(Math.max(medianCount, fewest), most, largest), fewest === most);
  const chosen = free.k < fewest ? cutAt(fewest, true) : free;
  const others = valuesOfK(options.k, [1, countShares.length]).filter(
    (k) => k !== chosen.k && k <= largest && (options.k || countShares[k - 1] >= PLAUSIBLE),
  );
  if (mixtureOf(options) === 'single' || others.length === 0) return chosen;
  return { ...chosen, alternatives: others.map((k) => cutAt(k, true)) };
}
