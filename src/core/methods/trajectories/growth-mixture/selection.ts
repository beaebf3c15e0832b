// Chooses the model's form by BIC: first with one class, and then again with classes.
import { bicOf } from '@core/analysis/search/description';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { listed } from '@core/data/text';
import { Likelihood } from '@core/models/latent-class/likelihood';
import { subproblem, type Problem } from '@core/models/latent-class/problem';
import { isRounded } from '@core/models/latent-class/scale';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { oneClassStart } from '@core/models/latent-class/working-values';
import { columnTotals, type Matrix } from '@core/numeric/matrix';
import { indices, sum } from '@core/numeric/vector';
import { climb, ROUGH_TOLERANCE, type Solution } from './climb';
import { designOf, problemOf, type Design } from './design';
import { choicesOf, firstForm, hasOpenStructure, keyOf, type Form, type Menu } from './form';
import { withNarrowerEffects } from './fresh-starts';
import type { Input } from './input';
import { smallestAllowed, type Options } from './options';
import { isSampled, SAMPLE_SIZE, Search } from './search';

/** How one form fared, at the number of classes that suited it best. */
export interface Appraisal {
  form: Form;
  k: number;
  /** On one scale for every kind of measurement. */
  logLikelihood: number;
  parameters: number;
  bic: number;
}

export interface Selection {
  form: Form;
  /** The best form with one class. */
  onePopulation: Form;
  /** In the order in which they were tried. */
  withOneClass: Appraisal[];
  withClasses: Appraisal[];
}

interface Setting {
  input: Input;
  options: Options;
}

type Appraised = Appraisal & { probabilities: Matrix };

const PILOT = { fast: { starts: 5, iterations: 60 }, slow: { starts: 4, iterations: 40, tolerance: ROUGH_TOLERANCE } };
const ONE_CLASS_ITERATIONS = 200;
/** Steps towards another form's classes, with their members held. */
const HELD_ITERATIONS = 6;
const MAX_ROUNDS = 4;
/** A change that cost this much BIC is not tried again while the number of classes stays. */
const CLEAR_LOSS = 20;

/** A density times the step that values are rounded to is their probability, which discrete kinds give. */
export function roundingTerm({ structure, series }: Problem): number {
  return sum(
    structure.measures.map(({ scale }, at) => {
      const isDensity = scale.family === 'normal' && scale.step > 0 && !isRounded(scale);
      return isDensity ? series[at].values.length * Math.log(scale.step) : 0;
    }),
  );
}

