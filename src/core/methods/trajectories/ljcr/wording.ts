import {
  describeClasses,
  type ModelledVisits,
} from '@core/families/trajectories/covariate-class-sections';
import type { Fitted } from '@core/analysis/method';
import { describeChoice } from '@core/analysis/search/section';
import { describeVisits } from '@core/families/trajectories/figures';
import { counted, formatNumber, formatPercent } from '@core/data/text';
import { mean } from '@core/numeric/vector';
import { FOLDS } from './cross-validation';
import type { JointFit } from './fit';
import type { Input } from './input';
import { reportedRegression } from './mixture';
import type { Options } from './options';
import { classify } from './predict';

export type Result = Fitted<Options, Input, JointFit>;

const RANDOM_EFFECTS = {
  none: 'no random effects',
  intercept: 'a random intercept',
  slope: 'a random intercept and slope',
};

export function modelled({
  input: { visits },
  fit: { groups, model },
  groupName,
}: Result): ModelledVisits {
  const regressions = { recipe: model.recipe, classes: model.classes.map(reportedRegression) };
  return { visits, groups: groups ?? classify(visits, model), groupName, model: regressions };
}

export function finding(result: Result): string {
  const { k, details, model } = result.fit;
  const classes = describeClasses(modelled(result));
  if (k === 1 || details.heldOut.length === 0 || model.recipe.covariates.length === 0)
    return classes;
  const agreement = mean(
    details.heldOut.map(({ byCovariates, byEverything }) => Number(byCovariates === byEverything)),
  );
  return `${classes} In cross-validation, the covariates alone put ${formatPercent(agreement)} of subjects in the same class as the covariates and the measurements together.`;
}

function covariateModel({ fit: { model, details } }: Result): string {
  const { amounts, categories } = model.profileRecipe;
  const covariance =
    details.rho === null
      ? 'a diagonal covariance'
      : `a graphical-lasso precision matrix (ρ = ${formatNumber(details.rho)}, divided by the class’s size)`;
  const parts = [
    amounts.length > 0 &&
      `a normal distribution with ${covariance} for subjects’ means of ${counted(amounts.length, 'covariate')}`,
    categories.length > 0 &&
      `independent shares for ${counted(categories.length, 'categorical covariate')}`,
  ].filter(Boolean);
  return parts.length > 0 ? `Each class also had ${parts.join(', and ')}.` : '';
}

export function methodsParagraph(result: Result): string {
  const { fit, input, options } = result;
  const { lambda, lambdaErrors } = fit.details;
  const tuning =
    lambdaErrors.length > 0 ? `, chosen by ${FOLDS}-fold cross-validation over subjects` : '';
  return [
    `We analysed ${describeVisits(input.visits)}`,
    `Classes were found by longitudinal joint cluster regression (Hatami et al., 2020).`,
    `In each class, ${input.visits.measures[0]} followed a linear mixed model with a polynomial of degree ${options.degree} in time, ${RANDOM_EFFECTS[options.random]}, and ${counted(fit.model.recipe.covariates.length, 'standardised covariate')} under a ridge penalty (λ = ${formatNumber(lambda)}${tuning}).`,
    covariateModel(result),
    input.filledGaps &&
      'Gaps in covariates were filled from the subject’s neighbouring visits or, failing that, with the cohort’s median or commonest value.',
    `The model was fitted by EM from ${counted(fit.k === 1 ? 1 : options.starts, 'start')}, taking missed visits to be missing at random.`,
    describeChoice(fit),
    `The fit with ${counted(fit.k, 'class', 'classes')} is reported, with each subject in their most probable class and classes numbered by size.`,
    options.refit &&
      'Coefficients and predictions come from an unpenalised mixed model refitted in each class that had enough visits.',
  ]
    .filter(Boolean)
    .join(' ');
}
