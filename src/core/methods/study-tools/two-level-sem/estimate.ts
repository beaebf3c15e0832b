import { zeros, type Matrix } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import { indices, mean } from '@core/numeric/vector';
import type { Chain } from './chain';
import { takeExpectations } from './expectations';
import { addScaled } from './linear-system';
import type { Objective, Point } from './objective';
import { takeStep } from './step';

export interface Effort {
  draws: number;
  iterations: number;
  onProgress?: (fraction: number) => void;
}

export interface Solution {
  values: Float64Array;
  converged: boolean;
  /** The parameters after each iteration. */
  trace: Float64Array[];
  /** Parameters that rest on their floors. */
  floored: number[];
}

/** Plain EM steps with few draws come first, while the start is still far off. */
const WARM_UP = { iterations: 25, draws: 4 };
const BURN_IN = 12;
export const AVERAGED = 50;
const COMPARED_WITH = 3;
const CALM_ITERATIONS = 3;
/** In standard errors of completed records, as a root mean square over the parameters. */
const CALM_CHANGE = 0.08;
const REFRESH_EVERY = 12;

const averageOf = (iterates: Float64Array[]): Float64Array =>
  iterates[0].map((_, at) => mean(iterates.map((values) => values[at])));

function flooredIn({ model }: Objective, iterates: Float64Array[]): number[] {
  return indices(model.parameters.length).filter((at) => {
    return mean(iterates.map((values) => +(values[at] <= model.parameters[at].floor))) >= 0.5;
  });
}

function maximiseExactly(
  objective: Objective,
  chain: Chain,
  start: Point,
  effort: Effort,
): Solution {
  const { scatter } = takeExpectations(chain, 1);
  const trace: Float64Array[] = [];
  let [point, gained] = [start, 0];
  const step = () => {
    const taken = takeStep(objective, point, scatter, null);
    point = taken.point;
    trace.push(point.values);
    return (gained += taken.gain);
  };
  const { converged } = iterate(step, {
    maxIterations: effort.iterations,
    relativeTolerance: 1e-11,
  });
  return { values: point.values, converged, trace, floored: flooredIn(objective, [point.values]) };
}

/** How far the running average has moved in the last few iterations. */
function recentChange(trace: Float64Array[], information: Matrix): number {
  const now = averageOf(trace.slice(-AVERAGED));
  const before = averageOf(trace.slice(-AVERAGED - COMPARED_WITH, -COMPARED_WITH));
  const squares = now.map((value, at) => {
    return (value - before[at]) ** 2 * information.values[at * (information.rows + 1)];
  });
  return Math.sqrt(mean(squares));
}

function maximiseByDraws(
  objective: Objective,
  chain: Chain,
  start: Point,
  effort: Effort,
): Solution {
  const trace: Float64Array[] = [];
  const earliestEnd = WARM_UP.iterations + BURN_IN + AVERAGED;
  let [point, calm] = [start, 0];
  let lost: Matrix | null = null;
  chain.aim(point.implied.energy, point.edges);
  chain.sweep(BURN_IN);
  while (calm < CALM_ITERATIONS && trace.length < effort.iterations) {
    const age = trace.length - WARM_UP.iterations;
    const refresh = age >= 0 && age % REFRESH_EVERY === 0;
    const draws = age < 0 ? WARM_UP.draws : effort.draws;
    const expected = takeExpectations(
      chain,
      draws,
      refresh ? objective.derivatives(point) : undefined,
    );
    if (expected.lost) {
      // Half old and half new: steadier than either.
      const previous: Matrix = lost ?? expected.lost;
      lost = addScaled(
        addScaled(zeros(previous.rows, previous.rows), previous, 0.5),
        expected.lost,
        0.5,
      );
    }
    const step = takeStep(objective, point, expected.scatter, lost);
    point = step.point;
    trace.push(point.values);
    chain.aim(point.implied.energy, point.edges);
    chain.sweep();
    const isCalm =
      trace.length >= earliestEnd && recentChange(trace, step.information) < CALM_CHANGE;
    calm = isCalm ? calm + 1 : 0;
    effort.onProgress?.(1 - Math.exp((-2 * trace.length) / earliestEnd));
  }
  const recent = trace.slice(-Math.min(AVERAGED, Math.ceil(trace.length / 1.5)));
  // Iterates that wander along a curved ridge can have an inadmissible average.
  const average = objective.pointAt(averageOf(recent));
  return {
    values: (average ?? point).values,
    converged: calm >= CALM_ITERATIONS && average !== null,
    trace,
    floored: flooredIn(objective, recent),
  };
}

/** Maximum likelihood: by scoring when the records are complete, otherwise by Monte Carlo EM. */
export function estimate(
  objective: Objective,
  chain: Chain,
  effort: Effort,
  start?: Float64Array,
): Solution {
  const values = start ?? Float64Array.from(objective.model.parameters, (one) => one.start);
  const maximise = chain.hasUnknowns ? maximiseByDraws : maximiseExactly;
  return maximise(objective, chain, objective.requirePoint(values), effort);
}
