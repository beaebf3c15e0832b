import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { fitMixedModel, type MixedFit } from '@core/models/mixed/fit';
import { columnOf } from '@core/numeric/matrix';
import { indices, sum } from '@core/numeric/vector';
import { smallestAllowed } from './choice';
import { problemOf, subproblem, type Design, type Problem } from './design';
import { designOf, type Input } from './input';
import { Likelihood } from './likelihood';
import type { Options } from './options';
import { isSampled, SAMPLE_SIZE, Search } from './search';

const AUTOMATIC_DEGREES = { polynomial: [1, 2, 3], spline: [1, 2, 3, 4, 5] };
const PILOT = { starts: 5, iterations: 60 };

/** A curve of one degree, with the ordinary mixed model that has it. */
export interface Candidate {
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

/** The degree that has the lowest BIC with one class, and then the higher ones. */
export function candidateCurves(input: Input, options: Options): Candidate[] {
  const { visits } = input;
  const degrees = options.degree === null ? AUTOMATIC_DEGREES[options.curve] : [options.degree];
  const candidates: Candidate[] = [];
  const bics: number[] = [];
  for (const degree of degrees) {
    const design = tryDesign(input, options, degree);
    if (!design) break;
    const problem = problemOf(visits, design);
    const start = candidates.at(-1)?.single.relativeFactor;
    const single = fitMixedModel(problem.statistics, { start });
    if (!single || single.residualVariance < 1e-14) break;
    candidates.push({ design, problem, single });
    bics.push(-2 * single.logLikelihood + degree * Math.log(visits.ids.length));
  }
  if (candidates.length > 0) return candidates.slice(bics.indexOf(Math.min(...bics)));
  throw new InputError(
    'exact-fit',
    `${visits.source}: "${visits.measures[0]}" follows exactly from the subject, the time and the ` +
      'covariates, which leaves no scatter to model. Choose a measurement that changes from visit to visit.',
    { option: 'value' },
  );
}

/** The lowest BIC that a short search finds. As in the final choice, tiny classes count only if K is fixed. */
async function pilotBic(
  { problem, single }: Omit<Candidate, 'design'>,
  wanted: number[],
  options: Options,
  context: Context,
): Promise<number> {
  const subjects = problem.membership.rows;
  const fewest = wanted.length > 1 ? smallestAllowed(subjects, options) : 0;
  const last = Math.max(...wanted);
  const search = new Search(problem, single, PILOT, context.random);
  let lowest = Infinity;
  for (let k = 1; k <= last; k++) {
    const stage = context.stage(`Trying the curve with K = ${k}`, (k - 1) / last, k / last);
    const [best] = (await search.next(k, stage)).maxima;
    if (!best || !wanted.includes(k)) continue;
    const likelihood = new Likelihood(problem, k);
    const { probabilities } = likelihood.posterior(best.classes);
    if (k > 1 && indices(k).some((group) => sum(columnOf(probabilities, group)) < fewest)) continue;
    const bic = -2 * best.objective + likelihood.layout.free.length * Math.log(subjects);
    lowest = Math.min(lowest, bic);
  }
  return lowest;
}

/**
 * Classes that bend in opposite ways have a straight mean, so one class can ask for too low a
 * degree. The higher degrees are therefore compared with it by the BIC of their mixtures.
 */
export async function chooseCurve(
  candidates: Candidate[],
  wanted: number[],
  options: Options,
  context: Context,
): Promise<Candidate> {
  if (candidates.length === 1 || Math.max(...wanted) === 1) return candidates[0];
  const subjects = candidates[0].problem.membership.rows;
  const sample = isSampled(subjects) ? context.random.subset(subjects, SAMPLE_SIZE) : null;
  const bics: number[] = [];
  for (const [at, { problem, single }] of candidates.entries()) {
    const { length } = candidates;
    const stage = context.stage('Choosing the curve', at / length, (at + 1) / length);
    const pilot = { problem: sample ? subproblem(problem, sample) : problem, single };
    bics.push(await pilotBic(pilot, wanted, options, stage));
  }
  return candidates[bics.indexOf(Math.min(...bics))];
}
