import { failedResampleWarnings } from '@core/analysis/resampling';
import { valuesOfK } from '@core/analysis/common-options';
import { groupsFromProbabilities, membersOf, type GroupFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { indices } from '@core/numeric/vector';
import { bootstrap, type Intervals } from './bootstrap';
import { SUBJECTS_PER_CLUSTER, type Input } from './input';
import { monteCarloEm } from './monte-carlo';
import type { Options } from './options';
import { residualsOf, type Daily } from './residuals';
import {
  prepareSearch,
  searchClusters,
  solutionOf,
  type Found,
  type Score,
  type Search,
} from './search';
import type { PairedModel } from './summaries';

export interface Details {
  /** clusters × periods. */
  daily: Daily[][];
  /** Each subject's expected scores in its own cluster. */
  scores: number[][];
  intervals: Intervals | null;
  selection: Score[];
  chosen: number;
}

type PairedFit = GroupFit<PairedModel, Details>;

const AUTOMATIC_MOST = 4;

function bestOf(found: Found[], { criterion }: Options): Found | undefined {
  return found.toSorted((first, second) => first.score[criterion] - second.score[criterion])[0];
}

async function searchEachK(search: Search, wanted: number[], options: Options, context: Context) {
  const found: Found[] = [];
  const failed: number[] = [];
  for (const [at, k] of wanted.entries()) {
    // Every cluster costs dozens of parameters, so the criterion seldom turns down again once it has risen.
    if (!options.k && k > Math.max(2, bestOf(found, options)?.score.k ?? 1) + 1) break;
    const stage = context.stage(
      `Fitting ${counted(k, 'cluster')}`,
      (at / wanted.length) ** 2,
      ((at + 1) / wanted.length) ** 2,
    );
    const result = await searchClusters(search, k, stage);
    if (result) found.push(result);
    else failed.push(k);
  }
  return { found, failed };
}

function refine(search: Search, found: Found, options: Options, context: Context): Found {
  const refined = monteCarloEm(search.problem, found.mixture, options.draws, context);
  const solution = solutionOf(search, refined, refined.converged);
  if (!solution) {
    throw new InputError(
      'no-fit',
      'Monte Carlo EM emptied a cluster. Use more draws, or estimate by quadrature.',
      { option: 'draws' },
    );
  }
  return { ...found, ...solution };
}

function warningsOf(
  { score, agreeing }: Found,
  isChosen: boolean,
  tried: number[],
  options: Options,
): string[] {
  const { k } = score;
  const isAtEdge = k === tried.at(-1) || (k === tried[0] && k > 1);
  return [
    k > 1 &&
      options.starts > 1 &&
      agreeing < 2 &&
      'Few starts pointed to these clusters, so a better fit may exist. Try more starts.',
    isChosen &&
      tried.length > 1 &&
      isAtEdge &&
      `The best number of clusters, ${k}, is at the edge of the range tried. Try a wider range.`,
    !isChosen &&
      options.resamples > 0 &&
      `Intervals were computed only for the chosen number of clusters. Run the analysis with ${counted(k, 'cluster')} to have them here.`,
  ].filter((warning) => warning !== false);
}

export async function fitPaired(
  input: Input,
  options: Options,
  context: Context,
): Promise<PairedFit> {
  const { ids, design } = input;
  const search = prepareSearch(input, options);
  const { problem } = search;
  const asked = valuesOfK(options.k, [1, AUTOMATIC_MOST]);
  const wanted = asked.filter((k) => k * SUBJECTS_PER_CLUSTER <= ids.length);
  const { found, failed } = await searchEachK(
    search,
    wanted,
    options,
    context.stage('Searching', 0, 0.6),
  );
  const best = bestOf(found, options);
  if (!best) {
    throw new InputError(
      'no-fit',
      'No start gave a usable fit: each time a cluster was left with fewer than 5 subjects. Ask for fewer clusters.',
      { option: 'k' },
    );
  }
  const selection = found.flatMap(({ scores }) => scores);
  const tried = found.map(({ score }) => score.k);
  const notes = [
    ...failed.map((k) => `No start kept ${counted(k, 'cluster')} of at least 5 subjects each.`),
    ...(wanted.length < asked.length
      ? [
          `With ${counted(ids.length, 'subject')}, no more than ${counted(wanted.length + asked[0] - 1, 'cluster')} could be tried.`,
        ]
      : []),
  ];
  const finish = async (solution: Found, isChosen: boolean): Promise<PairedFit> => {
    const { k, ranks, logLikelihood, bic, paper, parameters, converged } = solution.score;
    const model = { shape: solution.mixture.shape, point: solution.mixture.point, design };
    const groups = groupsFromProbabilities(ids, solution.probabilities);
    const members = indices(k).map((cluster) => membersOf(groups, cluster + 1));
    const shared = { problem, model, members, iterations: options.iterations };
    const intervals = isChosen
      ? await bootstrap(shared, options.resamples, context.stage('Bootstrap', 0.7, 1))
      : null;
    const warnings = [...warningsOf(solution, isChosen, tried, options), ...notes];
    if (isChosen && !intervals && options.resamples > 0)
      warnings.push('There were too few usable resamples for intervals. Ask for more.');
    if (intervals) warnings.push(...failedResampleWarnings(intervals.resamples, options.resamples));
    return {
      k,
      converged,
      logLikelihood,
      bic,
      warnings,
      groups,
      summary: {
        type: design.type,
        components: ranks.join(),
        basisSizes: model.shape.sizes.join(),
        parameters,
        paperCriterion: paper,
      },
      model,
      details: {
        ...residualsOf(problem, model, members),
        intervals,
        selection,
        chosen: best.score.k,
      },
    };
  };
  const final =
    options.estimation === 'monte-carlo'
      ? refine(search, best, options, context.stage('Monte Carlo EM', 0.6, 0.7))
      : best;
  const alternatives = await Promise.all(
    found.filter((one) => one !== best).map((one) => finish(one, false)),
  );
  return { ...(await finish(final, true)), alternatives };
}
