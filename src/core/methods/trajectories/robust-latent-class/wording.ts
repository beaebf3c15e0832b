import { describeChoice } from '@core/analysis/search/section';
import type { Fitted } from '@core/analysis/method';
import { groupSizes } from '@core/analysis/results';
import { describeVisits } from '@core/families/trajectories/figures';
import { covariateNames } from '@core/data/covariates';
import { counted, formatNumber, formatPercent, listed } from '@core/data/text';
import { argMax } from '@core/numeric/vector';
import { classCount, type LatentClassFit } from './fit';
import { describeTypes, type Input } from './input';
import type { LatentClassModel } from './mixture';
import { usesLikelihood, type Options } from './options';

export type Result = Fitted<Options, Input, LatentClassFit>;

const MEMBERSHIP_RULES = {
  'linear-deviance': 'the linear deviance of Li (1993)',
  likelihood:
    'normal, negative binomial or Bernoulli working likelihoods in place of the linear deviance',
};

/** Every fit of this method has groups. */

export function finding(result: Result): string {
  const { fit, input, groupName } = result;
  const { measures } = input.design;
  const names = listed(measures.map(({ name }) => name));
  const subjects = input.visits.ids.length;
  if (fit.k === 1) {
    const wasChosen = fit.search.trials.length > 1 && fit.search.chosen === 1;
    return wasChosen
      ? `No distinct classes were found: one course in ${names} describes these ${counted(subjects, 'subject')} best. Other measurements or a longer follow-up may show some.`
      : `One course in ${names} was fitted to all ${counted(subjects, 'subject')}.`;
  }
  const sizes = groupSizes(result.fit.groups).map(
    (size, at) => `${groupName(at + 1)} (${formatPercent(size / subjects)})`,
  );
  const summary = `The ${counted(subjects, 'subject')} fall into ${classCount(fit.k)} by their course in ${names}: ${listed(sizes, 10)}.`;
  if (measures.length === 1) return summary;
  const clearest = measures[argMax(fit.details.separations)].name;
  return `${summary} The classes differ most in ${clearest}.`;
}

function describeForm({ form, design }: LatentClassModel): string {
  const curve = ['a constant', 'linear in time', 'quadratic in time', 'cubic in time'][form.degree];
  const correlation = {
    ar1: `first-order autoregressive, with one step equal to the median gap between visits (${formatNumber(design.step)})`,
    subject: 'that of a subject-specific level and, except for yes/no items, trend',
    independent: 'independence',
  }[form.correlation];
  const spread = form.spread === 'shared' ? 'common to all classes' : 'specific to each class';
  return `Each class's mean was ${curve} on the link scale (identity, log or logit). The working correlation was ${correlation}; dispersion and correlation were ${spread}.`;
}

function describeSearch({ fit, options }: Result): string {
  const departure =
    ' The criterion is the integrated classification likelihood of a working distribution with the fitted means and covariances, used in place of the criteria of Hart (2011), which ignore correlation.';
  const isOwn = usesLikelihood(options) && fit.search.trials.length > 1;
  return describeChoice(fit) + (isOwn && fit.summary?.criterion === 'icl' ? departure : '');
}

export function methodsParagraph(result: Result): string {
  const { fit, input, options } = result;
  const predictors = covariateNames(input.design.codings);
  const errors =
    fit.details.resamples > 0
      ? `${fit.details.resamples} bootstrap resamples of subjects`
      : 'the sandwich formula';
  return [
    `Latent trajectory classes were fitted as a mixture of generalised estimating equations (Hart 2011), with probabilities of membership from ${MEMBERSHIP_RULES[fit.model.form.membership]}.`,
    `The data were ${describeVisits(input.visits)}`,
    `The model treated ${describeTypes(input.design.measures)}; measurements were taken as independent within a class, and missing values as missing completely at random.`,
    describeForm(fit.model),
    usesLikelihood(options) &&
      [options.degree, options.correlation, options.spread, options.membership].includes(null) &&
      'Those of these settings that were not fixed in advance were chosen by BIC.',
    predictors.length > 0 &&
      `Membership followed a multinomial logistic regression on ${listed(predictors, 20)}.`,
    fit.k > 1 &&
      `Each number of classes was tried from ${counted(options.starts, 'start')}, of which the most promising were run for up to ${options.iterations} iterations.`,
    describeSearch(result),
    fit.details.hasErrors && `Standard errors came from ${errors}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
