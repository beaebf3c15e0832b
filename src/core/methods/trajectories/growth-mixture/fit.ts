import { valuesOfK } from '@core/analysis/common-options';
import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { orderByData, selectSubjects } from '@core/data/visits';
import { chooseFit, classCount } from './choice';
import { candidateCurves, chooseCurve } from './degree';
import type { Input } from './input';
import { startsFor, type Options } from './options';
import { Search } from './search';
import { finishSolution, type GrowthFit } from './solution';

const AUTOMATIC_MOST = 5;
const SUBJECTS_PER_CLASS = 5;

export async function fitGrowthMixture(
  input: Input,
  options: Options,
  context: Context,
): Promise<GrowthFit> {
  const { visits } = input;
  const subjects = orderByData(visits);
  const candidates = candidateCurves(
    { ...input, visits: selectSubjects(visits, subjects) },
    options,
  );
  const most = Math.max(
    1,
    Math.min(AUTOMATIC_MOST, Math.floor(subjects.length / SUBJECTS_PER_CLASS)),
  );
  const wanted = valuesOfK(options.k, [1, most]);
  const last = wanted[wanted.length - 1];
  const pilotShare = candidates.length > 1 ? 0.15 : 0;
  const pilot = context.stage('Choosing the curve', 0, pilotShare);
  const { design, problem, single } = await chooseCurve(candidates, wanted, options, pilot);
  const doneAfter = (k: number) => pilotShare + (1 - pilotShare) * (k / last) ** 2.5;
  const effort = { starts: startsFor(options, subjects.length), iterations: options.iterations };
  const search = new Search(problem, single, effort, context.random.fork('sample'));
  const fits: GrowthFit[] = [];
  const failed: number[] = [];
  for (let k = 1; k <= last; k++) {
    const stage = context.stage(`Fitting ${classCount(k)}`, doneAfter(k - 1), doneAfter(k));
    const result = await search.next(k, stage);
    if (!wanted.includes(k)) continue;
    if (result.maxima.length === 0) failed.push(k);
    else
      fits.push(finishSolution({ visits, design, problem, subjects }, result, options.iterations));
  }
  if (fits.length > 0) return chooseFit(fits, failed, options);
  throw new InputError(
    'no-fit',
    `No start gave a usable fit with ${classCount(wanted[0])}: a class collapsed ` +
      'onto a few visits each time. Ask for fewer classes, or let the classes share their noise.',
    { option: 'k' },
  );
}
