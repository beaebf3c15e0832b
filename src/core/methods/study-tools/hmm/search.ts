// Short Baum–Welch runs from many starts, then the best of them run to the end.
import { defineSolver } from '@core/analysis/search/choice';
import { runStarts } from '@core/analysis/search/starts';
import { kMeans } from '@core/models/kmeans';
import { columnOf, matrixOf } from '@core/numeric/matrix';
import { accelerate } from '@core/numeric/optimise/accelerate';
import { iterate } from '@core/numeric/optimise/iterate';
import type { Summit } from '@core/numeric/optimise/stopping';
import type { Random } from '@core/numeric/random';
import { indices, present, quantile, standardDeviation, sum } from '@core/numeric/vector';
import { inFixedOrder, Layout, LEAST_DEVIATION, tablesOf, type Shape } from './model';
import { expectationOf } from './passes';
import type { Histories } from './input';
import { maximise } from './update';

export interface Search {
  histories: Histories;
  processes: number;
  starts: number;
  iterations: number;
}

export type Peak = Omit<Summit, 'iterations'>;

const SHORT_RUN = { maxIterations: 12, relativeTolerance: 1e-5 };
const STARTS_PER_FINALIST = 7;
const SAME_PEAK = 0.1;
const TOLERANCE = 1e-4;
const FAVOURED_SYMBOL = 1.5;
const STARTING_DEVIATION = 0.6;
const MOST_STAYING = 3;
/** With fewer visits than this, a stage is a spike on a few values. */
const FEWEST_VISITS = 3;

export const shapeOf = (
  { measures, conditions }: Histories,
  stages: number,
  processes: number,
): Shape => ({ measures, conditions, stages, processes });

/** Each stage is centred on a random visit or, when `even`, on evenly spaced quantiles. */
function startingPoint(
  layout: Layout,
  histories: Histories,
  even: boolean,
  random: Random,
): Float64Array {
  const { stages, processes, conditions, measures } = layout.shape;
  const point = new Float64Array(layout.size);
  const staying = even ? MOST_STAYING / 2 : MOST_STAYING * random.uniform();
  for (const process of indices(processes)) {
    for (const stage of indices(stages)) {
      conditions.forEach(
        (_, condition) => (point[layout.transition(process, condition, stage) + stage] = staying),
      );
      const visit = random.integer(histories.times.length);
      measures.forEach(({ symbols }, measure) => {
        const values = histories.values[measure];
        const value =
          (even ? quantile(present(values), (stage + 0.5) / stages) : values[visit]) || 0;
        const start = layout.effect(measure, process, stage);
        if (symbols) {
          point.set(
            symbols.map((_, symbol) =>
              random.normal(symbol === Math.round(value) ? FAVOURED_SYMBOL : 0, 0.5),
            ),
            start,
          );
        } else {
          point[start] = random.normal(value, 0.05) / (process + 1);
          point[layout.logDeviation(measure, stage)] = Math.log(STARTING_DEVIATION);
        }
      });
    }
  }
  return point;
}

/**
 * Gives each process the clusters of the amounts that the earlier ones leave unexplained. From
 * random effects, one process tends to take everything and the others to fade away.
 */
function layerAmounts(
  layout: Layout,
  point: Float64Array,
  { values, times }: Histories,
  random: Random,
): void {
  const { stages, processes, measures } = layout.shape;
  const amounts = indices(measures.length).filter((measure) => !measures[measure].symbols);
  if (amounts.length === 0) return;
  const residuals = matrixOf(
    times.length,
    amounts.length,
    (visit, at) => values[amounts[at]][visit] || 0,
  );
  for (const process of indices(processes)) {
    const { labels, centres } = kMeans(residuals, stages, random, { starts: 1 });
    amounts.forEach((measure, at) => {
      const effects = columnOf(centres, at);
      point.set(effects, layout.effect(measure, process, 0));
      labels.forEach(
        (stage, visit) => (residuals.values[visit * amounts.length + at] -= effects[stage]),
      );
      const deviation = Math.max(LEAST_DEVIATION, standardDeviation(columnOf(residuals, at)));
      point[layout.logDeviation(measure, 0)] = Math.log(deviation);
    });
  }
}

/** One Baum–Welch step in place. Returns the log-likelihood before it. */
export function baumWelchStep(layout: Layout, point: Float64Array, histories: Histories): number {
  const expectation = expectationOf(tablesOf(layout, point), histories);
  maximise(layout, point, expectation);
  return expectation.logLikelihood;
}

/** Null when a stage ends up with next to no visits. */
function finish(
  layout: Layout,
  start: Float64Array,
  { histories, iterations }: Search,
): Peak | null {
  let expectation = expectationOf(tablesOf(layout, start), histories);
  const { point, objective, converged } = accelerate(
    {
      evaluate(at) {
        expectation = expectationOf(tablesOf(layout, at), histories);
        return expectation.logLikelihood;
      },
      step: (at) => maximise(layout, at, expectation),
      monotone: true,
    },
    start,
    { maxIterations: iterations, tolerance: TOLERANCE },
  );
  const visitsIn = (own: number[], stage: number) =>
    sum(expectation.posterior.filter((_, at) => own[at % layout.states] === stage));
  const occupied = layout.stageOf.every((own) =>
    indices(layout.shape.stages).every((stage) => visitsIn(own, stage) >= FEWEST_VISITS),
  );
  return occupied && Number.isFinite(objective)
    ? { point: inFixedOrder(layout, point), objective, converged }
    : null;
}

export const searchStages = defineSolver(
  'hmm/search',
  (search: Search, stages, random, context) => {
    const { histories, processes } = search;
    const layout = new Layout(shapeOf(histories, stages, processes));
    const starts = stages === 1 ? 1 : search.starts;
    return runStarts({
      starts,
      finalists: Math.ceil(starts / STARTS_PER_FINALIST),
      margin: SAME_PEAK,
      begin(start) {
        context.progress(start / starts / 2);
        const own = random.fork(start);
        const point = startingPoint(layout, histories, start === 0, own);
        if (processes > 1 && start % 2 === 0) layerAmounts(layout, point, histories, own);
        const { objective } = iterate(() => baumWelchStep(layout, point, histories), SHORT_RUN);
        return { point, objective };
      },
      finish: ({ point }) => finish(layout, point, search),
    });
  },
);
