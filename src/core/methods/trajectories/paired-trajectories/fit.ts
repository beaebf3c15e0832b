import { failedResampleWarnings } from '@core/analysis/resampling';
import { valuesOfK } from '@core/analysis/common-options';
import { groupsFromProbabilities, membersOf, type GroupFit } from '@core/analysis/results';
import {
  bestTrial,
  chooseFit,
  tryEachK,
  type Searched,
  type SearchPlan,
} from '@core/analysis/search/choice';
import { BY_BIC, type Trial } from '@core/analysis/search/description';
import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { labelCounts } from '@core/numeric/labels';
import { largestColumns } from '@core/numeric/matrix';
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
}

export type PairedFit = Searched<GroupFit<PairedModel, Details>>;

type Clustering = Trial & { found: Found };

const AUTOMATIC_MOST = 4;
/** Every cluster costs dozens of parameters, so the criterion seldom turns down again once it has risen. */
const PATIENCE = 2;

function planOf({ k: asked, criterion }: Options, subjects: number): SearchPlan<Clustering> {
  return {
    noun: ['cluster', 'clusters'],
    member: 'subject',
    criterion: criterion === 'bic' ? BY_BIC : { ...BY_BIC, name: 'The paper’s BIC' },
    counts: valuesOfK(asked, [1, AUTOMATIC_MOST]).filter(
      (k) => k * SUBJECTS_PER_CLUSTER <= subjects,
    ),
    asked,
    patience: PATIENCE,
  };
}

function trialOf(found: Found | null): Clustering | null {
  if (!found) return null;
  const { k, converged, logLikelihood, parameters: parameterCount } = found.score;
  return {
    k,
    converged,
    logLikelihood,
    parameterCount,
    found,
    score: -found.objective,
    sizes: labelCounts(largestColumns(found.probabilities), k),
    starts: found.starts,
  };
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

function intervalWarnings(
  k: number,
  isChosen: boolean,
  intervals: Intervals | null,
  asked: number,
): string[] {
  if (asked === 0) return [];
  if (intervals) return failedResampleWarnings(intervals.resamples, asked);
  return [
    isChosen
      ? 'There were too few usable resamples for intervals. Ask for more.'
      : `Intervals were computed only for the chosen number of clusters. Run the analysis with ${counted(k, 'cluster')} to have them here.`,
  ];
}

export async function fitPaired(
  input: Input,
  options: Options,
  context: Context,
): Promise<PairedFit> {
  const { ids, design } = input;
  const search = prepareSearch(input, options);
  const { problem } = search;
  const plan = planOf(options, ids.length);
  const tried = await tryEachK(
    plan,
    async ([k], stage) => [trialOf(await searchClusters(search, k, stage))],
    context.stage('Searching', 0, 0.6),
    'inTurn',
  );
  const selection = tried.trials.flatMap(({ found }) => found.scores);
  const describe = ({ mixture: { shape, point }, probabilities }: Found) => {
    const groups = groupsFromProbabilities(ids, probabilities);
    const members = indices(shape.k).map((cluster) => membersOf(groups, cluster + 1));
    return { model: { shape, point, design }, groups, members };
  };
  const best = bestTrial(plan, tried.trials);
  const final =
    options.estimation === 'monte-carlo'
      ? refine(search, best.found, options, context.stage('Monte Carlo EM', 0.6, 0.7))
      : best.found;
  const shared = { problem, ...describe(final), iterations: options.iterations };
  const resampled = await bootstrap(shared, options.resamples, context.stage('Bootstrap', 0.7, 1));
  return chooseFit(plan, tried, (trial) => {
    const isChosen = trial.k === best.k;
    const [solution, intervals] = isChosen ? [final, resampled] : [trial.found, null];
    const { k, ranks, logLikelihood, bic, paper, parameters, converged } = solution.score;
    const { model, groups, members } = describe(solution);
    return {
      ...{ k, converged, logLikelihood, bic, groups, model },
      warnings: intervalWarnings(k, isChosen, intervals, options.resamples),
      summary: {
        type: design.type,
        components: ranks.join(),
        basisSizes: model.shape.sizes.join(),
        parameters,
        paperCriterion: paper,
      },
      details: { ...residualsOf(problem, model, members), intervals, selection },
    };
  });
}
