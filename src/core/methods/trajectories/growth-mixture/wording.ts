import type { Fitted } from '@core/analysis/method';
import { groupSizes } from '@core/analysis/results';
import type { GroupedVisits } from '@core/families/trajectories/figures';
import { classShapes, describeLandmarks } from '@core/families/trajectories/course-shape';
import { describeRelations } from '@core/families/trajectories/relation-sections';
import { estimatedShares, MISSING_AT_RANDOM } from '@core/families/trajectories/tables';
import { counted, formatCount, formatNumber, formatPercent, listed } from '@core/data/text';
import { SAME_LIKELIHOOD } from '@core/analysis/search/starts';
import { hasLimits } from '@core/models/latent-class/scale';
import { hasSummaries } from '@core/models/latent-class/summary-pass';
import { basisSize } from '@core/models/splines';
import { classCount } from './choice';
import { smallestAllowed } from './options';
import { kindOf, structureOf } from './design';
import { hasOpenStructure, menuOf } from './form';
import { isCountKind, type Kind } from './kinds';
import type { Input } from './input';
import { startsFor, type Options } from './options';
import { BRIEF_ITERATIONS, isSampled, SAMPLE_SIZE } from './search';
import type { GrowthFit } from './solution';

export type Result = Fitted<Options, Input, GrowthFit>;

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

const SPLINE = 'after an increasing transformation, estimated with I-splines';
const DISTRIBUTIONS: Record<Kind, string> = {
  continuous: 'normal',
  log: 'normal on a log scale',
  spline: `normal ${SPLINE}`,
  bounded: 'censored normal',
  'bounded-log': 'censored normal on a log scale',
  'bounded-spline': `censored normal ${SPLINE}`,
  'yes-no': 'yes/no, by a logistic model',
  ordered: 'ordered categories, by a cumulative probit model',
  poisson: 'Poisson counts',
  'negative-binomial': 'negative binomial counts',
  'zero-inflated-poisson': 'Poisson counts, with each class’s own share of excess zeros',
  'zero-inflated-negative-binomial':
    'negative binomial counts, with each class’s own share of excess zeros',
};

/** To follow "modelled as". */
export function describeKind({ fit, options }: Result, measure: number): string {
  const { design } = fit.model;
  const { scale } = structureOf(design).measures[measure];
  const kind = kindOf(design, measure);
  const limits = (['floor', 'ceiling'] as const).flatMap((end) =>
    scale.family === 'normal' && scale[end] !== null
      ? `a ${end} at ${formatNumber(scale[end], 6)}`
      : [],
  );
  const exposure = options.exposure && isCountKind(kind) ? `, per unit of ${options.exposure}` : '';
  return `${DISTRIBUTIONS[kind]}${limits.length > 0 ? `, with ${listed(limits)}` : ''}${exposure}`;
}

const SHARING = {
  shared: 'common to all classes',
  proportional: 'proportional between classes',
  separate: 'specific to each class',
};
const EFFECTS = [
  'no random effects',
  'a random intercept',
  'a correlated random intercept and slope',
  'a correlated random intercept, slope and bend',
];
const RESIDUALS = {
  none: 'independent and normal,',
  autoregressive: 'an AR(1) process in continuous time plus independent normal noise,',
  brownian: 'a Brownian motion from the earliest time plus independent normal noise,',
};

export function describeVariances({ fit, input }: Result): string {
  const { measures, classCovariance, classResidual } = structureOf(fit.model.design);
  const sentences = measures.map(({ scale, randomCount, serial }, at) => {
    const lead = measures.length > 1 ? `In ${input.visits.measures[at]}, subjects` : 'Subjects';
    const covariance =
      randomCount > 0
        ? `, whose ${randomCount > 1 ? 'covariance' : 'variance'} was ${SHARING[classCovariance]}`
        : '';
    const residuals =
      scale.family === 'normal'
        ? ` Residuals were ${RESIDUALS[serial]} with a variance ${SHARING[classResidual ? 'separate' : 'shared']}.`
        : '';
    return `${lead} had ${EFFECTS[randomCount]}${covariance}.${residuals}`;
  });
  const needsQuadrature = measures.some(
    ({ scale, randomCount }) => randomCount > 0 && (scale.family !== 'normal' || hasLimits(scale)),
  );
  return [
    ...sentences,
    ...(needsQuadrature
      ? ['Random effects were integrated out by adaptive Gauss–Hermite quadrature.']
      : []),
    ...(measures.length > 1 ? ['The measurements were taken as independent within a class.'] : []),
  ].join(' ');
}

/** Empty without an event. */
export function describeHazards({ fit, options }: Result): string {
  const { events } = fit.model.design;
  if (!events) return '';
  const { names, hazards, unit, timeLabel } = events;
  const cuts = hazards.cuts?.map((cut) => formatNumber(cut * unit));
  const baseline = cuts
    ? `a piecewise constant hazard that changed at ${listed(cuts)}`
    : 'a Weibull hazard';
  const clauses = [
    names.length > 1 && `with ${listed(names.slice(1))} competing`,
    options.entry !== null && `with delayed entry at ${options.entry}`,
    options.eventCovariates.length > 0 && `adjusted for ${listed(options.eventCovariates, 30)}`,
  ].filter((clause) => clause !== false);
  return (
    `The time to ${names[0]} (${timeLabel}) was modelled jointly (Proust-Lima and others 2014), by ${baseline}, ` +
    `${[SHARING[hazards.proportional ? 'proportional' : 'separate'], ...clauses].join(', ')}. ` +
    'Within a class, the event was taken as independent of the measurements.'
  );
}

