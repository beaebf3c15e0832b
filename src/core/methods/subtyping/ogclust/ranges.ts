// Subtypes as ranges of one gene score, for an outcome that changes gradually with the genes.
//
// A mixture gains most by fitting the outcome's own shape: with censoring, one subtype takes the
// events and the other everyone else. The genes then learn only who has an event, and a rare
// subtype is the likeliest for almost no one. A score learns from the whole outcome, and its
// ranges can be given equal sizes.
import { defineTask } from '@core/analysis/tasks';
import type { Cohort } from '@core/families/subtyping/cohort';
import {
  outcomeModelOf,
  outcomeRegression,
  outcomeResiduals,
} from '@core/families/subtyping/outcome-model';
import { fitMultinomial, fitOnFeatures } from '@core/models/multinomial/fit';
import type { MultinomialModel } from '@core/models/multinomial/model';
import {
  equalCuts,
  geneScores,
  placeCuts,
  rangesOf,
  usualRanges,
} from '@core/models/penalised/score';
import { concordance } from '@core/models/survival/concordance';
import { fromRows, matrixOf, rowsOf } from '@core/numeric/matrix';
import { clamp, indices, mean, standardDeviation, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { finalLimits } from './finish';
import { everySample, geneEmphasis, withMixture, type Study } from './mixture';
import type { Candidate } from './path';
import { resultOf, type Model, type Result } from './result';

/** Residuals beyond this many deviations count as no more extreme, so that a few cannot steer. */
const FARTHEST_RESIDUAL = 2;
/** The mixture's subtypes may be real, so they give way only to clearly better labels. */
const ENOUGH_OF_RANGES = 0.9;
/** The logistic curve that is closest to the normal one. */
const LOGISTIC_PER_DEVIATION = 1.7;
/** In deviations of the score. It keeps the odds between ranges within what a double can hold. */
const LEAST_DOUBT = 0.15;

/** How far each outcome lies above what the covariates predict, from 0 to 1. */
export function outcomeGrades({ cohort, options }: Study): Float64Array {
  const residuals = outcomeResiduals(cohort, everySample(cohort), options.loss !== 'squared');
  const width = 2 * FARTHEST_RESIDUAL * standardDeviation(residuals) || 1;
  return residuals.map((residual) => clamp(0.5 + residual / width, 0, 1));
}

export function rangeCount({ cohort, options }: Study): number {
  const usual = usualRanges(cohort.ids.length);
  return options.k ? clamp(usual, ...options.k) : usual;
}

/** Whether, while held out, `k` ranges of the score ordered the samples clearly better than the mixture's labels. */
export function rangesPredictBetter(
  grades: Float64Array,
  score: Candidate,
  k: number,
  mixture: Candidate,
): boolean {
  const followUp = { times: grades, events: grades.map(() => 1) };
  const worth = (labels: Float64Array) => concordance(followUp, labels).value - 0.5;
  const ranges = rangesOf(score.places, equalCuts(score.places, k));
  return worth(mixture.places) < ENOUGH_OF_RANGES * worth(ranges);
}

/** The outcome on the covariates and on held-out scores: fitted ones would overstate the slope. */
function calibrate({ cohort, options }: Study, heldOut: Float64Array) {
  const spread = standardDeviation(heldOut);
  const { covariates } = cohort;
  const values = fromRows([...rowsOf(covariates.values), heldOut.map((score) => score / spread)]);
  const widened: Cohort = { ...cohort, covariates: { ...covariates, values } };
  const [intercept, ...others] = withWorkspace(
    (space) =>
      outcomeRegression(space, widened, 1, options.loss).fit(everySample(cohort)).parameters,
  );
  const [slope] = others.splice(covariates.values.rows, 1);
  return { intercept, slope: slope / spread, others };
}

function fitScore(study: Study, candidate: Candidate) {
  const { cohort, options } = study;
  const limits = finalLimits(options);
  const { features, coefficients, converged } = withMixture(
    study,
    candidate,
    everySample(cohort),
    (gradient) => {
      const fit = fitMultinomial(gradient.penalised(candidate), candidate.selection, limits);
      return candidate.refitted ? gradient.refit(fit, limits) : fit;
    },
  );
  const emphasis = geneEmphasis(study, candidate.mixing);
  const weights = rowsOf(coefficients).map(([low, high]) => high - low);
  const perDeviation = weights.map((weight, at) => weight * emphasis[features[at]]);
  const fitted = geneScores({ rows: features, weights: perDeviation }, cohort.genes.values);
  return {
    features,
    weights,
    perDeviation,
    fitted,
    converged,
    ...calibrate(study, candidate.places),
  };
}

type Score = ReturnType<typeof fitScore>;

/**
 * A mixture whose likeliest subtype is the range that a score falls in. Its probabilities blur each
 * cut by `doubt`, which is how far a sample's score moves when the sample is left out.
 */
function gateOf(
  weights: number[],
  cuts: number[],
  doubt: number,
): Pick<MultinomialModel, 'coefficients' | 'intercepts'> {
  const [k, steepness] = [cuts.length + 1, LOGISTIC_PER_DEVIATION / doubt];
  return {
    coefficients: matrixOf(weights.length, k, (row, range) => steepness * range * weights[row]),
    intercepts: Float64Array.from(indices(k), (range) => -steepness * sum(cuts.slice(0, range))),
  };
}

/** Null if the score cannot fill `k` ranges. */
function cutInto(study: Study, candidate: Candidate, score: Score, k: number): Result | null {
  const { cohort, options } = study;
  const { lambda, mixing, refitted, places: heldOut } = candidate;
  const { features, weights, fitted, intercept, slope, others } = score;
  const cuts = placeCuts(fitted, heldOut, k);
  if (!cuts) return null;
  const placed = rangesOf(heldOut, cuts);
  const levels = indices(k).map(
    (range) => intercept + slope * mean(heldOut.filter((_, at) => placed[at] === range)),
  );
  const doubt = Math.max(
    standardDeviation(fitted.map((own, at) => own - heldOut[at])),
    LEAST_DOUBT * standardDeviation(fitted),
  );
  const observation = Float64Array.from([...levels, ...others]);
  const model = { features, observation, ...gateOf(weights, cuts, doubt) };
  const result = withMixture({ cohort, options }, { k, mixing }, everySample(cohort), (mixture) => {
    const asItIs = { maxIterations: 0, tolerance: 0 };
    const fit = fitOnFeatures(mixture.penalised(candidate), model, asItIs);
    return resultOf(mixture, { ...fit, converged: score.converged }, { lambda, mixing, refitted });
  });
  return {
    ...result,
    groups: { ...result.groups, areRanges: true },
    model: { ...result.model, score: savedScore(cohort, score, result.details.rows) },
  };
}

/** On the outcome's own scale, for the signature's `rows` in their order. */
function savedScore(cohort: Cohort, score: Score, rows: number[]): Model['score'] {
  const inUnits = (location: number) =>
    outcomeModelOf(cohort, 1, Float64Array.from([location, ...score.others])).intercepts[0];
  const slope = inUnits(score.slope) - inUnits(0);
  const weightOf = new Map(score.features.map((row, at) => [row, slope * score.perDeviation[at]]));
  return {
    intercept: inUnits(score.intercept),
    weights: rows.map((row) => weightOf.get(row) ?? 0),
  };
}

/** Finishes a score and cuts it into each number of ranges; null where that gives no subtypes. */
export const cutRanges = defineTask(
  'ogclust/ranges',
  (
    study: Study,
    { candidate, counts }: { key: string; candidate: Candidate; counts: number[] },
  ) => {
    const score = fitScore(study, candidate);
    const predicts = score.features.length > 0 && score.slope > 0;
    return counts.map((k) => (predicts ? cutInto(study, candidate, score, k) : null));
  },
);
