import { describeConvergence } from '@core/analysis/blocks/chain-sections';
import { groupSizes } from '@core/analysis/results';
import { counted, formatCount, listed } from '@core/data/text';
import type { CurveBasis } from './basis';
import { describeAgreement, describeDoubt } from './convergence';
import { mixtureOf } from './options';
import { MOST_IN_TREE } from './partition';
import { describeIncidence, describeTarget } from './prediction-section';
import { groupedOf, type Result } from './result';

const MODELS = {
  enriched:
    'an enriched Dirichlet process mixture of linear mixed models (Zeldow et al.), in which clusters share regression coefficients and a noise variance, and subclusters within them share the distribution of the covariates',
  ordinary:
    'a Dirichlet process mixture of linear mixed models (Zeldow et al.), in which clusters share regression coefficients, a noise variance and the distribution of the covariates',
  single: 'one Bayesian linear mixed model',
};

export function finding(result: Result): string {
  const { fit, input, options } = result;
  const subjects = counted(input.visits.ids.length, 'subject');
  const sizes = listed(groupSizes(groupedOf(result).groups).map(formatCount), 8);
  const undivided =
    mixtureOf(options) === 'single'
      ? `One model was fitted to all ${subjects}.`
      : `The ${subjects} were not divided into separate groups.`;
  return [
    fit.k > 1
      ? `The ${subjects} fall into ${fit.k} groups by the course and variability of ${input.visits.measures[0]}, of ${sizes} subjects.`
      : undivided,
    `Each subject’s value was predicted ${describeTarget(result)}.`,
    describeIncidence(result),
    fit.converged ? '' : describeDoubt(fit.details),
  ]
    .filter(Boolean)
    .join(' ');
}

function describeBasis(basis: CurveBasis): string {
  if (basis.kind === 'linear') return 'a straight line';
  if (basis.kind === 'b-spline')
    return 'a cubic B-spline with knots at the thirds of the time range';
  return `a penalised thin-plate spline with ${basis.knots.length} knots`;
}

function describeGrouping({ options, input, fit }: Result): string {
  const { k } = options;
  const median = `the posterior median number of clusters of at least ${counted(fit.details.smallestCluster, 'subject')} (${fit.details.medianCount})`;
  const rule = k && k[0] === k[1] ? 'as specified' : `guided by ${median}`;
  const sample =
    input.visits.ids.length > MOST_IN_TREE ? ` of ${MOST_IN_TREE} random subjects` : '';
  return (
    `Ward’s method on maximum-norm distances between the rows of the co-clustering matrix${sample} gave ${counted(fit.k, 'group')}, ${rule}. ` +
    'Each draw’s clusters were matched to the groups by their members, and subjects were assigned to the group that they were most often matched to.'
  );
}

export function methodsParagraph(result: Result): string {
  const { options, input, fit } = result;
  const { visits } = input;
  const { details } = fit;
  const mixture = mixtureOf(options);
  const covariates = visits.codings.map(({ column }) => column);
  return [
    `We modelled ${visits.measures[0]} in ${counted(visits.ids.length, 'subject')} (${counted(visits.times.length, 'visit')}) with ${MODELS[mixture]}.`,
    `The mean was ${describeBasis(fit.model.design.basis)} in time${covariates.length > 0 ? ` plus linear effects of ${listed(covariates, 30)}` : ''}, with a normal random intercept.`,
    'On standardised data, the level and slope had N(0, 4) priors; the variances of the noise, spline coefficients, covariate effects and intercepts had inverse-gamma priors IG(2, s), IG(2, 1), IG(2, 0.1) and IG(1, s/10), where s is half the mean squared change between successive visits.',
    mixture === 'single' ? '' : 'Concentration parameters had Gamma(1, 1) priors.',
    `We ran ${counted(options.chains, 'Markov chain')} of ${counted(options.sweeps, 'sweep')}, discarded the first ${formatCount(details.discarded)} of each, and summarised ${counted(details.savedDraws, 'evenly spaced draw')}.`,
    describeConvergence(details.diagnostics),
    describeAgreement(details),
    mixture === 'single' ? '' : describeGrouping(result),
    `Values were predicted ${describeTarget(result)}.`,
    details.incidence.length > 0
      ? 'Predictive draws served as imputations, and incidence was pooled by Rubin’s rules.'
      : '',
  ]
    .filter(Boolean)
    .join(' ');
}
