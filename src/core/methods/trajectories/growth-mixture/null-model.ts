// The best account of the data as one population, and data drawn from it.
import type { Context } from '@core/analysis/tasks';
import { orderByData } from '@core/data/visits';
import { measuredValues } from '@core/data/visits/measure-types';
import { drawSeries } from '@core/models/latent-class/draw';
import { drawEffects, effectsLawOf, type EffectsLaw } from '@core/models/latent-class/effects-law';
import { rowOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMin, extent } from '@core/numeric/vector';
import { problemOf, withValues, type Design } from './design';
import type { RefitOptions } from './fit';
import { firstForm, menuOf, type Form } from './form';
import { selectInput, type Input } from './input';
import { demandOf, isCountKind, type Kind } from './kinds';
import { AUTOMATIC_OPTIONS } from './options';
import { fitOneClass, settleOneClass } from './selection';

export interface NullModel {
  design: Design;
  row: Float64Array;
  law: EffectsLaw;
  /** Per measure: the kinds that the draws will be fitted as. */
  kinds: Kind[][];
}

/** Whatever the analyst fixed for the classes, one population may be of any kind that the values suggest. */
async function bestForm(input: Input, options: RefitOptions, context: Context): Promise<Form> {
  const { kind, curve, random, serial, degree, settled } = options;
  const isFree = [kind, curve, random, serial].every((one) => one === 'auto') && degree === null;
  if (settled && isFree) return settled.onePopulation;
  const measurements = input.measurements.map((one) => ({
    ...one,
    kinds: one.likely.length > 0 ? one.likely : one.kinds,
  }));
  const free = { ...input, measurements, random: 'auto' as const };
  const menu = menuOf(free, { ...options, ...AUTOMATIC_OPTIONS, degree: null });
  return (await settleOneClass({ input: free, options }, menu, context)).form;
}

export async function fitNull(
  given: Input,
  options: RefitOptions,
  context: Context,
): Promise<NullModel | null> {
  const input = selectInput(given, orderByData(given.visits));
  const fit = fitOneClass({ input, options }, await bestForm(input, options, context));
  if (!fit) return null;
  const { design, problem, solution } = fit;
  const [row] = solution.classes;
  const { form = firstForm(menuOf(input, options)), onePopulation = form } = options.settled ?? {};
  const kinds = form.measures.map(({ kind }, at) => [kind, onePopulation.measures[at].kind]);
  return { design, row, kinds, law: effectsLawOf(problem, row, context.random.fork('effects')) };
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

/** New measurements for the same subjects, times, covariates and follow-up. */
export function drawNull(
  input: Input,
  { design, row, law, kinds }: NullModel,
  random: Random,
): Input {
  const problem = problemOf(input, design);
  const labels = new Int32Array(problem.membership.rows);
  const series = drawEffects(problem, row, law, random).map((effects, measure) => {
    const members = { labels, effectsOf: (subject: number) => rowOf(effects, subject) };
    const values = drawSeries(problem, [row], measure, members, random);
    return kinds[measure].reduce((own, kind) => suited(own, input, measure, kind), values);
  });
  return { ...input, visits: withValues(input.visits, series) };
}
