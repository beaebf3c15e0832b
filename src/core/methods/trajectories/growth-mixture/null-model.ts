// The best account of the data as one population, and data drawn from it.
import { bicOf } from '@core/analysis/search/description';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { orderByData } from '@core/data/visits';
import { measuredValues } from '@core/data/visits/measure-types';
import { drawSeries, recorderOf } from '@core/models/latent-class/draw';
import { drawEffects, effectsLawsOf, type EffectsLaw } from '@core/models/latent-class/effects-law';
import { drawWithOnset, fitOnset, type OnsetModel } from '@core/models/latent-class/onset';
import { subproblem } from '@core/models/latent-class/problem';
import { sideOf, type NormalScale } from '@core/models/latent-class/scale';
import { rowOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import {
  argMax,
  argMin,
  extent,
  indices,
  mean,
  standardDeviation,
  thinned,
} from '@core/numeric/vector';
import { problemOf, withValues, type Design } from './design';
import { fitGrowthMixture, type RefitOptions } from './fit';
import { firstForm, keyOf, menuOf, type Form, type MeasureForm } from './form';
import { selectInput, type Input } from './input';
import { demandOf, isCountKind, isUnbounded, type Kind } from './kinds';
import { AUTOMATIC_OPTIONS } from './options';
import { appraise, exactFit, fitOneClass, roundingTerm, settleChoices } from './appraisal';

export type NullModel = {
  design: Design;
  /** Per measure: the kinds that the draws will be fitted as. */
  kinds: Kind[][];
} & ({ row: Float64Array; law: EffectsLaw } | { onset: OnsetModel; scale: NormalScale });

type OneClass = NonNullable<ReturnType<typeof fitOneClass>>;

/** A saved result may not say which forms were chosen, but then its options do. */
function formsOf(input: Input, options: RefitOptions): NonNullable<RefitOptions['settled']> {
  const form = firstForm(menuOf(input, options));
  return options.settled ?? { form, onePopulation: form };
}

/** A transformation may have stood in for skewed effects, so one class is also tried as the classes' own kind. */
function withKindsOf(classes: Form, single: Form): Form[] {
  const measures = single.measures.map((own, at): MeasureForm => {
    const { kind } = classes.measures[at];
    if (isUnbounded(kind)) return isUnbounded(own.kind) ? { ...own, kind } : own;
    return { ...own, kind, serial: 'none' };
  });
  const other = { ...single, measures };
  return keyOf(other) === keyOf(single) ? [single] : [single, other];
}

/** The classes' gain in log-likelihood over the best single class, whose form may be another. */
export async function gainOfClasses(
  given: Input,
  options: RefitOptions,
  context: Context,
): Promise<number> {
  const input = selectInput(given, orderByData(given.visits));
  const { logLikelihood, model, details } = await fitGrowthMixture(input, options, context);
  const { form, onePopulation } = details.selection ?? formsOf(input, options);
  const singles = withKindsOf(form, onePopulation).flatMap((own) => {
    const single = fitOneClass({ input, options }, own);
    return single ? appraise(own, single.problem, single.solution).logLikelihood : [];
  });
  if (singles.length === 0) throw exactFit(input);
  return logLikelihood + roundingTerm(problemOf(input, model.design)) - Math.max(...singles);
}

/** Moves each drawn value that a kind cannot take to the nearest that it can. */
function suited(values: Float64Array, input: Input, measure: number, kind: Kind): Float64Array {
  const measurement = input.measurements[measure];
  const demand = demandOf(kind, measurement);
  const [least] = extent(measuredValues(input.visits, measure));
  const { levels } = measurement;
  const nearest = (value: number) => {
    if (isCountKind(kind)) return Math.max(0, Math.round(value));
    return levels ? levels[argMin(levels.map((level) => Math.abs(level - value)))] : least;
  };
  return demand ? values.map((value) => (demand.allows(value) ? value : nearest(value))) : values;
}

function drawnSeries(input: Input, model: NullModel, random: Random): Float64Array[] {
  const problem = problemOf(input, model.design);
  if ('onset' in model)
    return [drawWithOnset(problem.series[0], model.onset, random).map(recorderOf(model.scale))];
  const labels = new Int32Array(problem.membership.rows);
  return drawEffects(problem, model.row, model.law, random).map((effects, measure) => {
    const members = { labels, effectsOf: (subject: number) => rowOf(effects, subject) };
    return drawSeries(problem, [model.row], measure, members, random);
  });
}

/** New measurements for the same subjects, times, covariates and follow-up. */
export function drawNull(input: Input, model: NullModel, random: Random): Input {
  const series = drawnSeries(input, model, random).map((values, measure) =>
    model.kinds[measure].reduce((own, kind) => suited(own, input, measure, kind), values),
  );
  return { ...input, visits: withValues(input.visits, series) };
}

/** Whatever the analyst fixed for the classes, one population may be of any kind that the values suggest. */
async function bestForm(input: Input, options: RefitOptions, context: Context): Promise<Form> {
  const { kind, kinds, curve, random, serial, degree, settled } = options;
  const isFree = [kind, curve, random, serial].every((one) => one === 'auto');
  if (settled && isFree && degree === null && kinds.length === 0) return settled.onePopulation;
  const measurements = input.measurements.map((one) => ({
    ...one,
    kinds: one.likely.length > 0 ? one.likely : one.kinds,
  }));
  const free = { ...input, measurements, random: 'auto' as const };
  const menu = menuOf(free, { ...options, ...AUTOMATIC_OPTIONS, degree: null });
  return (await settleChoices({ input: free, options }, menu, context)).form;
}

/** The onset's fit needs no more subjects than this. */
const ONSET_SUBJECTS = 1000;

/** A varying onset, if that describes a lone normal measurement better by BIC than `fit` does. */
function onsetOf(form: Form, fit: OneClass, random: Random) {
  const { design, solution } = fit;
  const [{ scale: fitted }, ...others] = fit.problem.structure.measures;
  if (fitted.family !== 'normal' || others.length > 0 || design.events) return null;
  const problem = subproblem(
    fit.problem,
    thinned(indices(fit.problem.membership.rows), ONSET_SUBJECTS),
  );
  const [series] = problem.series;
  const link = {
    kind: 'identity',
    centre: mean(series.values),
    scale: standardDeviation(series.values),
  } as const;
  const values = series.values.map((value) => (value - link.centre) / link.scale);
  const onset = fitOnset({ ...series, values }, design.outcomeColumns.length, random);
  if (!onset) return null;
  const measured = series.values.filter((value) => fitted.step > 0 || sideOf(fitted, value) === 0);
  const logLikelihood =
    onset.logLikelihood + measured.length * Math.log((fitted.step || 1) / link.scale);
  const isBetter =
    bicOf(logLikelihood, onset.parameters, problem.membership.rows) <
    appraise(form, problem, solution).bic;
  return isBetter ? { onset, scale: { ...fitted, link } } : null;
}

const trialTask = defineTask(
  'growth-mixture/null-trial',
  async (
    { input, options }: { input: Input; options: RefitOptions },
    { model }: TaskItem & { model: NullModel },
    context,
  ) => {
    try {
      return await gainOfClasses(
        drawNull(input, model, context.random.fork('draw')),
        options,
        context,
      );
    } catch (error) {
      if (error instanceof InputError) return -Infinity;
      throw error;
    }
  },
);

const TRIAL_DRAWS = 3;

/** Of several accounts, the one whose data look most like classes: to be distinct, classes must beat them all. */
async function hardest(input: Input, options: RefitOptions, models: NullModel[], context: Context) {
  if (models.length < 2) return models.at(0) ?? null;
  const items = models.flatMap((model, at) =>
    indices(TRIAL_DRAWS).map((draw) => ({ key: `${at}/${draw}`, model })),
  );
  const gains = await context.map(trialTask, { input, options }, items);
  return models[
    argMax(models.map((_, at) => mean(gains.slice(at * TRIAL_DRAWS, (at + 1) * TRIAL_DRAWS))))
  ];
}

export async function fitNull(
  given: Input,
  options: RefitOptions,
  context: Context,
): Promise<NullModel | null> {
  const input = selectInput(given, orderByData(given.visits));
  const { form, onePopulation } = formsOf(input, options);
  const kinds = form.measures.map(({ kind }, at) => [kind, onePopulation.measures[at].kind]);
  const best = await bestForm(input, options, context.span(0, 0.4));
  const models = withKindsOf(form, best).flatMap((own, at): NullModel[] => {
    const fit = fitOneClass({ input, options }, own);
    if (!fit) return [];
    const { design, problem, solution } = fit;
    const [row] = solution.classes;
    const random = context.random.fork(at);
    const laws = effectsLawsOf(problem, row, random).map((law) => ({ design, kinds, row, law }));
    const onset = at === 0 && onsetOf(own, fit, random);
    return onset ? [...laws, { design, kinds, ...onset }] : laws;
  });
  return hardest(input, options, models, context.span(0.4, 1));
}
