import type { MethodInput } from '../../analysis/method';
import type { Groups } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import { defineTask, type Context, type TaskItem } from '../../analysis/tasks';
import { quantile, sum } from '../../numeric/vector';
import { lightRefit, methodOf, unlessRefused, type Refit } from '../refit';
import { beatsNull, FEWEST_DRAWS, testAgainstNull, type NullTest } from './null-test';

interface Shared extends Refit {
  input: MethodInput;
  nullModel: unknown;
  /** Which of the plan's ways of drawing data. */
  draw: 'drawNull' | 'drawGradient';
}

export function modelPlanOf(
  refit: Refit,
): Extract<Run['method']['checks'], { kind: 'model-null' }> {
  const { checks } = methodOf(refit);
  if (checks.kind !== 'model-null')
    throw new Error(`${refit.methodId} has no model of its own null.`);
  return checks;
}

export async function statisticOf(
  refit: Refit,
  input: MethodInput,
  context: Context,
): Promise<number> {
  const plan = modelPlanOf(refit);
  if (plan.statistic) return plan.statistic(input, refit.options, context);
  const method = methodOf(refit);
  const single = await method.fit(
    input,
    { ...refit.options, k: [1, 1] },
    context.stage('One group', 0, 0.2),
  );
  const grouped = await method.fit(input, refit.options, context.stage('Groups', 0.2, 1));
  if (grouped.logLikelihood === undefined || single.logLikelihood === undefined) {
    throw new Error(`${method.id} needs a log-likelihood or a statistic of its own.`);
  }
  return grouped.logLikelihood - single.logLikelihood;
}

const statisticTask = defineTask(
  'evidence/model-null',
  (shared: Shared, { key }: TaskItem, context) => {
    const { input, nullModel } = shared;
    return unlessRefused(() => {
      if (key === 'observed') return statisticOf(shared, input, context);
      const drawn = modelPlanOf(shared)[shared.draw]?.(
        input,
        nullModel,
        context.random.fork('draw'),
      );
      return drawn ? statisticOf(shared, drawn, context) : null;
    });
  },
);

/**
 * A parametric bootstrap from the model without groups and, if that is beaten, from the plan's even
 * gradient. Null when the method refuses a refit.
 */
export async function testModel(
  run: Run,
  context: Context,
): Promise<{ test: NullTest; even: NullTest | null } | null> {
  const refit = lightRefit(run);
  const first = context.stage('Fitting the model without groups', 0, 0.05);
  const nullModel = await unlessRefused(() =>
    modelPlanOf(refit).fitNull(run.input, refit.options, first),
  );
  if (nullModel === null) return null;
  const shared: Shared = { ...refit, input: run.input, nullModel, draw: 'drawNull' };
  const [observed] = await context
    .stage('Searching again', 0.05, 0.1)
    .map(statisticTask, shared, [{ key: 'observed' }]);
  if (observed === null) return null;
  const against = (from: Shared, stage: Context, fewest?: number) =>
    testAgainstNull(
      observed,
      (draws, batch) =>
        batch.map(
          statisticTask,
          from,
          draws.map((draw) => ({ key: `${draw}` })),
        ),
      stage,
      { fewest },
    );
  const hasGradient = 'drawGradient' in modelPlanOf(refit);
  const test = await against(shared, context.stage('Simulating', 0.1, hasGradient ? 0.7 : 1));
  if (!hasGradient || !beatsNull(test)) return { test, even: null };
  const last = context.stage('An even gradient', 0.7, 1);
  return { test, even: await against({ ...shared, draw: 'drawGradient' }, last, FEWEST_DRAWS) };
}

/** What uncertain membership costs, in log-likelihood: the entropy of the probabilities. */
export function overlapCost({ probabilities }: Groups): number {
  return -sum(probabilities.values.map((share) => (share > 0 ? share * Math.log(share) : 0)));
}

/**
 * Any spread that is not bell-shaped, such as an even gradient, is fitted better by several
 * overlapping classes than by one. Distinct classes gain more than their overlap costs: the idea
 * of the integrated classification likelihood, with the simulated gains as its penalty.
 */
export function gainBeyondChance({ observed, draws }: NullTest): number {
  return observed - quantile(draws, 0.95);
}
