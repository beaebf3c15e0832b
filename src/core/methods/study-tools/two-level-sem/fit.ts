import type { Fitted } from '@core/analysis/method';
import type { EstimateFit, Estimate } from '@core/analysis/results';
import { defineTask, type Context } from '@core/analysis/tasks';
import { counted, listed } from '@core/data/text';
import { Z_95 } from '@core/numeric/distributions';
import { Chain } from './chain';
import { estimate } from './estimate';
import type { Study } from './input';
import { Objective } from './objective';
import type { Options } from './options';
import { pathLikelihood, type Likelihood } from './path-sampling';
import { describeLatent, type Latent } from './scores';
import { nameOf, specify, type Label, type Levels } from './specification';
import { bootstrapErrors, louisErrors, type Estimated } from './uncertainty';

export interface Coefficient extends Label, Estimate {
  error: number | null;
}

export interface Comparison {
  levels: Levels;
  parameters: number;
  likelihood: Likelihood;
  bic: number;
  converged: boolean;
}

export interface Details extends Latent {
  coefficients: Coefficient[];
  /** Two levels first. */
  comparison: Comparison[];
  /** iterations × effects. */
  trace: number[][];
  /** Whether anything had to be drawn. */
  simulated: boolean;
  /** Whether predictor traits are correlated between waves beyond their stable parts. */
  freelyCorrelated: boolean;
}

export type Result = Fitted<Options, Study, EstimateFit<null, Details>>;

/** In standard errors: with more than this still to go, the estimates are not at the maximum. */
const MOST_REMAINING = 1;
const SIMPLER_MODEL =
  'It may help to let predictor traits be correlated between waves only through their stable part, to use the same effects at every wave, or to have three or more waves and items per trait.';

const fitLevels = defineTask(
  'two-level-sem/fit',
  (
    { study, options }: { study: Study; options: Options },
    { levels }: { key: string; levels: Levels },
    context,
  ) => {
    const model = specify(study, options, levels);
    const objective = new Objective(study, model);
    const chain = new Chain(study, model, context.random);
    const { draws, iterations } = options;
    const onProgress = (fraction: number) => context.progress(0.8 * fraction);
    const solution = estimate(objective, chain, { draws, iterations, onProgress });
    const likelihood = pathLikelihood(
      study,
      model,
      objective.requirePoint(solution.values),
      chain,
      draws,
    );
    const parameters = model.parameters.length;
    const bic = parameters * Math.log(study.ids.length * study.waves.length) - 2 * likelihood.value;
    const comparison: Comparison = {
      levels,
      parameters,
      likelihood,
      bic,
      converged: solution.converged,
    };
    return { model, solution, comparison, simulated: chain.hasUnknowns };
  },
);

function coefficientsOf(
  { study, model, solution }: Estimated,
  errors: (number | null)[],
): Coefficient[] {
  return model.parameters.map(({ role, source, target, wave, lag = 0, floor }, at) => {
    const label = { role, source, target, wave, lag };
    const [value, error] = [solution.values[at], solution.floored.includes(at) ? null : errors[at]];
    const interval: Estimate['interval'] =
      error === null
        ? null
        : [Math.max(value - Z_95 * error, floor > -Infinity ? 0 : floor), value + Z_95 * error];
    return { ...label, name: nameOf(label, study.waves), value, error, interval };
  });
}

function warningsOf({ study, solution }: Estimated, details: Details): string[] {
  const { coefficients, improper, comparison } = details;
  const floored = solution.floored.map((at) => coefficients[at].name);
  const levels = improper.map((level) => (level === 'wave' ? 'predictor traits' : 'stable traits'));
  return [
    coefficients.every(({ error }) => error === null) &&
      `No intervals can be given: these data do not pin down every part of the model, so do not rely on the estimates. ${SIMPLER_MODEL}`,
    levels.length > 0 &&
      `The estimated covariances of the ${listed(levels)} are ones that no real traits could have, a sign that the two levels are hard to tell apart. ${SIMPLER_MODEL}`,
    floored.length > 0 &&
      `${counted(floored.length, 'variance')} came out at or next to zero, and can have no interval (${listed(floored, 3)}).`,
    comparison[1]?.converged === false &&
      'The single-level fit did not settle, so the comparison of the two models is rough.',
    study.ids.length < 2 * coefficients.length &&
      `${counted(study.ids.length, 'subject')} are few for ${coefficients.length} parameters, so the intervals may be too narrow.`,
  ].filter((warning) => warning !== false);
}

