import { valuesOfK } from '@core/analysis/common-options';
import { bestTrial, tryEachK } from '@core/analysis/search/choice';
import type { Context } from '@core/analysis/tasks';
import { orderByData } from '@core/data/visits';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { clamp, indices } from '@core/numeric/vector';
import { exactFit, fitOneClass } from './appraisal';
import { chooseClasses, classCount, planOf, trialOf, type ClassTrial } from './choice';
import { ROUGH_TOLERANCE } from './climb';
import { hasOpenStructure, menuOf } from './form';
import { selectInput, type Input } from './input';
import { startsFor, type Options } from './options';
import { Search } from './search';
import { selectForm, type Selection } from './selection';
import { finishSolution, type GrowthFit } from './solution';

/** The checks' refits are given the form, and need neither standard errors nor curves. */
export type RefitOptions = Options & { settled?: Pick<Selection, 'form' | 'onePopulation'> };

const SUBJECTS_PER_CLASS = 5;
/** Where the structure is chosen too, more classes are within reach, but the search stops once BIC has risen. */
const AUTOMATIC = { fixed: { most: 5 }, open: { most: 6, patience: 2 } };

export async function fitGrowthMixture(
  given: Input,
  options: RefitOptions,
  context: Context,
): Promise<GrowthFit> {
  const { settled, iterations } = options;
  const subjects = orderByData(given.visits);
  const input = selectInput(given, subjects);
  const menu = menuOf(input, options);
  const { most, ...stopping } = AUTOMATIC[hasOpenStructure(menu) ? 'open' : 'fixed'];
  const wanted = valuesOfK(options.k, [
    1,
    clamp(Math.floor(subjects.length / SUBJECTS_PER_CLASS), 1, most),
  ]);
  const choosing = settled ? 0 : hasOpenStructure(menu) ? 0.6 : 0.15;
  const selection = settled
    ? { ...settled, withOneClass: [], withClasses: [] }
    : await selectForm(
        { input, options },
        menu,
        wanted,
        context.stage('Choosing the curve', 0, choosing),
      );
  const first = fitOneClass({ input, options }, selection.form);
  if (!first) throw exactFit(input);

  const { design, problem, single } = first;
  const isFast = hasSummaries(problem.structure);
  const effort = {
    starts: startsFor(options, subjects.length, isFast),
    iterations,
    ...(settled && !isFast && { tolerance: ROUGH_TOLERANCE }),
  };
  const search = new Search(problem, single, effort, context.random.fork('sample'));
  const reached = choosing + (1 - choosing) * ((wanted[0] - 1) / wanted[wanted.length - 1]) ** 2.5;
  for (const k of indices(wanted[0]).slice(1))
    await search.next(k, context.stage(`Fitting ${classCount(k)}`, choosing, reached));
  const setting = {
    visits: given.visits,
    design,
    problem,
    subjects,
    selection,
    isBrief: Boolean(settled),
  };
  const plan = { ...planOf(wanted, subjects.length, options), ...stopping };
  const solve = async ([k]: number[], stage: Context, fewer: ClassTrial[]) => {
    const isPastBest = fewer.length > 1 && bestTrial(plan, fewer).k < k - 1;
    const isSaving = isPastBest && options.starts === null && !isFast;
    search.effort = isSaving ? { ...effort, starts: effort.starts / 3 } : effort;
    const result = await search.next(k, stage);
    return [result.maxima.length > 0 ? trialOf(finishSolution(setting, result, iterations)) : null];
  };
  return chooseClasses(plan, await tryEachK(plan, solve, context.span(reached, 1), 'inTurn'));
}
