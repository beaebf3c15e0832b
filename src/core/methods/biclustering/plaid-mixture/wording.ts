import { describeChoice } from '@core/analysis/search/section';
import { counted, formatCount, listed } from '@core/data/text';
import { clustersOf } from './model';
import type { PlaidResult } from './result';
import { membershipsIn } from './solution';

const SURE = 0.95;

const BASELINES = {
  feature: 'a background level for each feature',
  median: 'one background level after centring each feature on its median',
  common: 'one background level for all features',
};

const CRITERIA = {
  penalised: 'the penalised deviance of the data and memberships, summed over the selection',
  aic: 'AIC on the averaged complete-data likelihood',
  bic: 'BIC on the averaged complete-data likelihood',
};

export function finding(result: PlaidResult): string {
  const { k, biclusters = [], details } = result.fit;
  const { rows, columns } = result.input.matrix.values;
  if (k === 0) return `No cluster stood out among the ${counted(columns, 'sample')}.`;
  const counts = membershipsIn(result.fit.groups.probabilities).map(
    (membership) => clustersOf(membership, k).length,
  );
  const sizes = listed(
    biclusters.map(({ samples }) => formatCount(samples.length)),
    k,
  );
  const inNone = counts.filter((count) => count === 0).length;
  const inSeveral = counts.filter((count) => count > 1).length;
  const doubtful = details.features.filter(({ probability }) => probability < SURE).length;
  const doubt =
    doubtful > 0 ? `, ${formatCount(doubtful)} of them with a probability below ${SURE}` : '';
  const overlap = inSeveral > 0 ? ` and ${formatCount(inSeveral)} in more than one` : '';
  return (
    `The model found ${counted(k, 'cluster')}, holding ${sizes} of the ${counted(columns, 'sample')}, ` +
    `with ${formatCount(inNone)} in no cluster${overlap}. ` +
    `It selected ${formatCount(details.features.length)} of the ${counted(rows, 'feature')} to tell them apart${doubt}.`
  );
}

export function methodsParagraph({ options, fit }: PlaidResult): string {
  return [
    `Samples were clustered and features selected with the plaid mixture model of Chekouo and Murua (${options.variant === 'full' ? 'Plaid-Full, in which clusters may overlap' : 'Plaid-Restricted, without overlap'}),`,
    `with ${BASELINES[options.baseline]}, ${fit.details.hasSampleEffects ? 'fixed' : 'no'} sample effects`,
    `and one variance per feature${options.variances === 'cluster' ? ' and cluster' : ''}.`,
    `The best of ${counted(options.starts, 'k-means start')} was continued by Monte Carlo EM with`,
    `${counted(options.draws, 'initial Gibbs draw')}, reused by importance sampling after`,
    `${counted(options.burnIn, 'iteration')}, for at most ${counted(options.iterations, 'iteration')}.`,
    'The log odds of selecting a feature were lowered by half the logarithm of the sample size for each parameter that it adds.',
    'Members and selected features are those with a probability above one half.',
    `The criterion was ${CRITERIA[options.criterion]}, and clusters were counted besides the background.`,
    describeChoice(fit),
  ].join(' ');
}
