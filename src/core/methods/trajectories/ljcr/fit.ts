import { elbowOf } from '@core/analysis/search/elbow';
import { rankedCovariates } from '@core/families/trajectories/covariate-class-sections';
import {
  numbersOfClasses,
  searchDesign,
  searchWarnings,
  unitShift,
  withAlternatives,
} from '@core/families/trajectories/covariate-classes';
import { bestStart, type StartTally } from '@core/analysis/search/starts';
import type { GroupFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { classificationQuality, type ComparisonRow } from '@core/families/trajectories/tables';
import { basisSize } from '@core/models/splines';
import { inFixedOrder, randomPartition } from '@core/models/wide-mixed/classes';
import { indices, mean, sum } from '@core/numeric/vector';
import { FOLDS, type HeldOutSubject, type LambdaError } from './cross-validation';
import { chooseK, type Candidate } from './elbow';
import { rhoFor, type Input } from './input';
import { reportedRegression, type JointClass } from './mixture';
import type { Options } from './options';
import { classify, type Model } from './predict';
import { buildProfiles, profileRecipe } from './profiles';
import { finishTask, startTask, type Finished, type Search } from './search';

/** Errors are root mean squares, in the measurement's units. */
export interface Row extends ComparisonRow, Candidate {
  meanErrorOfStarts: number;
  heldOutError: number | null;
  heldOutLogLikelihood: number | null;
}

export interface Details {
  comparison: Row[];
  elbow: number | null;
  starts: StartTally;
  lambda: number;
  lambdaErrors: LambdaError[];
  rho: number | null;
  /** Empty if not asked for, or for a fit that was stopped early. Classes are in the result's order. */
  heldOut: HeldOutSubject[];
}

type Outcome = { finished: Finished; starts: StartTally; meanError: number };

const MOST_AUTOMATIC_CLASSES = 8;
const PILOT_LAMBDA = 1;
/** Enough for starts and folds. */
const ROUGH_GAIN = 0.02;
/** In log-likelihood. */
const SAME_START = 2;

async function runSearch(search: Search, ks: number[], context: Context): Promise<Outcome[]> {
  const items = ks.flatMap((k) =>
    indices(k === 1 ? 1 : search.options.starts).map((start) => ({
      key: `${k}/${start}`,
      k,
      start,
    })),
  );
  const pilots = await context.stage('Trying starts', 0, 0.5).map(startTask, search, items);
  const leaders = ks.flatMap((k) => {
    const own = pilots.filter(({ classes }) => classes.length === k);
    const { best, tally } = bestStart(
      own.map((one) => (one.flaw ? null : one)),
      { margin: SAME_START },
    );
    const pilot = best ?? bestStart(own, { margin: SAME_START }).best;
    const errors = own.map(({ error }) => error).filter(Number.isFinite);
    return pilot ? { key: String(k), pilot, starts: tally, meanError: mean(errors) } : [];
  });
  const finished = await context
    .stage('Tuning and cross-validating', 0.5, 1)
    .map(finishTask, search, leaders);
  return leaders
    .map(({ starts, meanError }, at) => ({ finished: finished[at], starts, meanError }))
    .filter((outcome) => Number.isFinite(outcome.finished.objective));
}

function parametersOf(
  { coefficients, variances: { effects }, profile }: JointClass,
  categories: number,
): number {
  const ofOutcome = coefficients.length + (effects.length * (effects.length + 1)) / 2 + 1;
  return (
    ofOutcome +
    2 * profile.means.length +
    profile.precision.links.length +
    profile.chances.length -
    categories
  );
}

function warningsFor(
  { visits }: Input,
  { refit }: Options,
  { finished, starts }: Outcome,
): string[] {
  const { classes } = finished;
  const isThin = classes.some(
    ({ share, coefficients }) => share * visits.times.length < 2 * coefficients.length,
  );
  return [
    ...searchWarnings(finished, starts),
    isThin &&
      'A class has fewer than two visits for each covariate. It can then fit almost anyone put into it, so its members and their probabilities are not to be trusted. Choose fewer covariates or classes.',
    refit &&
      classes.some(({ refitted }) => !refitted) &&
      'Not every class could be refitted; the others keep their penalised estimates.',
  ].filter((warning) => warning !== false);
}

function describe(input: Input, options: Options, base: Omit<Model, 'classes'>, outcome: Outcome) {
  const { visits } = input;
  const { finished, starts, meanError } = outcome;
  const { lambda, lambdaErrors, heldOut, flaw } = finished;
  const subjects = visits.ids.length;
  const classes = inFixedOrder(finished.classes, subjects);
  const position = (label: number) => classes.indexOf(finished.classes[label]);
  const model = { ...base, classes };
  const groups = classify(visits, model);
  const { amounts, categories } = base.profileRecipe;
  const shift =
    unitShift(base.recipe, visits) - subjects * sum(amounts.map(({ scale }) => Math.log(scale)));
  const logLikelihood = finished.logLikelihood + shift;
  const k = classes.length;
  const parameters = k - 1 + sum(classes.map((own) => parametersOf(own, categories.length)));
  const bic = parameters * Math.log(subjects) - 2 * logLikelihood;
  const { scale } = base.recipe.response;
  const row: Row = {
    ...{ k, logLikelihood, parameters, bic, ...classificationQuality(groups) },
    note: flaw ? `stopped with ${flaw}` : '',
    error: scale * finished.error,
    meanErrorOfStarts: scale * meanError,
    heldOutError:
      heldOut &&
      scale *
        Math.sqrt(mean(heldOut.subjects.map(({ last, fromEarlier }) => (last - fromEarlier) ** 2))),
    heldOutLogLikelihood: heldOut && sum(heldOut.logLikelihoods) + shift,
    heldOutByFold: heldOut?.logLikelihoods ?? [],
  };
  const renumbered = (heldOut?.subjects ?? []).map((one) => ({
    ...one,
    byCovariates: position(one.byCovariates),
    byEverything: position(one.byEverything),
  }));
  const fit = {
    ...{ k, converged: finished.converged, logLikelihood, bic, groups, model },
    warnings: [...input.warnings, ...warningsFor(input, options, outcome)],
    features: rankedCovariates({ recipe: base.recipe, classes: classes.map(reportedRegression) }),
    summary: { lambda, startsAtBest: starts.atBest, startsFailed: starts.failed },
  };
  return { row, fit, details: { starts, lambda, lambdaErrors, heldOut: renumbered } };
}

export async function fit(
  input: Input,
  options: Options,
  context: Context,
): Promise<GroupFit<Model, Details>> {
  const { visits } = input;
  const subjects = visits.ids.length;
  const { recipe, design, ordered } = searchDesign(visits, options.degree);
  const base = {
    codings: visits.codings,
    gapRules: input.gapRules,
    recipe,
    profileRecipe: profileRecipe(ordered),
  };
  const rho = rhoFor(options, subjects, base.profileRecipe.amounts.length);
  const ks = numbersOfClasses(options.k, MOST_AUTOMATIC_CLASSES, visits);
  const search: Search = {
    design,
    rho,
    options: { ...options, holdOut: options.holdOut || ks.length > 1 },
    profiles: buildProfiles(ordered, base.profileRecipe),
    ridge: {
      lambda: options.lambda ?? PILOT_LAMBDA,
      free: basisSize(recipe.basis),
      settledGain: ROUGH_GAIN,
    },
    folds: randomPartition(subjects, FOLDS, context.random.fork('folds')),
  };
  const outcomes = await runSearch(search, ks, context);
  if (outcomes.length === 0) return withAlternatives([], 0, options.k);
  const described = outcomes.map((outcome) => describe(input, options, base, outcome));
  const comparison = described.map(({ row }) => row);
  const shared = { comparison, elbow: elbowOf(comparison), rho };
  const fits = described.map((one) => ({ ...one.fit, details: { ...one.details, ...shared } }));
  return withAlternatives(fits, chooseK(comparison), options.k);
}
