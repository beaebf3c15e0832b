import { dot, softmaxInPlace, sum } from '@core/numeric/vector';
import { unselectedLogLikelihoods } from './conditionals';
import { atEachDraw } from './gibbs';
import { clustersOf, selectionPenalty, type Observations } from './model';
import type { Chain } from './monte-carlo-em';

/** Lower is better for all but the likelihood. */
export interface Criteria {
  /** The log of the complete-data likelihood averaged over the draws: not a marginal likelihood. */
  logLikelihood: number;
  penalised: number;
  aic: number;
  bic: number;
}

export const CRITERION_NAMES = { penalised: 'Penalised deviance', aic: 'AIC', bic: 'BIC' };

export function criteriaWithoutClusters(data: Observations): Criteria {
  const logLikelihood = sum(unselectedLogLikelihoods(data));
  const deviance = -2 * logLikelihood;
  return { logLikelihood, penalised: deviance, aic: deviance, bic: deviance };
}

export function hasSampleEffects({ parameters }: Chain): boolean {
  return parameters.sampleEffects.values.some((effect) => effect !== 0);
}

function countSampleEffects(chain: Chain): number {
  if (!hasSampleEffects(chain)) return 0;
  const { k } = chain.parameters.structure;
  const counts = chain.draws.map(({ memberships }) =>
    sum(memberships.map((membership) => clustersOf(membership, k).length)),
  );
  return dot(chain.weights, counts);
}

/**
 * Sums the selection out, at the price that the sampler puts on a feature. A sample effect costs
 * what it does in AIC, and each prior what it does in BIC.
 */
export function penalisedDeviance(data: Observations, chain: Chain): number {
  const { parameters, draws, weights } = chain;
  const samples = data.points.rows;
  const penalty = selectionPenalty(parameters.structure, samples);
  const summed = atEachDraw(data, parameters, draws, (state) => state.summedOverSelection(penalty));
  const ofPriors = (parameters.structure.k + 1) * Math.log(samples);
  return -2 * dot(weights, summed) + 2 * countSampleEffects(chain) + ofPriors;
}

/** AIC and BIC count parameters as the paper does, for the effects and variances that are fitted. */
export function criteriaOf(data: Observations, chain: Chain, selected: number): Criteria {
  const { k, clusterVariances } = chain.parameters.structure;
  const count = countSampleEffects(chain) + selected * (clusterVariances ? 2 * k + 1 : k + 1) + 2;
  const logLikelihood = softmaxInPlace(
    chain.weights.map((weight, draw) => Math.log(weight) + chain.logLikelihoods[draw]),
  );
  return {
    logLikelihood,
    penalised: penalisedDeviance(data, chain),
    aic: -2 * logLikelihood + 2 * count,
    bic: -2 * logLikelihood + count * Math.log(data.points.rows),
  };
}
