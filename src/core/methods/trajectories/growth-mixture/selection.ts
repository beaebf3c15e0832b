// Chooses the model's form by BIC: first with one class, and then again with classes.
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import type { Problem } from '@core/models/latent-class/problem';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { columnTotals, type Matrix } from '@core/numeric/matrix';
import {
  appraise,
  brief,
  fitOneClass,
  lowest,
  settleChoices,
  unseen,
  withMembers,
  type Appraisal,
  type Appraised,
  type Setting,
} from './appraisal';
import { climb, ROUGH_TOLERANCE, type Solution } from './climb';
import { choicesOf, hasOpenStructure, keyOf, type Form, type Menu } from './form';
import { smallestAllowed } from './options';
import { isSampled, SAMPLE_SIZE, Search } from './search';

export interface Selection {
  form: Form;
  /** The best form with one class. */
  onePopulation: Form;
  /** In the order in which they were tried. */
  withOneClass: Appraisal[];
  withClasses: Appraisal[];
}

const PILOT = {
  fast: { starts: 5, iterations: 60 },
  slow: { starts: 4, iterations: 40, tolerance: ROUGH_TOLERANCE },
};

/** Steps towards another form's classes, with their members held. */
const HELD_ITERATIONS = 6;
/** With several measurements a round changes many choices at once, so fewer are needed. */
const MAX_ROUNDS = { one: 4, several: 2 };
/** A change that cost this much BIC is not tried again while the number of classes stays. */
const CLEAR_LOSS = 20;

/** Strong evidence, on the usual reading of BIC. */
const CLEAR_GAIN = 6;

/** Many forms give classes many chances. So where the first form needs none, another's must be clearly better. */
function clearlyLowest<One extends Appraisal>(tried: (One | null)[]): One | null {
  const [first] = tried;
  const best = lowest(tried);
  return first?.k === 1 && best && best.bic > first.bic - CLEAR_GAIN ? first : best;
}

const isYesNo = ({ measures }: Form) => measures.every(({ kind }) => kind === 'yes-no');

/**
 * Yes/no values hardly tell classes from random effects, and BIC then goes by the count of
 * parameters: it prefers one class with a random slope to four plainly planted ones. So the best
 * classes without random effects stand if AIC prefers them. The checks still test them against one population.
 */
function leaderOf<One extends Appraisal>(tried: (One | null)[]): One | null {
  const best = clearlyLowest(tried);
  const plain = lowest(
    tried.filter((one) => one?.form.measures.every(({ randomCount }) => randomCount === 0)),
  );
  if (!best || !plain || plain.k === 1 || !isYesNo(best.form)) return best;
  return plain.logLikelihood - best.logLikelihood > plain.parameters - best.parameters
    ? plain
    : best;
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
    return (
      kind !== own.kind ||
      randomCount < own.randomCount ||
      (serial === 'none' && own.serial !== 'none')
    );
  });
}

function changeOf(rival: Form, form: Form): string {
  const parts = ({ curve, hazard, measures }: Form) => [
    curve.degree,
    hazard,
    ...measures.flatMap(({ kind, randomCount, serial }) => [kind, randomCount, serial]),
  ];
  return parts(rival)
    .map((part, at) => (part === parts(form)[at] ? '' : part))
    .join();
}

/** This form's classes, begun from another's members. */
function adopt(problem: Problem, single: Float64Array, held: Matrix): Solution | null {
  const start = withMembers(problem, single, held, HELD_ITERATIONS);
  return (
    start &&
    climb(problem, start.classes, 2 * PILOT.slow.iterations, { tolerance: ROUGH_TOLERANCE })
  );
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

/**
 * The forms that differ from the leader's in one choice; curves more than a step away are left to
 * later rounds. Several measurements would make too many, so their choices are first settled with
 * the leader's members held, and their random effects are lowered together.
 */
async function rivalsOf(
  shared: Pilot,
  menu: Menu,
  leader: Leader,
  context: Context,
): Promise<Form[]> {
  const { form, probabilities: held } = leader;
  const curves = menu.curves.filter(({ degree }) => Math.abs(degree - form.curve.degree) <= 1);
  const near = { ...menu, curves };
  if (form.measures.length === 1) return choicesOf(near).flatMap((vary) => vary(form));
  const lowered = [0, 1].map((most) => ({
    ...form,
    measures: form.measures.map((own, at) => {
      const isAllowed = most < own.randomCount && menu.measures[at].randomCounts.includes(most);
      return isAllowed ? { ...own, randomCount: most } : own;
    }),
  }));
  if (held.columns === 1)
    return [...lowered, ...choicesOf({ ...near, measures: [] }).flatMap((vary) => vary(form))];
  const holding = { form, held, sample: shared.sample };
  return [(await settleChoices({ ...shared, holding }, near, context)).form, ...lowered];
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
  for (
    let round = 0;
    leader && round < MAX_ROUNDS[form.measures.length > 1 ? 'several' : 'one'];
    round++
  ) {
    const { bic, probabilities, form: leading, k } = leader;
    const changeFrom = (rival: Form) => `${k}/${changeOf(rival, leading)}`;
    const done = (rounds: number) => 1 - 0.8 * 0.5 ** rounds;
    const stage = context.stage('Checking the structure again', done(round), done(round + 1));
    const rivals = await rivalsOf(shared, menu, leader, stage.span(0, 0.1));
    const hopeful = unseen(
      rivals.filter((rival) => !lost.has(changeFrom(rival))),
      seen,
    );
    const items = hopeful.map((item) => ({
      ...item,
      leader: { bic, probabilities, form: leading },
    }));
    const results = await stage.span(0.1, 1).map(rivalTask, shared, items);
    for (const one of results)
      if (one && one.bic > bic + CLEAR_LOSS) lost.add(changeFrom(one.form));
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
  const { form, tried: withOneClass } = await settleChoices(setting, menu, context.span(0, 0.2));
  const subjects = setting.input.visits.ids.length;
  const sample = isSampled(subjects) ? context.random.subset(subjects, SAMPLE_SIZE) : null;
  const check = hasOpenStructure(menu) ? checkAgain : checkHigherDegrees;
  const later = context.span(0.2, 1);
  const tried =
    Math.max(...wanted) > 1 ? await check({ ...setting, wanted, sample }, menu, form, later) : [];
  const best = check === checkAgain ? leaderOf(tried) : lowest(tried);
  // With one class, the choice that was made on everyone stands.
  const chosen = best && (best.k > 1 || check === checkHigherDegrees) ? best.form : form;
  const withClasses = tried.filter((one) => one !== null).map(brief);
  return { form: chosen, onePopulation: form, withOneClass, withClasses };
}
