import type { Fitted } from '@core/analysis/method';
import type { BiclusterFit } from '@core/analysis/results';
import { counted } from '@core/data/text';
import { centreRows } from '@core/models/feature-rows';
import type { Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { dot, mean, sumOfSquares } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import type { Attempt, FactorModel } from './attempt';
import { stackRows } from './factorisation';
import type { FabiaInput } from './input';
import { extractBiclusters, type Extracted } from './members';
import type { FabiaOptions } from './options';
import { scoreSamples } from './posterior';
import { projectValues, scoreMap, type FabiaModel } from './predict';
import { measureScaling, standardise } from './standardise';

/** One start of the search. */
export interface Trial {
  terms: number;
  alpha: number | null;
  objective: number;
  /** The terms that were left. */
  kept: number;
}

export interface FabiaDetails {
  chosen: Trial;
  trials: Trial[];
  /** biclusters × features, and biclusters × samples. */
  loadings: Matrix;
  factors: Matrix;
  /** What membership goes by: the factor, or the score on the bicluster's markers. */
  scores: Matrix;
  /** For each bicluster, whether its samples stand apart from the rest. */
  distinct: boolean[];
  /** The share of the standardised matrix's variance that the biclusters' terms reproduce. */
  explained: number;
}

export type FabiaFit = BiclusterFit<FabiaModel, FabiaDetails>;
export type FabiaResult = Fitted<FabiaOptions, FabiaInput, BiclusterFit<FabiaModel, FabiaDetails>>;

export function trialOf({ setting, objective, model }: Attempt): Trial {
  return { terms: setting.terms, alpha: setting.alpha, objective, kept: model.loadings.rows };
}

/** About the means: the model's centres are baselines, and the distance to those is no variation. */
function shareExplained(values: Matrix, model: FactorModel, loadings: Matrix, factors: Matrix) {
  const scaling = { centres: measureScaling(values, mean).centres, scales: model.scales };
  const centred = centreRows(factors);
  return withWorkspace((space) => {
    const data = standardise(values, scaling, space.matrix(values.rows, values.columns));
    const matched = dot(loadings.values, multiplyByTransposed(centred, data).values);
    const grams = [loadings, centred].map((rows) => multiplyByTransposed(rows, rows).values);
    return (2 * matched - dot(grams[0], grams[1])) / sumOfSquares(data.values);
  });
}

/** One feature or one sample alone is an outlier, not a bicluster. */
const isBicluster = ({ bicluster, isNoise }: Extracted): boolean =>
  !isNoise && bicluster.features.length > 1 && bicluster.samples.length > 1;

function warningsFor(attempt: Attempt, extracted: Extracted[]): string[] {
  const warnings: string[] = [];
  const lone = extracted.filter(({ isNoise }) => isNoise).length;
  if (lone > 0) {
    warnings.push(
      `Left out ${counted(lone, 'pattern')} due to a single sample, or to a few that are noisier than the rest. Many of these suggest samples of poor quality, or values that are not on a log scale.`,
    );
  }
  return warnings;
}

export function describeAttempt(
  { matrix }: FabiaInput,
  options: FabiaOptions,
  attempt: Attempt,
  trials: Trial[],
): FabiaFit {
  const { featureIds, values } = matrix;
  const posterior = scoreSamples(projectValues(values, attempt.model), attempt.model.factorPrior);
  const extracted = extractBiclusters(matrix, attempt, posterior, options.sampleThreshold);
  const kept = extracted.filter(isBicluster);
  const readings = kept.map((each) => each.reading);
  const model = { ...attempt.model, featureIds, readings };
  const stack = (part: 'loadings' | 'factor' | 'scores', length: number) =>
    stackRows(
      kept.map((each) => each[part]),
      length,
    );
  const [loadings, factors] = [stack('loadings', values.rows), stack('factor', values.columns)];
  const explained = shareExplained(values, attempt.model, loadings, factors);
  const { terms, alpha } = attempt.setting;
  return {
    k: kept.length,
    converged: attempt.converged,
    warnings: warningsFor(attempt, extracted),
    biclusters: kept.map((each) => each.bicluster),
    ...(kept.length > 0 && { map: scoreMap(matrix, posterior.means, model) }),
    summary: {
      ...(alpha !== null && { alpha }),
      biclustersSought: terms,
      patternsKept: extracted.length,
      varianceExplained: explained,
    },
    model,
    details: {
      chosen: trialOf(attempt),
      trials,
      loadings,
      factors,
      scores: stack('scores', values.columns),
      distinct: kept.map((each) => each.distinct),
      explained,
    },
  };
}
