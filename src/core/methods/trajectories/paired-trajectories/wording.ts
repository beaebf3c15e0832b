import type { Fitted } from '@core/analysis/method';
import { groupSizes } from '@core/analysis/results';
import { counted, formatNumber, formatPercent, listed } from '@core/data/text';
import { extent, mean, sum } from '@core/numeric/vector';
import type { PairedFit } from './fit';
import type { Input } from './input';
import { clustersOf } from './mixture';
import type { Options } from './options';
import { meanCurve } from './summaries';

export type Result = Fitted<Options, Input, PairedFit>;

/** Every fit of this method has groups. */

export function finding(result: Result): string {
  const { fit, input, groupName } = result;
  const { design } = fit.model;
  const subjects = counted(input.ids.length, 'subject');
  const [name] = input.diaries[0].measures;
  const format = design.type === 'binary' ? formatPercent : formatNumber;
  const averages = clustersOf(fit.model).map((cluster) =>
    design.periods
      .map((_, period) => format(mean(meanCurve(design, cluster, period))))
      .join(' then '),
  );
  const quantity =
    design.type === 'binary'
      ? `The average chance of yes in "${name}"`
      : `The average of "${name}"`;
  const order =
    design.periods.length > 1
      ? `, in "${design.periods[0].name}" then "${design.periods[1].name}",`
      : '';
  if (fit.k === 1) {
    const wasChosen = fit.search.chosen === 1 && fit.search.trials.length > 1;
    const opening = wasChosen
      ? `No distinct clusters were found among these ${subjects}; more subjects or longer diaries may show some.`
      : `One cluster was fitted to all ${subjects}.`;
    return `${opening} ${quantity}${order} is ${averages[0]}.`;
  }
  const parts = groupSizes(result.fit.groups).map(
    (size, at) => `${averages[at]} in ${groupName(at + 1)} (${counted(size, 'subject')})`,
  );
  return `The ${subjects} fall into ${counted(fit.k, 'cluster')}. ${quantity}${order} is ${listed(parts, 8)}. Clusters may also differ in the shape of their curves, and in how their subjects vary.`;
}

const MODELS = {
  binary: 'Bernoulli with a logit link',
  count: 'Poisson with a log link',
  continuous: 'normal',
};

export function methodsParagraph({ fit, input, options }: Result): string {
  const { design, shape } = fit.model;
  const { selection, intervals } = fit.details;
  const { chosen } = fit.search;
  const entries = counted(sum(input.diaries.map(({ times }) => times.length)), 'entry', 'entries');
  const periods = design.periods.map(
    ({ name, basisSize }, at) =>
      `${counted(shape.ranks[at], 'component')} on ${basisSize} orthonormal cubic B-splines in "${name}"`,
  );
  const [fewest, most] = extent(selection.map(({ k }) => k));
  const criterion =
    options.criterion === 'bic'
      ? 'BIC of the integrated likelihood'
      : 'the BIC of the expected complete-data log-likelihood';
  return [
    `The ${entries} of ${counted(input.ids.length, 'subject')} were clustered with the latent functional principal component model of Huang, Li and Guan (2014).`,
    `Given a subject's latent curves, entries were independent and ${MODELS[design.type]}.`,
    `The model had ${counted(fit.k, 'cluster')}, each with its own mean and ${listed(periods)}${periods.length > 1 ? ', and with scores correlated between periods' : ''}.`,
    `It was fitted by EM with a normal approximation to each subject's scores and a ridge of ${options.ridge}${fit.k > 1 ? `, from ${counted(options.starts, 'start')}` : ''}.`,
    options.estimation === 'monte-carlo' &&
      chosen === fit.k &&
      `The fit was refined by Monte Carlo EM with up to ${options.draws} draws per subject.`,
    'The likelihood and probabilities of membership were computed with 100 importance draws per subject and cluster.',
    selection.length > 1 &&
      `In a stepwise search, ${selection.length} models with ${fewest === most ? most : `${fewest} to ${most}`} clusters were compared by ${criterion}, which favoured ${counted(chosen, 'cluster')}.`,
    intervals &&
      `Intervals are percentiles of ${intervals.resamples} bootstrap resamples of subjects within clusters.`,
  ]
    .filter(Boolean)
    .join(' ');
}
