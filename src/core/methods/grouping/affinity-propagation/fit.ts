import { distancePanel, meanSilhouette } from '@core/families/grouping/criteria';
import {
  contentOption,
  ONLY_FOR_FEATURES,
  pairwiseOf,
  readPairwise,
  squaresOf,
} from '@core/families/grouping/dissimilarities';
import { kCentres } from '@core/families/grouping/k-centres';
import {
  chooseGroups,
  defineSearch,
  groupCountOption,
  groupCounts,
  requireRoomForGroups,
  type ClusterFit,
} from '@core/families/grouping/search';
import { commonOptions } from '@core/analysis/common-options';
import type { Samples } from '@core/families/matrices/samples';
import { componentsOption } from '@core/families/matrices/space';
import { bestStart, type StartTally } from '@core/analysis/search/starts';
import type { Context } from '@core/analysis/tasks';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { option, when, type ValuesOf } from '@core/data/options';
import { hardMemberships } from '@core/numeric/labels';
import type { Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, mean, quantile } from '@core/numeric/vector';
import { propagate, type Propagation } from './messages';

const ONLY_FOR_MESSAGES = when('algorithm', 'messages');

export const options = {
  k: groupCountOption,
  algorithm: option.choice({
    label: 'Algorithm',
    help: 'Affinity propagation weighs every sample as a representative at once; k-centres improves random choices, and is quicker.',
    choices: { messages: 'Affinity propagation', 'k-centres': 'k-centres' },
    default: 'messages',
  }),
  preferenceQuantile: option.number({
    label: 'Preference, as a quantile',
    help: 'Sets the number of groups through this quantile of the similarities; 0.5 is the usual choice, and lower gives fewer. Leave empty to search over the number of groups.',
    default: null,
    min: 0,
    max: 1,
    shownWhen: ONLY_FOR_MESSAGES,
    replaces: 'k',
  }),
  damping: option.number({
    label: 'Damping',
    help: 'How much of each message is kept from the round before. Raise it if the fit does not settle.',
    default: 0.9,
    min: 0.5,
    max: 0.99,
    shownWhen: ONLY_FOR_MESSAGES,
  }),
  content: contentOption,
  components: { ...componentsOption, shownWhen: ONLY_FOR_FEATURES },
  starts: commonOptions.starts(20),
  iterations: commonOptions.iterations(1000),
};

export type Options = ValuesOf<typeof options>;

export interface Representatives {
  /** Each cluster's exemplar. */
  exemplars: number[];
  /** Null when k-centres gave them. */
  preference: number | null;
}

type Found = Propagation & Pick<Representatives, 'preference'> & { starts?: StartTally };

interface Shared {
  costs: Matrix;
  options: Options;
}

const MOST_SAMPLES = { messages: 1500, 'k-centres': 5000 };
const TRIES = { automatic: 3, asked: 12 };
const SAME_COST = 1e-9;

const usesQuantile = ({ algorithm, preferenceQuantile }: Options): boolean =>
  algorithm === 'messages' && preferenceQuantile !== null;

export function read(data: Dataset, options: Options): Samples {
  if (options.k && usesQuantile(options)) {
    throw new InputError(
      'preference-and-k',
      'The preference decides the number of groups, so give one or the other.',
      { option: 'preferenceQuantile' },
    );
  }
  return requireRoomForGroups(
    readPairwise(data, options.content, MOST_SAMPLES[options.algorithm]),
    options.k,
  );
}

function bestCentres({ costs, options }: Shared, k: number, random: Random): Found | null {
  const runs = indices(options.starts).map(() => kCentres(costs, k, random));
  const { best, tally } = bestStart(runs, { margin: SAME_COST * costs.rows * mean(costs.values) });
  return best && { ...best, converged: true, preference: null, starts: tally };
}

/** A price that k exemplars repay and one more would not, going by k-centres. */
function likelyPrice(shared: Shared, k: number, own: number, random: Random): number {
  const objective = (count: number) => bestCentres(shared, count, random)?.objective ?? 0;
  const least = SAME_COST * mean(shared.costs.values) - own / shared.costs.rows;
  const next = Math.max(least, objective(k + 1) - own);
  if (k === 1) return 2 * next;
  const last = Math.max(least, own - objective(k - 1));
  // Messages settle slowly at prices far above the costs.
  return Math.min(4 * next, Math.sqrt(next * last));
}

/** Bisects the price of an exemplar, on the log scale, until there are k. */
function propagateTo(shared: Shared, k: number, start: number, random: Random): Found | null {
  const { costs, options } = shared;
  let [price, tooLow, tooHigh] = [start, 0, Infinity];
  for (let left = options.k ? TRIES.asked : TRIES.automatic; left > 0; left--) {
    const run = propagate(costs, price, options, random);
    if (run?.exemplars.length === k) return { ...run, preference: -price };
    if (run && run.converged && run.exemplars.length > k) tooLow = price;
    else tooHigh = price;
    if (tooHigh === Infinity) price *= 2;
    else price = tooLow === 0 ? price / 2 : Math.sqrt(tooLow * tooHigh);
  }
  return null;
}

const search = defineSearch('affinity-propagation/groups', (shared: Shared, k, random) => {
  const centres = bestCentres(shared, k, random);
  if (!centres || shared.options.algorithm === 'k-centres') return centres;
  return (
    propagateTo(shared, k, likelyPrice(shared, k, centres.objective, random), random) ?? centres
  );
});

function atQuantile({ costs, options }: Shared, random: Random): Found[] {
  const between = costs.values.filter((_, at) => at % (costs.rows + 1) > 0);
  const price = quantile(between, 1 - (options.preferenceQuantile ?? 0));
  const run = propagate(costs, price, options, random);
  return run ? [{ ...run, preference: -price }] : [];
}

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ClusterFit<null, null, Representatives>> {
  const { distances, overview, reduction } = pairwiseOf(
    matrix,
    options.content,
    options.components,
  );
  const panel = distancePanel(distances, context.random);
  const shared = { costs: squaresOf(distances), options };
  const found = usesQuantile(options)
    ? atQuantile(shared, context.random)
    : await search(shared, groupCounts(matrix, options.k, 2), context);
  const solutions = found.map(
    ({ exemplars, assigned, objective, converged, preference, starts }) => {
      const score = meanSilhouette(panel, assigned);
      const fellBack = preference === null && options.algorithm === 'messages';
      return {
        memberships: hardMemberships(assigned, exemplars.length),
        ...{ score, converged, parameters: null, own: { exemplars, preference }, starts },
        warnings: fellBack
          ? [
              'No preference that was tried gave this number of groups, so k-centres chose the representatives.',
            ]
          : [],
        summary: {
          silhouette: score,
          sumOfSimilarities: objective,
          ...(preference !== null && { preference }),
        },
      };
    },
  );
  const { criterion } = panel;
  return chooseGroups(
    { matrix, overview, reduction, criterion, asked: options.k, frame: null },
    solutions,
  );
}
