import { runStarts } from '@core/analysis/search/starts';
import { outcomeResiduals, weightedMemberships } from '@core/families/subtyping/outcome-model';
import { kMeans } from '@core/models/kmeans';
import { fitMultinomial, fitOnFeatures, type MultinomialFit } from '@core/models/multinomial/fit';
import { emptyModel, knownClasses, type MultinomialModel } from '@core/models/multinomial/model';
import { rowOf, selectRows, transpose } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, order, standardDeviation } from '@core/numeric/vector';
import { searchLimits, type Mixture, type Strength } from './mixture';

const GLANCE = { maxIterations: 3, tolerance: 0.1 };
const SHORT_RUN = { maxIterations: 10, tolerance: 0.05 };
const CLUSTERED_GENES = 20;

/** Equal groups of the fitted samples, from the lowest scores to the highest. */
function quantileGroups(scores: Float64Array, { k, weights }: Mixture): Int32Array {
  const fitted = order(scores).filter((sample) => weights[sample] > 0);
  const labels = new Int32Array(scores.length);
  fitted.forEach((sample, rank) => (labels[sample] = Math.floor((rank * k) / fitted.length)));
  return labels;
}

/** Clusters of the strongest genes of an earlier fit, which can be of any size. */
function geneClusters(
  { study, k }: Mixture,
  { features, coefficients }: MultinomialModel,
  random: Random,
): Int32Array {
  const strengths = indices(features.length).map((row) => Math.hypot(...rowOf(coefficients, row)));
  const strongest = order(strengths, 'down')
    .slice(0, CLUSTERED_GENES)
    .map((row) => features[row]);
  const points = transpose(selectRows(study.cohort.genes.values, strongest));
  return kMeans(points, k, random, { starts: 1, maxIterations: 8 }).labels;
}

function runFromLabels(
  mixture: Mixture,
  strength: Strength,
  labels: ArrayLike<number>,
): MultinomialFit {
  const { k, weights, regression } = mixture;
  const problem = mixture.penalised(strength);
  const genes = fitMultinomial(
    { ...problem, observations: knownClasses(labels, k) },
    emptyModel(k),
    GLANCE,
    1,
  );
  const { parameters } = regression.fit(weightedMemberships(labels, k, weights), GLANCE);
  return fitOnFeatures(problem, { ...genes, observation: parameters }, SHORT_RUN);
}

/**
 * Finishes the best of several short runs. The first begins from groups of the covariate-adjusted outcome;
 * the others take turns between clusters of its genes and a jittered copy of its groups.
 */
export function fitFromStarts(
  mixture: Mixture,
  strength: Strength,
  earlier: MultinomialModel | null,
  random: Random,
): MultinomialFit {
  const { cohort, options, grades } = mixture.study;
  // A score has one maximum, which any start reaches.
  if (grades)
    return fitMultinomial(
      mixture.penalised(strength),
      earlier ?? emptyModel(2),
      searchLimits(options),
    );
  const residuals = outcomeResiduals(cohort, mixture.weights, options.loss !== 'squared');
  const spread = standardDeviation(residuals);
  const isYesNo = cohort.outcome.kind === 'binary' && mixture.k === 2;
  const first = runFromLabels(
    mixture,
    strength,
    isYesNo ? cohort.outcome.values : quantileGroups(residuals, mixture),
  );
  const begin = (start: number): MultinomialFit => {
    if (start === 0) return first;
    if (earlier && start === options.starts)
      return fitMultinomial(mixture.penalised(strength), earlier, SHORT_RUN, 1);
    const labels =
      start % 2 === 1 && first.features.length > 0
        ? geneClusters(mixture, first, random)
        : quantileGroups(
            residuals.map((residual) => random.normal(residual, spread)),
            mixture,
          );
    return runFromLabels(mixture, strength, labels);
  };
  const finish = (brief: MultinomialFit) =>
    fitMultinomial(mixture.penalised(strength), brief, searchLimits(options));
  const starts = options.starts + (earlier ? 1 : 0);
  return runStarts({ starts, begin, finish }).best ?? finish(first);
}
