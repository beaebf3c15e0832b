// Puts a form's fit on a scale that every form shares, and settles the choices one at a time.
import { bicOf } from '@core/analysis/search/description';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { listed } from '@core/data/text';
import { Likelihood } from '@core/models/latent-class/likelihood';
import { subproblem, type Problem } from '@core/models/latent-class/problem';
import { isRounded } from '@core/models/latent-class/scale';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { oneClassStart } from '@core/models/latent-class/working-values';
import { selectMeasures } from '@core/data/visits';
import type { Matrix } from '@core/numeric/matrix';
import { indices, sum } from '@core/numeric/vector';
import { climb, ROUGH_TOLERANCE, type Solution } from './climb';
import { designOf, problemOf, type Design } from './design';
import { choicesOf, firstForm, keyOf, type Form, type Menu } from './form';
import { withNarrowerEffects } from './fresh-starts';
import type { Input } from './input';
import type { Options } from './options';

/** How one form fared, at the number of classes that suited it best. */
export interface Appraisal {
  form: Form;
  k: number;
  /** On one scale for every kind of measurement. */
  logLikelihood: number;
  parameters: number;
  bic: number;
}

export interface Setting {
  input: Input;
  options: Options;
}

export type Appraised = Appraisal & { probabilities: Matrix };

const ONE_CLASS_ITERATIONS = 200;
const HELD_ITERATIONS = 30;

/** A density times the step that values are rounded to is their probability, which discrete kinds give. */
export function roundingTerm({ structure, series }: Problem): number {
  return sum(
    structure.measures.map(({ scale }, at) => {
      const isDensity = scale.family === 'normal' && scale.step > 0 && !isRounded(scale);
      return isDensity ? series[at].values.length * Math.log(scale.step) : 0;
    }),
  );
}

export function appraise(
  form: Form,
  problem: Problem,
  { classes }: Solution,
  held?: Matrix,
): Appraised {
  const k = classes.length;
  const likelihood = new Likelihood(problem, k, { held });
  const { probabilities, logDensities } = likelihood.posterior(classes);
  const logLikelihood = sum(logDensities) + roundingTerm(problem);
  const parameters = likelihood.layout.free.length;
  const bic = bicOf(logLikelihood, parameters, probabilities.rows);
  return {
    form,
    k,
    logLikelihood,
    parameters,
    bic: Number.isFinite(bic) ? bic : Infinity,
    probabilities,
  };
}