async function fitModel(
  study: Study,
  options: Options,
  context: Context,
): Promise<EstimateFit<null, Details>> {
  const share = options.resamples > 0 ? 0.1 : 1;
  const models = (options.compareLevels ? ([2, 1] as const) : ([2] as const)).map((levels) => ({
    key: String(levels),
    levels,
  }));
  const fits = await context
    .stage('Fitting the model', 0, 0.65 * share)
    .map(fitLevels, { study, options }, models);
  const [{ model, solution, comparison, simulated }] = fits;
  const estimated = { study, options, model, solution };
  const louis = await louisErrors(
    estimated,
    context.stage('Working out the intervals', 0.65 * share, share),
  );
  const bootstrap =
    options.resamples > 0
      ? await bootstrapErrors(estimated, context.stage('Resampling subjects', share, 1))
      : null;
  const coefficients = coefficientsOf(estimated, (bootstrap ?? louis).errors);
  const details: Details = {
    ...describeLatent(estimated, louis.meanRecords),
    coefficients,
    comparison: fits.map((one) => one.comparison),
    trace: solution.trace.map((values) =>
      [...values].filter((_, at) => coefficients[at].role === 'effect'),
    ),
    simulated,
    freelyCorrelated: options.predictorsOverTime !== 'stable',
  };
  const converged = solution.converged && louis.remaining < MOST_REMAINING;
  const warnings = warningsOf(estimated, details);
  if (bootstrap && bootstrap.unsettled > 0) {
    warnings.push(
      `The fit did not settle in ${bootstrap.unsettled} of ${options.resamples} resamples; they are included in the standard errors.`,
    );
  }
  return {
    k: study.traits.length,
    converged,
    logLikelihood: comparison.likelihood.value,
    bic: comparison.bic,
    warnings,
    estimates: coefficients.map(({ name, value, interval }) => ({ name, value, interval })),
    summary: {
      parameters: comparison.parameters,
      iterations: solution.trace.length,
      logLikelihoodError: comparison.likelihood.error,
      ...(fits[1] && { bicTwoLevelsMinusOne: comparison.bic - fits[1].comparison.bic }),
    },
    model: null,
    details,
  };
}

/** Free correlations between waves differ from stable traits only by their loadings, so often fail. */
export async function fitStudy(
  study: Study,
  options: Options,
  context: Context,
): Promise<EstimateFit<null, Details>> {
  const lone = study.traits.filter(({ isOutcome, items }) => !isOutcome && items.length === 1);
  if (lone.length > 0) {
    // Freely correlated, a single item has no stable part, which would then pass for an effect.
    const predictorsOverTime = options.predictorsOverTime ?? 'stable';
    const fit = await fitModel(study, { ...options, predictorsOverTime }, context);
    if (predictorsOverTime === 'stable') return fit;
    const mixed = `With one item and free correlations between waves, the stable part of ${listed(lone.map(({ name }) => `"${name}"`))} cannot be set apart, so its effects include stable differences between people. Let predictor traits be correlated only through their stable part, or add an item.`;
    return { ...fit, warnings: [mixed, ...fit.warnings] };
  }
  if (options.predictorsOverTime !== null) return fitModel(study, options, context);
  const free = await fitModel(study, options, context.stage('Fitting the model', 0, 0.7));
  const { improper, coefficients } = free.details;
  const isPinnedDown = coefficients.every(
    ({ role, error }) => error !== null || !/^(effect|trait variance|stable variance)$/.test(role),
  );
  if (improper.length === 0 && isPinnedDown) return free;
  const simpler: Options = { ...options, predictorsOverTime: 'stable' };
  const fit = await fitModel(study, simpler, context.stage('Fitting a simpler model', 0.7, 1));
  const change =
    'These data could not tell lasting changes in the predictor traits from stable differences between people. The traits were therefore taken to be correlated between waves only through their stable part.';
  return { ...fit, warnings: [change, ...fit.warnings] };
}
