// The model's chances and means, with 95% intervals from the observed information.
import type { Estimate } from '@core/analysis/results';
import { cholesky, solveLowerInPlace } from '@core/numeric/cholesky';
import { Z_95 } from '@core/numeric/distributions';
import { observedInformation } from '@core/numeric/information';
import { addToDiagonal, type Matrix } from '@core/numeric/matrix';
import { logistic } from '@core/numeric/special';
import { indices, norm, sum } from '@core/numeric/vector';
import { chancesAt, emissionOf, tablesOf, type Layout } from './model';
import { expectationOf, type Expectation } from './passes';
import type { Histories } from './input';
import { chainCounts, gradientOf } from './update';

export type Bounded = Omit<Estimate, 'name'>;

export interface Estimates {
  /** `[process][condition][from][to]`; a row is null when no step informs it. */
  transitions: (Bounded[] | null)[][][];
  /** `[measure][state]`: each symbol's chance, or the mean and the standard deviation. */
  emissions: Bounded[][][];
}

const STEP = 1e-4;
/** Makes the information invertible along shifts of a row of logits, which change nothing. */
const RIDGE = 0.01;
const MOST_PARAMETERS = 600;
/** A chance that rests on less than one expected event is at the edge, where no Wald interval holds. */
const FEWEST_EVENTS = 1;

/** The Cholesky factor of the observed information; null away from a clear maximum. */
export function informationFactor(
  layout: Layout,
  point: Float64Array,
  histories: Histories,
): Matrix | null {
  if (layout.size > MOST_PARAMETERS) return null;
  const gradientAt = (moved: Float64Array) =>
    gradientOf(layout, moved, expectationOf(tablesOf(layout, moved), histories));
  const information = observedInformation(gradientAt, point, { step: STEP });
  return cholesky(addToDiagonal(information, RIDGE));
}

/** The interval of a quantity whose gradient is `slopes` at each of the `starts`. */
function waldInterval(
  factor: Matrix | null,
  centre: number,
  starts: number[],
  slopes: ArrayLike<number>,
  back: (value: number) => number,
): Bounded['interval'] {
  if (!factor) return null;
  const gradient = new Float64Array(factor.rows);
  for (const start of starts) gradient.set(slopes, start);
  const margin = Z_95 * norm(solveLowerInPlace(factor, gradient));
  return [back(centre - margin), back(centre + margin)];
}

function boundedChances(
  factor: Matrix | null,
  chances: Float64Array,
  starts: number[],
  events: number,
): Bounded[] {
  return Array.from(chances, (value, at) => {
    if (Math.min(value, 1 - value) * events < FEWEST_EVENTS) return { value, interval: null };
    const slopes = chances.map((chance, other) => (+(other === at) - chance) / (1 - value));
    return {
      value,
      interval: waldInterval(factor, Math.log(value / (1 - value)), starts, slopes, logistic),
    };
  });
}

export function estimatesOf(
  layout: Layout,
  point: Float64Array,
  expectation: Expectation,
  factor: Matrix | null,
): Estimates {
  const { stages, processes, conditions, measures } = layout.shape;
  const counts = chainCounts(layout, expectation);
  const stepsFrom = (start: number) => {
    const steps = sum(counts.subarray(start, start + stages));
    return steps < FEWEST_EVENTS
      ? null
      : boundedChances(factor, chancesAt(point, start, stages), [start], steps);
  };
  const transitions = indices(processes).map((process) =>
    conditions.map((_, condition) =>
      indices(stages).map((from) => stepsFrom(layout.transition(process, condition, from))),
    ),
  );
  const emissions = measures.map(({ symbols, centre, scale }, measure) => {
    const table = emissionOf(layout, point, measure);
    return indices(layout.states).map((state): Bounded[] => {
      const starts = layout.effectsOf(measure, state);
      if (symbols) {
        const rowIn = (values: Float64Array) =>
          values.subarray(state * symbols.length, (state + 1) * symbols.length);
        return boundedChances(
          factor,
          rowIn(table),
          starts,
          sum(rowIn(expectation.emissions[measure])),
        );
      }
      const [level, deviation] = table.subarray(2 * state);
      const inUnits = (value: number) => centre + scale * value;
      const spread = [layout.logDeviation(measure, state)];
      return [
        { value: inUnits(level), interval: waldInterval(factor, level, starts, [1], inUnits) },
        {
          value: scale * deviation,
          interval: waldInterval(factor, Math.log(scale * deviation), spread, [1], Math.exp),
        },
      ];
    });
  });
  return { transitions, emissions };
}

export const AMOUNT_PARTS = ['mean', 'standard deviation'];

/** For estimates.csv. */
export function namedEstimates(
  { shape }: Layout,
  { transitions, emissions }: Estimates,
): Estimate[] {
  const steps = transitions.flatMap((matrices, process) =>
    matrices.flatMap((rows, condition) => {
      const context = [
        shape.processes > 1 ? `process ${process + 1}` : '',
        shape.conditions[condition],
      ];
      return rows.flatMap((row, from) =>
        (row ?? []).map((estimate, to) => ({
          name: [`stage ${from + 1} to ${to + 1}`, ...context].filter(Boolean).join(', '),
          ...estimate,
        })),
      );
    }),
  );
  const emitted = shape.measures.flatMap(({ name, symbols }, measure) =>
    emissions[measure].flatMap((row, state) =>
      row.map((estimate, at) => ({
        name: `${name} in stage ${state + 1}: ${(symbols ?? AMOUNT_PARTS)[at]}`,
        ...estimate,
      })),
    ),
  );
  return [...steps, ...emitted];
}
