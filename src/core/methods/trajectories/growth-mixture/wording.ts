import type { Fitted } from '@core/analysis/method';
import { type GroupFit, groupSizes } from '@core/analysis/results';
import type { GroupedVisits } from '@core/families/trajectories/figures';
import { counted, formatCount, formatNumber, formatPercent, listed } from '@core/data/text';
import { basisSize } from '@core/models/splines';
import { classCount, smallestAllowed } from './choice';
import type { GrowthModel } from './design';
import type { Input } from './input';
import { startsFor, type Options } from './options';
import { isSampled, SAME_MAXIMUM, SAMPLE_SIZE } from './search';
import type { Details } from './solution';

export type Result = Fitted<Options, Input, GroupFit<GrowthModel, Details>>;

export function groupedVisits({ input, fit, groupName }: Result): GroupedVisits {
  return { visits: input.visits, groups: fit.groups, groupName };
}

export function describeCurve({ fit, options }: Result): string {
  const { basis } = fit.model.design;
  const degree = basisSize(basis) - 1;
  const choice = options.degree === null ? ' (the degree chosen by BIC in preliminary fits)' : '';
  if (basis.kind === 'polynomial') {
    return `${['a constant', 'a straight line', 'a quadratic', 'a cubic'][degree] ?? `a polynomial of degree ${degree}`}${choice}`;
  }
  const knots = basis.knots.map((knot) =>
    formatNumber(Number((basis.centre + basis.scale * knot).toFixed(9))),
  );
  return `a natural cubic spline with ${degree} degrees of freedom${choice} and knots at ${listed(knots, 10)}`;
}

export function describeVariances({ fit }: Result): string {
  const { randomCount, classCovariance, classResidual } = fit.model.design.structure;
  const effects = [
    'no random effects',
    'a random intercept',
    'a correlated random intercept and slope',
  ][randomCount];
  const sharing = {
    shared: 'common to all classes',
    proportional: 'proportional between classes',
    separate: 'specific to each class',
  };
  const covariance =
    randomCount > 0
      ? `, whose ${randomCount > 1 ? 'covariance' : 'variance'} was ${sharing[classCovariance]}`
      : '';
  return `Subjects had ${effects}${covariance}. Residuals were independent and normal, with a variance ${sharing[classResidual ? 'separate' : 'shared']}.`;
}

export function describeCovariates({ options }: Result): string {
  const { covariates, membershipCovariates, covariatesByClass } = options;
  const sentences = [
    covariates.length > 0 &&
      `The measurement was adjusted for ${listed(covariates, 30)}, with effects ${covariatesByClass ? 'specific to each class' : 'common to all classes'}.`,
    membershipCovariates.length > 0 &&
      `Class membership depended on ${listed(membershipCovariates, 30)} at the first visit, by a multinomial logistic model fitted in the same step.`,
  ];
  return sentences.filter(Boolean).join(' ') || 'There were no covariates.';
}

export function describeSearch({ fit, input, options }: Result): string {
  const { tally } = fit.details;
  const sampled = isSampled(input.visits.ids.length)
    ? ` The starts were first run on a random ${formatCount(SAMPLE_SIZE)} subjects, and the best continued on all.`
    : '';
  const own =
    fit.k > 1
      ? ` With ${classCount(fit.k)}, ${tally.atBest} of ${counted(tally.tried, 'start')} came within ${SAME_MAXIMUM} of the best log-likelihood and ${tally.failed} failed.`
      : '';
  if (fit.details.comparison.every(({ k }) => k === 1))
    return 'The likelihood was maximised by a quasi-Newton method.';
  return (
    `The likelihood of each mixture was maximised by a quasi-Newton method from ${counted(startsFor(options, input.visits.ids.length), 'start')} ` +
    `of at most ${counted(options.iterations, 'iteration')}: partitions of the subjects’ own curves, and splits of and additions to the fit with one class fewer.` +
    `${sampled}${own}`
  );
}

export function describeChoice({ fit, input, options }: Result): string {
  const { comparison, chosen } = fit.details;
  if (comparison.length === 1) return `Only the model with ${classCount(fit.k)} was considered.`;
  return (
    `Models with ${listed(
      comparison.map(({ k }) => String(k)),
      10,
    )} classes were compared by BIC, with the number of subjects as the sample size, ` +
    `preferring those whose every class had at least ${smallestAllowed(input.visits.ids.length, options)} subjects. This rule chose ${classCount(chosen)}` +
    (chosen === fit.k ? '.' : `; the analyst chose to report ${fit.k}.`)
  );
}

export function finding(result: Result): string {
  const { visits, groups, groupName } = groupedVisits(result);
  const { k, details } = result.fit;
  const total = visits.ids.length;
  const courses = details.curves.map(({ times, mean }) => {
    const [first, last] = [0, times.length - 1].map(
      (at) => `${formatNumber(mean[at])} at ${formatNumber(times[at])}`,
    );
    return `from ${first} to ${last}`;
  });
  const subject = `${visits.measures[0]} over ${visits.timeLabel}`;
  const wasChosen = details.comparison.length > 1 && details.chosen === k;
  if (k === 1) {
    const lead = wasChosen
      ? `No distinct classes were found among the ${counted(total, 'subject')}`
      : `One class was fitted to the ${counted(total, 'subject')}`;
    return `${lead}. The mean of ${subject} goes ${courses[0]}.`;
  }
  const classes = groupSizes(groups).map(
    (size, at) =>
      `${groupName(at + 1)} (${counted(size, 'subject')}, ${formatPercent(size / total)}) goes ${courses[at]}`,
  );
  const lead = wasChosen ? 'are best described by' : 'were divided into';
  return `The courses of ${subject} in ${counted(total, 'subject')} ${lead} ${classCount(k)}. ${classes.join('; ')}.`;
}

export function methodsParagraph(result: Result): string {
  const { measures, timeLabel, ids, times } = result.input.visits;
  return [
    `Trajectories of ${measures[0]} over ${timeLabel} (${counted(ids.length, 'subject')}, ${counted(times.length, 'visit')}) were analysed with a growth mixture ` +
      'model, a finite mixture of linear mixed models (Verbeke and Lesaffre 1996; Muthén and Shedden 1999), fitted by maximum likelihood with missed visits taken as missing at random.',
    `Each class’s mean was ${describeCurve(result)}.`,
    describeVariances(result),
    describeCovariates(result),
    describeSearch(result),
    describeChoice(result),
    'Standard errors came from the observed information and do not allow for the choice of model. Subjects were assigned to their most probable class, and classes numbered from the largest.',
  ].join(' ');
}
