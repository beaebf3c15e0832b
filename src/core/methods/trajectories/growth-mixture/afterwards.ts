// What is worked out on request once the classes are fixed.
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { relateToClasses, relationEstimates } from '@core/families/trajectories/relations';
import { Likelihood } from '@core/models/latent-class/likelihood';
import { withoutVisits } from '@core/models/latent-class/problem';
import type { Classes } from '@core/models/latent-class/structure';
import { sensitivities } from '@core/models/latent-class/uncertainty';
import { testClassCounts } from './class-test';
import { problemOf, type GrowthModel } from './design';
import { fitGrowthMixture, type RefitOptions } from './fit';
import type { Input } from './input';
import type { GrowthFit } from './solution';

const relateTask = defineTask(
  'growth-mixture/relate',
  (input: Input, { model: { design, classes } }: TaskItem & { model: GrowthModel }) => {
    if (!input.related || classes.length < 2) return [];
    const problem = problemOf(input, design);
    const { followUp } = problem;
    const atEntry = followUp && {
      ...followUp,
      exits: followUp.entries,
      causes: followUp.causes.map(() => 0),
    };
    const seen = new Likelihood(problem, classes.length);
    const unseen = new Likelihood({ ...withoutVisits(problem), followUp: atEntry }, classes.length);
    const membership = (rows: Classes) => ({
      posterior: seen.posterior(rows).probabilities,
      prior: unseen.posterior(rows).probabilities,
    });
    return relateToClasses(input.related, {
      ...membership(classes),
      sensitivities: (quantities) =>
        sensitivities(seen, classes, (rows) => quantities(membership(rows))),
    });
  },
);

/** The fit, and for each number of classes its predictors, outcomes and bootstrap tests. */
export async function fitAndRelate(
  input: Input,
  options: RefitOptions,
  context: Context,
): Promise<GrowthFit> {
  if (options.settled || !(input.related || options.classTest))
    return fitGrowthMixture(input, options, context);
  const [fitted, related] = options.classTest ? [0.2, 0.25] : [0.85, 1];
  const { alternatives = [], ...best } = await fitGrowthMixture(
    input,
    options,
    context.span(0, fitted),
  );
  const fits = [best, ...alternatives];
  const relations = await context.stage('Relating the classes', fitted, related).map(
    relateTask,
    input,
    fits.map(({ k, model }) => ({ key: `${k}`, model })),
  );
  const classTests = options.classTest
    ? await testClassCounts(input, options, fits, context.stage('Bootstrap test', related, 1))
    : [];
  const [chosen, ...others] = fits.map((fit, at) => ({
    ...fit,
    estimates: [...(fit.estimates ?? []), ...relationEstimates(relations[at])],
    summary: {
      ...fit.summary,
      ...Object.fromEntries(classTests.map(({ k, p }) => [`bootstrapP${k}`, p])),
    },
    details: { ...fit.details, relations: relations[at], classTests },
  }));
  return { ...chosen, alternatives: others };
}
