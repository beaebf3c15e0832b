import { valuesOfK } from '@core/analysis/common-options';
import type { Context } from '@core/analysis/tasks';
import { counted } from '@core/data/text';
import { medianInPlace } from '@core/numeric/select';
import { indices, mean } from '@core/numeric/vector';
import { attemptTask, type Attempt, type ScaledMatrix } from './attempt';
import { mostTerms, type FabiaInput } from './input';
import type { FabiaOptions } from './options';
import { candidatePenalties } from './penalty';
import { describeAttempt, trialOf, type FabiaFit } from './result';
import { measureScaling } from './standardise';

const MOST_AUTOMATIC = 20;

/** Generous, since the refinement drops the terms that are not needed. */
function automaticTerms({ values }: ScaledMatrix): number {
  return Math.min(MOST_AUTOMATIC, Math.floor(Math.min(values.rows, values.columns) / 3));
}

function penaltiesFor({ values, byMedian, options }: ScaledMatrix): (number | null)[] {
  if (options.variant === 'fabias') return [null];
  return options.alpha === null
    ? candidatePenalties(byMedian.scales, values.columns)
    : [options.alpha];
}

/** Every start at every size and penalty. A start's stream does not depend on what else is tried. */
function attemptAll(
  problem: ScaledMatrix,
  sizes: number[],
  alphas: (number | null)[],
  context: Context,
) {
  const settings = sizes.flatMap((terms) =>
    alphas.flatMap((alpha) =>
      indices(problem.options.starts).map((start) => {
        return { key: `${terms}/${alpha}/${start}`, terms, alpha };
      }),
    ),
  );
  return context.map(attemptTask, problem, settings);
}

const bestFirst = (attempts: Attempt[]): Attempt[] =>
  [...attempts].sort((a, b) => b.objective - a.objective);

/** The plain algorithm cannot tell how many terms it needs, so a refined fit counts them. */
async function countTerms(problem: ScaledMatrix, context: Context): Promise<number> {
  const pilot: ScaledMatrix = { ...problem, options: { ...problem.options, algorithm: 'refined' } };
  const mildest = penaltiesFor(problem).slice(0, 1);
  const [best] = bestFirst(await attemptAll(pilot, [automaticTerms(problem)], mildest, context));
  return best.model.loadings.rows;
}

async function sizesFor(
  input: FabiaInput,
  problem: ScaledMatrix,
  context: Context,
): Promise<number[]> {
  const { k, algorithm } = problem.options;
  const most = mostTerms(input.matrix);
  if (k) return valuesOfK([Math.min(k[0], most), Math.min(k[1], most)], k);
  if (algorithm === 'refined') return [automaticTerms(problem)];
  return [await countTerms(problem, context.stage('Counting biclusters', 0, 0.2))];
}

/** Chooses the penalty at the largest number of terms, then tries any smaller numbers with it. */
export async function search(
  input: FabiaInput,
  options: FabiaOptions,
  context: Context,
): Promise<FabiaFit> {
  const { values } = input.matrix;
  const [byMedian, byMean] = [medianInPlace, mean].map((centre) => measureScaling(values, centre));
  const problem = { values, byMedian, byMean, options };
  const sizes = await sizesFor(input, problem, context);
  const [smaller, largest] = [sizes.slice(0, -1), sizes.slice(-1)];
  const penalties = penaltiesFor(problem);
  const begun = options.k === null && options.algorithm === 'plain' ? 0.2 : 0;
  const midway = penalties.length / (penalties.length + smaller.length);
  const first = context.stage('Finding biclusters', begun, midway);
  const attempts = await attemptAll(problem, largest, penalties, first);
  if (smaller.length > 0) {
    const { alpha } = bestFirst(attempts)[0].setting;
    const second = context.stage('Trying fewer biclusters', midway, 1);
    attempts.push(...(await attemptAll(problem, smaller, [alpha], second)));
  }

  const trials = attempts.map(trialOf);
  const fits = firstOfEach(bestFirst(attempts), (attempt) => attempt.setting.terms).map((attempt) =>
    describeAttempt(input, options, attempt, trials),
  );
  const [best, ...others] = firstOfEach(fits, (fit) => fit.k);
  const { kept } = best.details.chosen;
  if (options.k === null && best.k > 0 && kept === automaticTerms(problem)) {
    best.warnings.push(
      `The automatic search stops at ${counted(kept, 'pattern')} for data of this size, and found that many. There may be further, weaker biclusters: ask for more to see them.`,
    );
  }
  return others.length > 0 ? { ...best, alternatives: others.sort((a, b) => a.k - b.k) } : best;
}

function firstOfEach<Item>(items: Item[], keyOf: (item: Item) => number): Item[] {
  return items.filter((item, at) => items.findIndex((each) => keyOf(each) === keyOf(item)) === at);
}