/** The one-class fit. Null where the data cannot bear the form, as with too few times for its curve. */
export function fitOneClass(
  { input, options }: Setting,
  form: Form,
  subjects: number[] | null = null,
): { design: Design; problem: Problem; solution: Solution; single: Float64Array } | null {
  try {
    const design = designOf(input, options, form);
    const everyone = problemOf(input, design);
    const problem = subjects ? subproblem(everyone, subjects) : everyone;
    const start = oneClassStart(problem);
    if (!start) return null;
    const isExact = hasSummaries(problem.structure);
    const clear = isExact ? start : withNarrowerEffects(problem.structure, start, 1, 1);
    const solution = climb(problem, [clear], ONE_CLASS_ITERATIONS);
    return solution && { design, problem, solution, single: isExact ? start : solution.classes[0] };
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

export const brief = ({ form, k, logLikelihood, parameters, bic }: Appraisal): Appraisal => {
  return { form, k, logLikelihood, parameters, bic };
};

export function lowest<One extends Appraisal>(appraisals: (One | null)[]): One | null {
  const bicOr = (one: One | null) => one?.bic ?? Infinity;
  return appraisals.reduce((best, one) => (bicOr(one) < bicOr(best) - 1e-6 ? one : best), null);
}

/** The forms that are not in `seen` yet, as items of a task. They are added to it. */
export function unseen(forms: Form[], seen: Set<string>): { key: string; form: Form }[] {
  const items = forms.map((form) => ({ key: keyOf(form), form }));
  return items.filter(({ key }) => !seen.has(key) && seen.add(key));
}

export function exactFit({ visits }: Input): InputError {
  const names = listed(visits.measures.map((name) => `"${name}"`)).replace(' and "', ' or "');
  return new InputError(
    'exact-fit',
    `${visits.source}: ${names} follows exactly from the subject, the time and the ` +
      'covariates, which leaves no scatter to model. Choose a measurement that changes from visit to visit.',
    { option: 'value' },
  );
}

/** Classes whose members are held at another fit's probabilities. */
export function withMembers(
  problem: Problem,
  single: Float64Array,
  held: Matrix,
  iterations: number,
): Solution | null {
  const narrowed = withNarrowerEffects(problem.structure, single, 0.6, 0.6);
  const alike = indices(held.columns).map(() => narrowed);
  return climb(problem, alike, iterations, { held, tolerance: ROUGH_TOLERANCE });
}

/** A form to start from, and classes to hold the subjects (or those of `sample`) in. */
interface Holding {
  form: Form;
  held: Matrix;
  sample: number[] | null;
}

/** One measurement's share of a form. The event goes with the first. */
interface Share extends TaskItem {
  measure: number;
  form: Form;
}

function sharesOf({ curve, measures, hazard }: Form): Share[] {
  return measures.map((own, measure) => {
    const form = { curve, measures: [own], hazard: measure === 0 ? hazard : null };
    return { key: `${measure}/${keyOf(form)}`, measure, form };
  });
}

const shareTask = defineTask(
  'growth-mixture/share',
  ({ input, options, holding }: Setting & { holding?: Holding }, { measure, form }: Share) => {
    const visits = selectMeasures(input.visits, [input.visits.measures[measure]]);
    const alone = { ...input, visits, measurements: [input.measurements[measure]] };
    const fit = fitOneClass({ input: alone, options }, form, holding?.sample);
    if (!fit || !holding) return fit && brief(appraise(form, fit.problem, fit.solution));
    const { held } = holding;
    const solution = withMembers(fit.problem, fit.single, held, HELD_ITERATIONS);
    return solution && brief(appraise(form, fit.problem, solution, held));
  },
);

/**
 * Settles one choice at a time, until none changes. With one class, or with the members held, the
 * likelihood is a sum over the measurements, so each is fitted alone.
 */
export async function settleChoices(
  setting: Setting & { holding?: Holding },
  menu: Menu,
  context: Context,
): Promise<{ form: Form; tried: Appraisal[] }> {
  const seen = new Set<string>();
  const shares = new Map<string, Appraisal | null>();
  const whole = (form: Form): Appraisal[] => {
    const parts = sharesOf(form).flatMap(({ key }) => shares.get(key) ?? []);
    if (parts.length < form.measures.length) return [];
    const total = (field: 'logLikelihood' | 'parameters' | 'bic') =>
      sum(parts.map((part) => part[field]));
    return [
      {
        form,
        k: parts[0].k,
        logLikelihood: total('logLikelihood'),
        parameters: total('parameters'),
        bic: total('bic'),
      },
    ];
  };
  const tried: Appraisal[] = [];
  const choices = choicesOf(menu);
  let form = setting.holding?.form ?? firstForm(menu);
  for (let turn = 0, quiet = 0; quiet < choices.length; turn++) {
    const forms = unseen([form, ...choices[turn % choices.length](form)], seen).map(
      (item) => item.form,
    );
    const items = forms
      .flatMap(sharesOf)
      .filter(({ key }) => !shares.has(key) && shares.set(key, null));
    const done = (turns: number) => 1 - 0.2 ** (turns / choices.length);
    const results = await context.span(done(turn), done(turn + 1)).map(shareTask, setting, items);
    items.forEach(({ key }, at) => shares.set(key, results[at]));
    tried.push(...forms.flatMap(whole));
    const best = lowest(tried)?.form ?? form;
    quiet = keyOf(best) === keyOf(form) ? quiet + 1 : 1;
    form = best;
  }
  if (tried.length === 0 && !setting.holding) throw exactFit(setting.input);
  return { form, tried };
}
