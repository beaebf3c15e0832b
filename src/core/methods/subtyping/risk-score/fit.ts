import { commonOptions } from '@core/analysis/common-options';
import type { GroupFit } from '@core/analysis/results';
import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { listed } from '@core/data/text';
import { cohortOptions, type Cohort } from '@core/families/subtyping/cohort';
import { signatureOf } from '@core/families/subtyping/new-samples';
import { isWorthReporting, leadOver, totalGain } from '@core/models/cross-validation';
import type { Coefficients, ScoreData, Strength } from '@core/models/penalised/regression';
import {
  baselineFor,
  directionOf,
  fitCovariates,
  geneScores,
  placeCuts,
  usualRanges,
} from '@core/models/penalised/score';
import { runawayCovariates, tuneScore, type TunedScore } from '@core/models/penalised/tuning';
import { horizonsOf } from '@core/models/survival/baseline';
import { riskGroups, type Model } from './model';

export const options = {
  ...cohortOptions,
  covariates: commonOptions.covariates(
    'Known influences on the outcome, such as age or stage. They are not penalised, and the genes explain what these do not.',
  ),
  k: option.number({
    label: 'Number of risk groups',
    help: 'The score is cut into groups of about equal size. Leave empty for three, or two with fewer than 30 samples.',
    level: 'basic',
    default: null,
    integer: true,
    min: 2,
    max: 10,
  }),
  genes: option.number({
    label: 'Most genes',
    help: 'For a short signature: a lasso with at most this many genes, whatever the penalty is set to. The checks suggest a number. Leave empty for the score that predicts best.',
    level: 'basic',
    default: null,
    integer: true,
    min: 1,
    max: 1000,
  }),
  mixing: option.number({
    label: 'Share of the penalty that drops genes',
    help: 'glmnet’s alpha: 1 is the lasso and 0 is ridge. Empty means 0.001, or the lasso if that predicts clearly better or the strength is given.',
    default: null,
    min: 0,
    max: 1,
  }),
  lambda: option.number({
    label: 'Strength of the penalty',
    help: 'glmnet’s lambda: larger values shrink the weights more. Leave empty to choose it by cross-validation.',
    default: null,
    min: 0.000001,
    max: 1_000_000,
  }),
};

export type Options = ValuesOf<typeof options>;

export interface Details {
  /** The signature's rows in the cohort, strongest first. */
  rows: number[];
  /** Null when no gene is used. */
  tuning: Strength | null;
  /** With the cross-validated gain in log-likelihood. */
  grid: (Strength & { genes: number; gain: number })[];
}

export type Result = GroupFit<Model, Details>;

const dataOf = ({ outcome, genes, covariates }: Cohort): ScoreData => ({
  outcome,
  genes: genes.values,
  covariates: covariates.values,
});

const tune = defineTask(
  'risk-score/tune',
  (cohort: Cohort, request: TaskItem & Options, { random, progress }) =>
    tuneScore(dataOf(cohort), request, random, progress),
);

function groupNames({ kind }: Model, k: number): string[] {
  const levels = k === 2 ? ['Low', 'High'] : ['Low', 'Intermediate', 'High'];
  if (k !== levels.length) return [];
  if (kind === 'survival') return levels.reverse().map((level) => `${level} risk`);
  return levels.map((level) => `${level} score`);
}

function modelOf(cohort: Cohort, coefficients: Coefficients): Model {
  const { outcome, codings, covariates } = cohort;
  const horizons =
    outcome.kind === 'survival'
      ? horizonsOf({ times: outcome.values, events: outcome.events }, outcome.name)
      : [];
  return {
    kind: outcome.kind,
    genes: signatureOf(cohort, coefficients.rows),
    weights: coefficients.weights,
    intercept: coefficients.intercept,
    cuts: [],
    codings,
    covariates: covariates.names.map((name, at) => ({
      name,
      column: covariates.rows[at],
      mean: covariates.means[at],
      effect: coefficients.effects[at] / covariates.deviations[at],
    })),
    baseline: baselineFor(coefficients, dataOf(cohort), horizons),
    horizons,
  };
}

function covariateWarnings(cohort: Cohort, coefficients: Coefficients): string[] {
  const rows = runawayCovariates(dataOf(cohort), coefficients);
  if (rows.length === 0) return [];
  return [
    `The effect of ${listed(rows.map((row) => cohort.covariates.names[row]))} is too large to be estimated, as happens when a category ` +
      'has no events or only events. Predictions for such patients are too certain: merge the category with another, or leave the covariate out.',
  ];
}

function resultOf(cohort: Cohort, tuned: TunedScore, cuts: number[], warnings: string[]): Result {
  const { coefficients, converged, chosen, trials } = tuned;
  const { rows, weights } = coefficients;
  const model = { ...modelOf(cohort, coefficients), cuts };
  const k = cuts.length + 1;
  const tuning = rows.length > 0 ? { lambda: chosen.lambda, mixing: chosen.mixing } : null;
  return {
    k,
    converged,
    warnings: [...warnings, ...covariateWarnings(cohort, coefficients)],
    groups: riskGroups(model, cohort.ids, geneScores(coefficients, cohort.genes.values)),
    groupNames: groupNames(model, k),
    features: model.genes.map(({ id }, at) => ({ id, score: weights[at] })),
    estimates: model.covariates.map(({ name, effect }) => ({
      name,
      value: effect,
      interval: null,
    })),
    summary: { genes: rows.length, ...tuning },
    model,
    details: {
      rows,
      tuning,
      grid: trials.map(({ gains, ...trial }) => ({ ...trial, gain: totalGain({ gains }) })),
    },
  };
}

const NO_SCORE =
  'No genes predicted the outcome of held-out samples, so no score is reported. More samples, another outcome or a shorter list of relevant genes may reveal a weak signal.';
const NO_GENES = 'The penalty leaves no gene in the score. Use a weaker one.';
const NO_GROUPS =
  'The score takes too few different values to be cut into this many groups. Ask for fewer, or use the score itself.';
const WEAK_SIGNAL =
  'While the settings were tuned, these genes did not clearly predict the outcome of held-out samples. The score may be chance: go by the held-out check.';

export async function fitRiskScore(
  cohort: Cohort,
  settings: Options,
  context: Context,
): Promise<Result> {
  const tuning = context.stage('Choosing the penalty', 0, 1);
  const [tuned] = await tuning.map(tune, cohort, [{ key: 'score', ...settings }]);
  const isGiven = settings.lambda !== null || settings.genes !== null;
  if (tuned.coefficients.rows.length === 0 || !(isGiven || isWorthReporting(tuned.chosen))) {
    const coefficients = fitCovariates(cohort.outcome, cohort.covariates.values);
    const empty = { ...tuned, coefficients, converged: true };
    return resultOf(cohort, empty, [], [isGiven ? NO_GENES : NO_SCORE]);
  }
  const [fitted, heldOut] = [
    geneScores(tuned.coefficients, cohort.genes.values),
    tuned.heldOut,
  ].map((scores) => scores.map((score) => directionOf(cohort.outcome.kind) * score));
  const cuts = placeCuts(fitted, heldOut, settings.k ?? usualRanges(cohort.ids.length));
  const warnings = leadOver(tuned.chosen) < 2 ? [WEAK_SIGNAL] : [];
  return resultOf(cohort, tuned, cuts ?? [], cuts ? warnings : [...warnings, NO_GROUPS]);
}
