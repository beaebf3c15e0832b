// The best fit for one number of clusters: several starts, then the numbers of components stepwise.
import { bicOf } from '@core/analysis/search/description';
import { bestStart, defineStarts, type ForK, type StartTally } from '@core/analysis/search/starts';
import { defineTask, type Context } from '@core/analysis/tasks';
import { columnOf, largestColumns, type Matrix } from '@core/numeric/matrix';
import { indices, sum } from '@core/numeric/vector';
import { climb, viewsOf, type Climbed } from './climb';
import type { Input } from './input';
import { integrate } from './integrate';
import { inStandardForm, parameterCount, type Mixture } from './mixture';
import type { Options } from './options';
import { problemOf, type DiaryData } from './problem';
import { mixtureFrom, partition, smoothedCurves } from './starts';

export interface Search {
  problem: DiaryData;
  /** By period: subjects × splines. */
  smoothed: Matrix[];
  /** By period: the fewest and most components. */
  limits: [number, number][];
  /** What the log-likelihood gains in the entries' own units. */
  unitShift: number;
  options: Pick<Options, 'criterion' | 'starts' | 'iterations'>;
}

export interface Score {
  k: number;
  ranks: number[];
  parameters: number;
  logLikelihood: number;
  bic: number;
  paper: number;
  converged: boolean;
}

export interface Solution {
  /** The criterion, negated. */
  objective: number;
  mixture: Mixture;
  probabilities: Matrix;
  score: Score;
}

export interface Found extends Solution {
  /** Every model that was fitted on the way. */
  scores: Score[];
  starts: StartTally;
}

const SHORT_RUN = 6;
/** In log-likelihood, per subject. */
export const TOLERANCE = 1e-4;
const FEWEST_MEMBERS = 5;

export function prepareSearch(input: Input, options: Options): Search {
  const { design, diaries } = input;
  const problem = problemOf(input, design, options.ridge);
  const limits = design.periods.map(({ position, basisSize }): [number, number] => {
    const [fewest, most] = [options.firstComponents, options.secondComponents][position] ?? [1, 3];
    return [Math.min(fewest, basisSize), Math.min(most, basisSize)];
  });
  const entries = sum(diaries.map(({ times }) => times.length));
  return {
    problem,
    smoothed: problem.diaries.map((diary) => smoothedCurves(problem, diary)),
    limits,
    unitShift: design.type === 'continuous' ? -entries * Math.log(design.scale) : 0,
    options,
  };
}

export function solutionOf(
  { problem, unitShift, options }: Search,
  fitted: Mixture,
  converged: boolean,
): Solution | null {
  const mixture = inStandardForm(
    fitted,
    problem.diaries.map(({ basis }) => basis),
  );
  if (!viewsOf(problem, mixture)) return null;
  const { probabilities, expectedComplete, logLikelihood: working } = integrate(problem, mixture);
  const { k, ranks } = mixture.shape;
  const isTiny = indices(k).some(
    (cluster) => !(sum(columnOf(probabilities, cluster)) > FEWEST_MEMBERS - 0.5),
  );
  if (isTiny || !Number.isFinite(working + expectedComplete)) return null;
  const parameters = parameterCount(mixture.shape, problem.type);
  const logLikelihood = working + unitShift;
  const bic = bicOf(logLikelihood, parameters, probabilities.rows);
  const paper = bicOf(expectedComplete + unitShift, parameters, probabilities.rows);
  const score = { k, ranks, parameters, logLikelihood, bic, paper, converged };
  return { mixture, probabilities, score, objective: -score[options.criterion] };
}

function run(
  { problem, options }: Search,
  start: Mixture,
  iterations = options.iterations,
): Climbed | null {
  return climb(problem, start, {
    maxIterations: Math.min(iterations, options.iterations),
    tolerance: TOLERANCE * problem.counts.length,
  });
}

function startAt({ smoothed }: Search, weights: Matrix, ranks: number[]): Mixture {
  return mixtureFrom(smoothed, weights, {
    k: weights.columns,
    ranks,
    sizes: smoothed.map(({ columns }) => columns),
  });
}

function finish(search: Search, start: Mixture): Solution | null {
  const climbed = run(search, start);
  return climbed && solutionOf(search, climbed, climbed.converged);
}

const searchStarts = defineStarts<Search, ForK & { ranks: number[] }, Climbed, Solution>(
  'paired-trajectories',
  {
    begin: (search, { k, ranks, start }, random) =>
      run(search, startAt(search, partition(search.smoothed, k, start, random), ranks), SHORT_RUN),
    finish,
    labels: ({ probabilities }) => largestColumns(probabilities),
  },
);

const neighbourTask = defineTask(
  'paired-trajectories/neighbour',
  (search: Search, { start }: { key: string; start: Mixture }) => finish(search, start),
);

/** Adds or removes one component of one period at a time, for as long as the criterion falls. */
async function stepThroughRanks(
  search: Search,
  start: Solution,
  context: Context,
): Promise<Omit<Found, 'starts'>> {
  const scores = [start.score];
  const tried = new Set([start.score.ranks.join()]);
  const neighboursOf = ({ score: { ranks }, probabilities }: Solution) =>
    search.limits
      .flatMap(([fewest, most], period) =>
        [ranks[period] - 1, ranks[period] + 1]
          .filter((rank) => rank >= fewest && rank <= most)
          .map((rank) => ranks.with(period, rank)),
      )
      .filter((next) => !tried.has(next.join()))
      .map((next) => ({ key: next.join(), start: startAt(search, probabilities, next) }));
  let best = start;
  for (let round = 0; ; round++) {
    const neighbours = neighboursOf(best);
    for (const { key } of neighbours) tried.add(key);
    const stage = context.stage(
      'Choosing the components',
      1 - 0.5 ** round,
      1 - 0.5 ** (round + 1),
    );
    const solutions = await stage.map(neighbourTask, search, neighbours);
    scores.push(...solutions.flatMap((one) => one?.score ?? []));
    const next = bestStart([best, ...solutions]).best;
    if (!next || next === best) return { ...best, scores };
    best = next;
  }
}

/** Null when no start keeps every cluster. */
export async function searchClusters(
  search: Search,
  k: number,
  context: Context,
): Promise<Found | null> {
  const { limits, options } = search;
  const ranks = limits.map(([fewest, most]) => Math.max(fewest, Math.min(2, most)));
  const starts = k === 1 ? 1 : options.starts;
  const effort = { k, ranks, starts, finalists: starts > 4 ? 2 : 1 };
  const [{ best, tally }] = await searchStarts(search, [effort], context.stage('Starts', 0, 0.5));
  if (!best) return null;
  const stepping = context.stage('Choosing the components', 0.5, 1);
  return { ...(await stepThroughRanks(search, best, stepping)), starts: tally };
}
