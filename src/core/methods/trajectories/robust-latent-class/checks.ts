import type { CheckPlan } from '@core/analysis/checks';
import type { GroupFit } from '@core/analysis/results';
import { subsetInput } from '@core/families/trajectories/covariate-classes';
import type { Context } from '@core/analysis/tasks';
import { InputError } from '@core/data/errors';
import { cholesky } from '@core/numeric/cholesky';
import { copyMatrix, identity, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { dot, indices } from '@core/numeric/vector';
import { SubjectView } from './course';
import { valueAtRank, walk } from './forecast';
import { workingLogLikelihood, levelCorrelation } from './likelihood';
import type { Input } from './input';
import type { LatentClassModel, Root } from './mixture';
import type { Options } from './options';
import { problemOf } from './problem';
import { prepareSearch, searchRoots } from './search';

interface NullModel {
  root: Root;
  /** The Cholesky factor of the correlation between a subject's levels in the measures. */
  factor: Matrix;
}

const REFIT_STARTS = 4;

/** Standard normal innovations whose part along the subject's overall level is `level`. */
function innovationsWith(view: SubjectView, level: number, random: Random): number[] {
  const direction: number[] = [];
  walk(view, (_, expected, variance) => {
    direction.push((1 - expected) / Math.sqrt(variance));
    return 1;
  });
  const length = Math.sqrt(dot(direction, direction));
  const draws = direction.map(() => random.normal());
  const lacking = level - dot(draws, direction) / length;
  return draws.map((draw, step) => draw + (lacking * direction[step]) / length);
}

/** The same visits and gaps, with values from one class whose measures go together as the data's do. */
function drawNull(input: Input, { root, factor }: NullModel, random: Random): Input {
  const { visits, design } = input;
  const values = copyMatrix(visits.values);
  const views = problemOf(visits, design).series.map(
    (series, at) => new SubjectView(series, root.courses[at][0]),
  );
  for (const subject of indices(visits.ids.length)) {
    const sources = views.map(() => random.normal());
    views.forEach((view, at) => {
      view.load(subject);
      const { measure, visits: positions } = view.series;
      const innovations = innovationsWith(view, dot(rowOf(factor, at), sources), random);
      walk(view, (step, expected, variance) => {
        const value = valueAtRank(view, step, expected, variance, innovations[step]);
        values.values[positions[view.from + step] * values.columns + at] =
          measure.centre + measure.scale * value;
        return (value - view.means[step]) / view.deviations[step];
      });
    });
  }
  return { ...input, visits: { ...visits, values } };
}

/** Shrinks a matrix of correlations towards none until it is positive definite. */
function correlationFactor({ rows, values }: Matrix): Matrix {
  for (let kept = 1; kept > 0; kept -= 0.02) {
    const factor = cholesky(
      matrixOf(rows, rows, (row, column) =>
        row === column ? 1 : kept * values[row * rows + column],
      ),
    );
    if (factor) return factor;
  }
  return identity(rows);
}

/** Its correlation is chosen from the data, whatever the analyst assumed within classes. */
async function oneClass(input: Input, options: Options, context: Context) {
  const problem = problemOf(input.visits, input.design);
  const search = prepareSearch(problem, input.visits, {
    ...options,
    criterion: 'icl',
    correlation: null,
  });
  const found = await searchRoots(search, 1, null, context);
  if (!found) throw new InputError('no-fit', 'The model with one class could not be fitted.');
  return { problem, root: found.root };
}

async function fitNull(input: Input, options: Options, context: Context): Promise<NullModel> {
  const { problem, root } = await oneClass(input, options, context);
  const measures = indices(problem.series.length);
  const seen = levelCorrelation(problem, root, measures);
  // Counts and yes/no items come out less correlated than the normal draws behind them.
  const trial = drawNull(
    input,
    { root, factor: correlationFactor(seen) },
    context.random.fork('trial'),
  );
  const drawn = levelCorrelation(problemOf(trial.visits, input.design), root, measures);
  const isContinuous = (at: number) => problem.series[at].measure.type === 'continuous';
  const raised = matrixOf(seen.rows, seen.rows, (row, column) => {
    const target = rowOf(seen, row)[column];
    return isContinuous(row) && isContinuous(column)
      ? target
      : 2 * target - rowOf(drawn, row)[column];
  });
  return { root, factor: correlationFactor(raised) };
}

/** The gain in log-likelihood over one class; none when every start is discarded. */
async function statistic(input: Input, options: Options, context: Context): Promise<number> {
  const { problem, root } = await oneClass(input, options, context.stage('One class', 0, 0.2));
  const search = prepareSearch(problem, input.visits, options);
  const found = await searchRoots(
    search,
    options.k?.[0] ?? 2,
    null,
    context.stage('Classes', 0.2, 1),
  );
  return found
    ? workingLogLikelihood(problem, found.root) - workingLogLikelihood(problem, root)
    : 0;
}

export const checks: CheckPlan<Options, Input, GroupFit<LatentClassModel>, NullModel> = {
  kind: 'model-null',
  nullDescription:
    'data simulated from one class, with the same visits and with measurements correlated over time and with each other',
  refitOptions: (options, fit) => ({
    ...options,
    ...fit.model.form,
    starts: Math.min(options.starts, REFIT_STARTS),
    errors: 'none',
  }),
  subset: subsetInput,
  fitNull,
  drawNull,
  statistic,
  statisticIsGain: true,
  takesAsCount: ({ design }, name) =>
    design.measures.some((measure) => measure.name === name && measure.type === 'count'),
};
