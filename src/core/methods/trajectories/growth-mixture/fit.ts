import { valuesOfK } from '@core/analysis/common-options';
import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { orderByData, selectSubjects } from '@core/data/visits';
import { fitMixedModel, type MixedFit } from '@core/models/mixed/fit';
import { chooseFit } from './choice';
import { problemOf, type Design, type Problem } from './design';
import { designOf, type Input } from './input';
import type { Options } from './options';
import { Search } from './search';
import { finishSolution, type GrowthFit } from './solution';

const AUTOMATIC_DEGREES = { polynomial: [1, 2, 3], spline: [1, 2, 3, 4, 5] };
const AUTOMATIC_MOST = 5;
const SUBJECTS_PER_CLASS = 5;

interface OneClass {
  design: Design;
  problem: Problem;
  single: MixedFit;
}

/** Null for a higher degree than the times can bear, unless the analyst asked for it. */
function tryDesign(input: Input, options: Options, degree: number): Design | null {
  try {
    return designOf(input, options, degree);
  } catch (error) {
    if (error instanceof InputError && degree > (options.degree ?? 1)) return null;
    throw error;
  }
}

/** The ordinary mixed model, with the degree that has the lowest BIC. */
export function fitOneClass(input: Input, options: Options): OneClass {
  const { visits } = input;
  let best: (OneClass & { bic: number }) | null = null;
  for (const degree of options.degree === null
    ? AUTOMATIC_DEGREES[options.curve]
    : [options.degree]) {
    const design = tryDesign(input, options, degree);
    if (!design) break;
    const problem = problemOf(visits, design);
    const single = fitMixedModel(problem.statistics, { start: best?.single.relativeFactor });
    if (!single || single.residualVariance < 1e-14) break;
    const bic = -2 * single.logLikelihood + degree * Math.log(visits.ids.length);
    if (!best || bic < best.bic) best = { design, problem, single, bic };
  }
  if (best) return best;
  throw new InputError(
    'exact-fit',
    `${visits.source}: "${visits.measures[0]}" follows exactly from the subject, the time and the ` +
      'covariates, which leaves no scatter to model. Choose a measurement that changes from visit to visit.',
    { option: 'value' },
  );
}

export async function fitGrowthMixture(
  input: Input,
  options: Options,
  context: Context,
): Promise<GrowthFit> {
  const { visits } = input;
  const subjects = orderByData(visits);
  context.progress(0, 'Fitting one class');
  const { design, problem, single } = fitOneClass(
    { ...input, visits: selectSubjects(visits, subjects) },
    options,
  );
  const most = Math.max(
    1,
    Math.min(AUTOMATIC_MOST, Math.floor(subjects.length / SUBJECTS_PER_CLASS)),
  );
  const wanted = valuesOfK(options.k, [1, most]);
  const last = wanted[wanted.length - 1];
  const search = new Search(problem, single, options, context.random.fork('sample'));
  const fits: GrowthFit[] = [];
  const failed: number[] = [];
  for (let k = 1; k <= last; k++) {
    const stage = context.stage(
      `Fitting ${counted(k, 'class', 'classes')}`,
      ((k - 1) / last) ** 2.5,
      (k / last) ** 2.5,
    );
    const result = await search.next(k, stage);
    if (!wanted.includes(k)) continue;
    if (result.maxima.length === 0) failed.push(k);
    else
      fits.push(finishSolution({ visits, design, problem, subjects }, result, options.iterations));
  }
  if (fits.length > 0) return chooseFit(fits, failed, options);
  throw new InputError(
    'no-fit',
    `No start gave a usable fit with ${counted(wanted[0], 'class', 'classes')}: a class collapsed ` +
      'onto a few visits each time. Ask for fewer classes, or let the classes share their noise.',
    { option: 'k' },
  );
}