export function missingnessOf({ input: { endings } }: Result): string {
  if (!endings) return MISSING_AT_RANDOM;
  return (
    `Leaving through ${listed(endings.names)} may depend on the class, but not otherwise on the measurements. Other missed ` +
    'visits are taken to be missing at random. A curve shows the course that its class would have had if no one had left.'
  );
}

/** Empty when nothing but the curve was chosen from the data. */
export function describeSelection({ fit, input, options }: Result): string {
  const { withOneClass = [], withClasses = [] } = fit.details.selection ?? {};
  if (!hasOpenStructure(menuOf(input, options))) return '';
  const again =
    withClasses.length > 0
      ? `, and then among ${withClasses.length} with classes, in shorter searches`
      : '';
  const isYesNo = input.measurements.every(({ kinds }) => kinds[0] === 'yes-no');
  const exception =
    again && isYesNo && options.random === 'auto'
      ? ' Classes without random effects were compared with the best other model by AIC.'
      : '';
  return `The structure was chosen by BIC, first among ${counted(withOneClass.length, 'model')} with one class${again}.${exception}`;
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
  const isFast = hasSummaries(structureOf(fit.model.design));
  const brief = isFast
    ? ''
    : ` The best third were continued beyond ${BRIEF_ITERATIONS} iterations${options.starts === null ? ', and once BIC had risen, further classes had a third of the starts' : ''}.`;
  const sampled = isSampled(input.visits.ids.length)
    ? ` The starts were first run on a random ${formatCount(SAMPLE_SIZE)} subjects, and the best continued on all.`
    : '';
  const own =
    fit.k > 1
      ? ` With ${classCount(fit.k)}, ${tally.atBest} of ${counted(tally.tried, 'start')} came within ${SAME_LIKELIHOOD} of the best log-likelihood and ${tally.failed} failed.`
      : '';
  if (fit.details.comparison.every(({ k }) => k === 1))
    return 'The likelihood was maximised by a quasi-Newton method.';
  return (
    `The likelihood of each mixture was maximised by a quasi-Newton method from ${counted(startsFor(options, input.visits.ids.length, isFast), 'start')} ` +
    `of at most ${counted(options.iterations, 'iteration')}: partitions of the subjects’ own curves, and splits of and additions to the fit with one class fewer.` +
    `${brief}${sampled}${own}`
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

/** From this difference on, the finding gives the estimated shares in place of the assigned ones. */
const SHARES_APART = 0.02;

export function finding(result: Result): string {
  const grouped = groupedVisits(result);
  const { visits, groups, groupName } = grouped;
  const { k, details } = result.fit;
  const total = visits.ids.length;
  const courses = classShapes(grouped, details.curves).map(
    (shape) => `${shape.words} (${describeLandmarks(shape, visits.timeLabel)})`,
  );
  const [first, ...others] = visits.measures;
  const wasChosen = details.comparison.length > 1 && details.chosen === k;
  if (k === 1) {
    const lead = wasChosen
      ? `No distinct classes were found among the ${counted(total, 'subject')}`
      : `One class was fitted to the ${counted(total, 'subject')}`;
    return `${lead}. Over ${visits.timeLabel}, the mean of ${first} ${courses[0]}.`;
  }
  const shares = estimatedShares(groups);
  const sizes = groupSizes(groups);
  const isApart = sizes.some((size, at) => Math.abs(shares[at] - size / total) >= SHARES_APART);
  const classes = sizes.map((size, at) => {
    const share = isApart
      ? ` assigned, an estimated ${formatPercent(shares[at])}`
      : `, ${formatPercent(size / total)}`;
    return `${groupName(at + 1)} (${counted(size, 'subject')}${share}) ${courses[at]}`;
  });
  const lead = wasChosen ? 'are best described by' : 'were divided into';
  return `The courses of ${listed(visits.measures, 10)} over ${visits.timeLabel} in ${counted(total, 'subject')} ${lead} ${classCount(k)}. ${others.length > 0 ? `In ${first}, ` : ''}${classes.join('; ')}.`;
}

export function methodsParagraph(result: Result): string {
  const { measures, timeLabel, ids, times } = result.input.visits;
  const kinds = measures.map((name, at) => `${name} was modelled as ${describeKind(result, at)}`);
  return [
    `Trajectories of ${listed(measures, 10)} over ${timeLabel} (${counted(ids.length, 'subject')}, ${counted(times.length, 'visit')}) were analysed with a growth mixture ` +
      'model, a finite mixture of mixed models (Verbeke and Lesaffre 1996; Muthén and Shedden 1999; Proust-Lima and others 2017), fitted by maximum likelihood with missed visits taken as missing at random.',
    `Within a class, ${kinds.join('; ')}.`,
    `Each class’s curve was ${describeCurve(result)}.`,
    describeVariances(result),
    describeHazards(result),
    describeCovariates(result),
    describeSelection(result),
    describeSearch(result),
    describeChoice(result),
    'Standard errors came from the observed information and do not allow for the choice of model. Subjects were assigned to their most probable class, and classes numbered from the largest.',
    result.fit.details.classTests?.length &&
      `Each number of classes was also tested against one fewer by a parametric bootstrap of the likelihood ratio, with up to ${counted(result.options.classTestDraws, 'draw')}.`,
    describeRelations(result.fit.details.relations),
  ]
    .filter(Boolean)
    .join(' ');
}
