import { valuesOfK } from '@core/analysis/common-options';
import { numberBySize } from '@core/analysis/numbering';
import { type GroupFit, groupsFromLabels } from '@core/analysis/results';
import { chooseAmong, type Searched } from '@core/analysis/search/choice';
import type { Criterion, Noun, Trial } from '@core/analysis/search/description';
import type { Context } from '@core/analysis/tasks';
import { encodeLabels } from '@core/numeric/labels';
import type { Matrix } from '@core/numeric/matrix';
import { argMax, argMin, sum } from '@core/numeric/vector';
import { blockCounts, countsOf, type Counts } from './counts';
import { fitDensity, type Thresholds } from './density';
import { hdbscanCount } from './hdbscan';
import { logLikelihoodOf, separability, type Frequencies } from './likelihood';
import { type Estimator, type Options, ESTIMATORS } from './options';
import type { Transitions } from './input';
import {
  decompose,
  dependenceOf,
  fewestAdequate,
  halvesOf,
  heldOutGain,
  partitionTask,
  SHUFFLES,
  shuffledDependences,
  type Gain,
  type Partitions,
} from './search';
import { eigengapEstimate, embed } from './spectrum';

/** What is the same whichever number of kinds is shown. */
export interface Evidence {
  estimates: Record<Estimator, number>;
  tried: number[];
  gains: Record<'adjusted' | 'llci' | 'llsc', Gain[]>;
  thresholds: Thresholds;
  singularValues: Float64Array;
  rank: number;
  /** Codes × up to 6 coordinates, as from `embed`. */
  embedding: Matrix;
  dependence: { observed: number; shuffled: number[] };
}

export interface Details extends Evidence {
  labels: number[];
  /** The transitions counted between kinds. */
  blocks: Matrix;
  separability: number | null;
  byDensity: boolean;
}

export type BlockFit = GroupFit<null, Details>;

const MOST_KINDS = 20;
const CODES_PER_KIND = 2;
const SHOWN_RANK = 3;
/** Visits vary this many times more than Poisson counts would. */
const UNEVEN = 3;

const KINDS: Noun = ['kind', 'kinds'];
const BY_GAIN: Criterion = {
  name: 'Held-out gain per transition',
  better: 'higher',
  alongside: [ESTIMATORS.llci, ESTIMATORS.llsc],
  note: 'Kinds were learnt from the first half of the transitions and used to predict the second. Above zero they predict better than a single kind, in log-likelihood. The first gain allows for common and rare codes.',
};

const itemsOf = (ks: number[]) => ks.map((k) => ({ key: String(k), k }));

export const beatsShuffles = ({ dependence }: Evidence): boolean =>
  dependence.shuffled.every((value) => value < dependence.observed);

async function heldOutChoices(
  input: Transitions,
  tried: number[],
  starts: number,
  context: Context,
) {
  const halves = halvesOf(input);
  const source = decompose(halves.training, Math.max(...tried));
  const fits = await context.map(partitionTask, { source, starts }, itemsOf(tried));
  const candidates = (frequencies: Frequencies, stage: 'labels' | 'spectral') =>
    fits.map((fit, at) => ({ k: tried[at], labels: fit[frequencies][stage] }));
  const gainsOf = (frequencies: Frequencies, stage: 'labels' | 'spectral') =>
    candidates(frequencies, stage).map((candidate) => heldOutGain(halves, frequencies, candidate));
  const gains = {
    adjusted: gainsOf('own', 'labels'),
    llci: gainsOf('equal', 'labels'),
    llsc: gainsOf('equal', 'spectral'),
  };
  const highest = (list: Gain[]) => tried[argMax(list.map(({ value }) => value))];
  const adjusted = fewestAdequate(halves, candidates('own', 'labels'), gains.adjusted);
  return { gains, choices: { adjusted, llci: highest(gains.llci), llsc: highest(gains.llsc) } };
}

function caicChoice(counts: Counts, tried: number[], partitions: Partitions[]): number {
  const penalty = Math.log(counts.total) + 1;
  const scores = tried.map(
    (k, at) => -2 * partitions[at].equal.objective + (counts.size + k * (k - 1)) * penalty,
  );
  return tried[argMin(scores)];
}

function unevenness(visits: number[], labels: number[], k: number): number {
  const [totals, sizes] = [new Float64Array(k + 1), new Float64Array(k + 1)];
  labels.forEach((label, code) => {
    totals[label] += visits[code];
    sizes[label]++;
  });
  const expected = labels.map((label) => totals[label] / sizes[label]);
  return (
    sum(visits.map((count, code) => (count - expected[code]) ** 2 / (expected[code] || 1))) /
    visits.length
  );
}

function warningsOf(input: Transitions, options: Options, details: Details, k: number): string[] {
  const warnings: string[] = [];
  if (k > 1 && !beatsShuffles(details)) {
    warnings.push(
      'The order of the codes shows no more structure than shuffled data, so these kinds may be chance.',
    );
  }
  if (
    k > 0 &&
    options.estimator !== 'adjusted' &&
    unevenness(input.visits, details.labels, k) > UNEVEN
  ) {
    warnings.push(
      'Codes of one kind differ widely in frequency, which this estimator assumes they do not, so the kinds may reflect ' +
        'frequency alone. Use the estimator that allows for common and rare codes, or pool the rare ones.',
    );
  }
  return warnings;
}