export function appraise(form: Form, problem: Problem, { classes }: Solution): Appraised {
  const k = classes.length;
  const likelihood = new Likelihood(problem, k);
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

const brief = ({ form, k, logLikelihood, parameters, bic }: Appraisal): Appraisal => {
  return { form, k, logLikelihood, parameters, bic };
};

const oneClassTask = defineTask(
  'growth-mixture/one-class',
  (setting: Setting, { form }: TaskItem & { form: Form }) => {
    const fit = fitOneClass(setting, form);
    return fit && brief(appraise(form, fit.problem, fit.solution));
  },
);

function lowest<One extends Appraisal>(appraisals: (One | null)[]): One | null {
  const bicOr = (one: One | null) => one?.bic ?? Infinity;
  return appraisals.reduce((best, one) => (bicOr(one) < bicOr(best) - 1e-6 ? one : best), null);
}

const isYesNo = ({ measures }: Form) => measures.every(({ kind }) => kind === 'yes-no');

/**
 * Yes/no values hardly tell classes from random effects, and BIC then goes by the count of
 * parameters: it prefers one class with a random slope to four plainly planted ones. So the best
 * classes without random effects stand if AIC prefers them. The checks still test them against one population.
 */
function leaderOf<One extends Appraisal>(tried: (One | null)[]): One | null {
  const best = lowest(tried);
  const plain = lowest(
    tried.filter((one) => one?.form.measures.every(({ randomCount }) => randomCount === 0)),
  );
  if (!best || !plain || plain.k === 1 || !isYesNo(best.form)) return best;
  return plain.logLikelihood - best.logLikelihood > plain.parameters - best.parameters
    ? plain
    : best;
}

/** The forms that are not in `seen` yet, as items of a task. They are added to it. */
function unseen(forms: Form[], seen: Set<string>) {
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

/** Settles one choice at a time, until none changes. */
export async function settleOneClass(
  setting: Setting,
  menu: Menu,
  context: Context,
): Promise<{ form: Form; tried: Appraisal[] }> {
  const seen = new Set<string>();
  const tried: Appraisal[] = [];
  const choices = choicesOf(menu);
  let form = firstForm(menu);
  for (let turn = 0, quiet = 0; quiet < choices.length; turn++) {
    const items = unseen([form, ...choices[turn % choices.length](form)], seen);
    const done = (turns: number) => 1 - 0.2 ** (turns / choices.length);
    const results = await context
      .span(done(turn), done(turn + 1))
      .map(oneClassTask, setting, items);
    tried.push(...results.filter((result) => result !== null));
    const best = lowest(tried)?.form ?? form;
    quiet = keyOf(best) === keyOf(form) ? quiet + 1 : 1;
    form = best;
  }
  if (tried.length === 0) throw exactFit(setting.input);
  return { form, tried };
}

interface Pilot extends Setting {
  /** The numbers of classes that may be chosen. */
  wanted: number[];
  sample: number[] | null;
}

/** What a rival must beat, and from whose classes it may start. */
type Leader = Pick<Appraised, 'bic' | 'probabilities' | 'form'>;

/** Whether `rival` leaves more to the classes than `form` does, and so may need more of them. */
function mayNeedMore(rival: Form, form: Form): boolean {
  return rival.measures.some(({ kind, randomCount, serial }, at) => {
    const own = form.measures[at];
    return kind !== own.kind || randomCount < own.randomCount || (serial === 'none' && own.serial !== 'none');
  });
}

function changeOf(rival: Form, form: Form): string {
  const parts = ({ curve, hazard, measures }: Form) => [curve.degree, hazard, ...measures.flatMap(({ kind, randomCount, serial }) => [kind, randomCount, serial])];
  return parts(rival).map((part, at) => (part === parts(form)[at] ? '' : part)).join();
}

/** This form's classes, begun from another's members. */
function adopt(problem: Problem, single: Float64Array, held: Matrix): Solution | null {
  const narrowed = withNarrowerEffects(problem.structure, single, 0.6, 0.6);
  const alike = indices(held.columns).map(() => narrowed);
  const start = climb(problem, alike, HELD_ITERATIONS, { held });
  return start && climb(problem, start.classes, 2 * PILOT.slow.iterations, { tolerance: ROUGH_TOLERANCE });
}

/**
 * The lowest BIC that a short search finds. As in the final choice, tiny classes count only if K is
 * fixed. With a `leader`, it gives up once more classes cannot catch up.
 */
async function pilot(shared: Pilot, form: Form, context: Context, leader?: Leader | null) {
  const { wanted, sample, options } = shared;
  const fit = fitOneClass(shared, form, sample);
  if (!fit) return null;
  const { problem, single } = fit;
  const fewest = wanted.length > 1 ? smallestAllowed(problem.membership.rows, options) : 0;
  const last = Math.max(...wanted);
  const effort = PILOT[hasSummaries(problem.structure) ? 'fast' : 'slow'];
  const search = new Search(problem, single, effort, context.random);
  const found: Appraised[] = [];
  const held = leader && leader.probabilities.columns > 1 ? leader.probabilities : null;
  const adopted = held && adopt(problem, single, held);
  if (adopted) search.continueFrom(adopted);
  let before = Infinity;
  for (let k = adopted?.classes.length ?? 1; k <= last; k++) {
    const stage = context.stage(`Trying the curve with K = ${k}`, (k - 1) / last, k / last);
    const best =
      k === adopted?.classes.length ? adopted : (await search.next(k, stage)).maxima.at(0);
    if (!best) continue;
    const own = appraise(form, problem, best);
    const isTiny = k > 1 && Math.min(...columnTotals(own.probabilities)) < fewest;
    if (wanted.includes(k) && !isTiny) found.push(own);
    if (adopted && leader && !mayNeedMore(form, leader.form)) break;
 const behind = isYesNo(form) ? 0 : Math.max(0, own.bic - (leader?.bic ?? Infinity));
    if (leader !== undefined && k >= wanted[0] && !((before - own.bic) * (last - k) > behind))
      break;
    before = own.bic;
  }
  return lowest(found);
}

const rivalTask = defineTask(
  'growth-mixture/rival',
  (shared: Pilot, { form, leader }: TaskItem & { form: Form; leader: Leader }, context) =>
    pilot(shared, form, context, leader),
);

/** Curves more than a step from the present one are left to later rounds. */
function rivalsOf(form: Form, menu: Menu): Form[] {
  const near = (curve: Form['curve']) => Math.abs(curve.degree - form.curve.degree) <= 1;
  return choicesOf({ ...menu, curves: menu.curves.filter(near) }).flatMap((vary) => vary(form));
}

/**
 * What one class needed, such as a random slope or a transformation, may have stood in for the
 * classes. So each choice is tried again with classes, for as long as one of them helps.
 */
async function checkAgain(shared: Pilot, menu: Menu, form: Form, context: Context) {
  const seen = new Set([keyOf(form)]);
  const tried = [await pilot(shared, form, context.stage('Adding classes', 0, 0.2), null)];
  let leader = leaderOf(tried);
  const lost = new Set<string>();
  for (let round = 0; leader && round < MAX_ROUNDS; round++) {
    const { bic, probabilities, form: leading, k } = leader;
    const changeFrom = (rival: Form) => `${k}/${changeOf(rival, leading)}`;
    const rivals = rivalsOf(leading, menu).filter((rival) => !lost.has(changeFrom(rival)));
    const items = unseen(rivals, seen).map((item) => ({ ...item, leader: { bic, probabilities, form: leading } }));
    const done = (rounds: number) => 1 - 0.8 * 0.5 ** rounds;
    const stage = context.stage('Checking the structure again', done(round), done(round + 1));
    const results = await stage.map(rivalTask, shared, items);
    for (const one of results) if (one && one.bic > bic + CLEAR_LOSS) lost.add(changeFrom(one.form));
    tried.push(...results);
    leader = leaderOf(tried);
  }
  return tried;
}

/**
 * Classes that bend in opposite ways have a straight mean, so one class can ask for too low a
 * degree. The higher degrees are therefore compared with it by the BIC of their mixtures.
 */
async function checkHigherDegrees(shared: Pilot, menu: Menu, form: Form, context: Context) {
  const curves = menu.curves.filter(({ degree }) => degree >= form.curve.degree);
  const tried: (Appraised | null)[] = [];
  for (const [at, curve] of curves.length > 1 ? curves.entries() : []) {
    const stage = context.stage('Choosing the curve', at / curves.length, (at + 1) / curves.length);
    tried.push(await pilot(shared, { ...form, curve }, stage));
  }
  return tried;
}

export async function selectForm(
  setting: Setting,
  menu: Menu,
  wanted: number[],
  context: Context,
): Promise<Selection> {
  const { form, tried: withOneClass } = await settleOneClass(setting, menu, context.span(0, 0.2));
  const subjects = setting.input.visits.ids.length;
  const sample = isSampled(subjects) ? context.random.subset(subjects, SAMPLE_SIZE) : null;
  const check = hasOpenStructure(menu) ? checkAgain : checkHigherDegrees;
  const later = context.span(0.2, 1);
  const tried =
    Math.max(...wanted) > 1 ? await check({ ...setting, wanted, sample }, menu, form, later) : [];
  const best = leaderOf(tried);
  // With one class, the choice that was made on everyone stands.
  const chosen = best && (best.k > 1 || check === checkHigherDegrees) ? best.form : form;
  const withClasses = tried.filter((one) => one !== null).map(brief);
  return { form: chosen, onePopulation: form, withOneClass, withClasses };
}
