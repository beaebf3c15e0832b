import { defineResampling } from '@core/analysis/resampling';
import { defineTask, type Context } from '@core/analysis/tasks';
import { cholesky, choleskyInverse, choleskySolve } from '@core/numeric/cholesky';
import { cellOf, fromRows, submatrix, toRows, type Matrix } from '@core/numeric/matrix';
import { indices, standardDeviation } from '@core/numeric/vector';
import { Chain } from './chain';
import { estimate, type Solution } from './estimate';
import { takeExpectations, type Expectations } from './expectations';
import { selectStudySubjects, type Study } from './input';
import { addScaled } from './linear-system';
import { Objective } from './objective';
import type { Options } from './options';
import type { Specification } from './specification';

export interface Estimated {
  study: Study;
  options: Options;
  model: Specification;
  solution: Solution;
}

export interface Uncertainty {
  /** Null for a parameter on its floor, and for all when the information is not positive definite. */
  errors: (number | null)[];
  /** In standard errors: the furthest that a Newton step would still move a parameter. */
  remaining: number;
  /** subjects × record, given the data. */
  meanRecords: Matrix;
}

const BLOCKS = 4;
const BURN_IN = 60;
const RESAMPLE_DRAWS = 10;

const expectBlock = defineTask(
  'two-level-sem/expectations',
  (
    { study, options, model, solution }: Estimated,
    block: { key: string; subjects: number[] },
    context,
  ) => {
    const objective = new Objective(study, model);
    const point = objective.requirePoint(solution.values);
    const chain = new Chain(selectStudySubjects(study, block.subjects), model, context.random);
    chain.aim(point.implied.energy, point.edges);
    chain.sweep(BURN_IN);
    return takeExpectations(
      chain,
      options.errorDraws,
      objective.derivatives(point),
      context.progress,
    );
  },
);

async function expectAll(estimated: Estimated, context: Context): Promise<Expectations[]> {
  const subjects = indices(estimated.study.ids.length);
  const blocks = indices(BLOCKS).map((block) => ({
    key: String(block),
    subjects: subjects.filter((at) => Math.floor((at * BLOCKS) / subjects.length) === block),
  }));
  return context.map(expectBlock, estimated, blocks);
}

/** Louis's formula: the information of completed records, less what the completion made up. */
export async function louisErrors(estimated: Estimated, context: Context): Promise<Uncertainty> {
  const { study, model, solution } = estimated;
  const blocks = await expectAll(estimated, context);
  const products = blocks
    .map(({ scatter }) => scatter.products)
    .reduce((a, b) => addScaled(a, b, 1));
  const scatter = { products, subjects: study.ids.length };
  const meanRecords = fromRows(blocks.flatMap((block) => toRows(block.meanRecords)));
  const objective = new Objective(study, model);
  const point = objective.requirePoint(solution.values);
  const information = objective.observedInformation(point, scatter);
  for (const { lost } of blocks) if (information && lost) addScaled(information, lost, -1);
  const free = indices(model.parameters.length).filter((at) => !solution.floored.includes(at));
  const factor = information && cholesky(submatrix(information, free));
  const errors: Uncertainty['errors'] = model.parameters.map(() => null);
  if (!factor) return { errors, remaining: 0, meanRecords };
  const covariance = choleskyInverse(factor);
  const gradient = objective.gradient(point, scatter);
  const move = choleskySolve(
    factor,
    free.map((at) => gradient[at]),
  );
  let remaining = 0;
  free.forEach((parameter, at) => {
    const error = Math.sqrt(cellOf(covariance, at, at));
    errors[parameter] = error;
    remaining = Math.max(remaining, Math.abs(move[at]) / error);
  });
  return { errors, remaining, meanRecords };
}

const refitResamples = defineResampling(
  'two-level-sem/resample',
  ({ study, options, model, solution }: Estimated, random) => {
    const resampled = selectStudySubjects(study, random.resample(study.ids.length));
    const effort = {
      draws: Math.min(options.draws, RESAMPLE_DRAWS),
      iterations: options.iterations,
    };
    const chain = new Chain(resampled, model, random);
    const { values, converged } = estimate(
      new Objective(resampled, model),
      chain,
      effort,
      solution.values,
    );
    return { values, converged };
  },
);

/** Unsettled refits are kept: leaving out the hardest resamples would understate the errors. */
export async function bootstrapErrors(
  estimated: Estimated,
  context: Context,
): Promise<{ errors: number[]; unsettled: number }> {
  const refits = await refitResamples(estimated, estimated.options.resamples, context);
  return {
    errors: estimated.model.parameters.map((_, at) =>
      standardDeviation(refits.map(({ values }) => values[at])),
    ),
    unsettled: refits.filter(({ converged }) => !converged).length,
  };
}