interface Solution extends Trial {
  kept: number;
  assigned: ArrayLike<number>;
  byDensity: boolean;
}

function resultOf(
  input: Transitions,
  options: Options,
  counts: Counts,
  evidence: Evidence,
  solution: Solution,
): BlockFit {
  const { kept: k, assigned, converged, byDensity } = solution;
  const { labels } = numberBySize(assigned, solution.k);
  const fromZero = labels.map((label) => label - 1);
  const details = {
    ...evidence,
    labels,
    byDensity,
    blocks: blockCounts(counts, fromZero, k),
    separability: separability(counts, fromZero, k),
  };
  const frequencies = options.estimator === 'adjusted' ? 'own' : 'equal';
  const estimates = Object.entries(evidence.estimates).map(([name, value]) => [`${name}K`, value]);
  return {
    k,
    converged,
    ...(!labels.includes(0) && {
      logLikelihood: logLikelihoodOf(counts, fromZero, k, frequencies),
    }),
    warnings: warningsOf(input, options, details, k),
    groups: { ...groupsFromLabels(input.codes, labels, k), memberNoun: 'code' },
    summary: { ...Object.fromEntries(estimates), rank: evidence.rank, transitions: counts.total },
    model: null,
    details,
  };
}

function solutionOf({ tried, gains }: Evidence, k: number, assigned: ArrayLike<number>) {
  const gain = (name: keyof Evidence['gains']) => gains[name][tried.indexOf(k)]?.value ?? NaN;
  const figures = { [ESTIMATORS.llci]: gain('llci'), [ESTIMATORS.llsc]: gain('llsc') };
  // A start can leave a kind empty when codes coincide; those are numbered last.
  const { counts: sizes } = encodeLabels(Array.from(assigned).filter((label) => label >= 0));
  const kept = sizes.length;
  return {
    k,
    kept,
    sizes,
    assigned,
    score: gain('adjusted'),
    ...(tried.includes(k) && { figures }),
  };
}

export async function fitBlocks(
  input: Transitions,
  options: Options,
  context: Context,
): Promise<Searched<BlockFit>> {
  const { starts, estimator } = options;
  const size = input.codes.length;
  const counts = countsOf(size, input.from, input.to);
  const most = Math.min(MOST_KINDS, Math.floor(size / CODES_PER_KIND));
  const tried = valuesOfK(options.k, [1, most]).filter((k) => k <= size);
  context.progress(0, 'Embedding the codes');
  const { density, distances } = fitDensity(counts, options);
  const hdbscan = distances ? hdbscanCount(distances, density.thresholds.fewest) : 0;
  const { gains, choices } = await heldOutChoices(
    input,
    tried,
    starts,
    context.stage('Predicting held-out transitions', 0.1, 0.45),
  );
  const shared = { source: decompose(counts, Math.max(...tried)), starts };
  const grouping = context.stage('Grouping the codes', 0.45, 0.85);
  const partitions = await grouping.map(partitionTask, shared, itemsOf(tried));
  const shuffled = await shuffledDependences(
    input,
    SHUFFLES,
    context.stage('Comparing with shuffled data', 0.85, 1),
  );
  const evidence: Evidence = {
    estimates: {
      ...choices,
      density: density.k,
      hdbscan,
      eigengap: eigengapEstimate(counts),
      caic: caicChoice(counts, tried, partitions),
    },
    ...{ tried, gains, thresholds: density.thresholds, rank: density.rank },
    singularValues: density.system.values,
    embedding: embed(density.system, SHOWN_RANK),
    dependence: { observed: dependenceOf(counts), shuffled },
  };
  const wanted = evidence.estimates[estimator];
  const solutions = partitions.map((both, at): Solution => {
    const { labels, converged, starts } = estimator === 'adjusted' ? both.own : both.equal;
    return { ...solutionOf(evidence, tried[at], labels), converged, starts, byDensity: false };
  });
  const usesDensity = estimator === 'density' && (options.k === null || tried.includes(wanted));
  const assigned = options.leaveOutliers ? density.partial : density.completed;
  const dense = { ...solutionOf(evidence, density.k, assigned), converged: true, byDensity: true };
  const trials = usesDensity
    ? [...solutions.filter(({ k }) => k !== wanted), dense].sort((a, b) => a.k - b.k)
    : solutions;
  const rule = {
    name: 'the selected estimator’s number, or the nearest to it',
    pick: (all: Solution[]) => all[argMin(all.map(({ k }) => Math.abs(k - wanted)))],
  };
  const plan = {
    noun: KINDS,
    member: 'code',
    criterion: BY_GAIN,
    rule,
    ...(usesDensity && { limit: Infinity }),
  };
  const fit = chooseAmong(plan, trials, (one) => resultOf(input, options, counts, evidence, one));
  if (fit.search.chosen !== wanted) {
    fit.warnings.push(
      `The chosen estimator gave ${wanted}, outside the numbers tried, so the nearest is shown.`,
    );
  }
  return fit;
}
