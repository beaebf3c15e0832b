import { elbowOf } from '@core/analysis/search/elbow';
import { rankedCovariates } from '@core/families/trajectories/covariate-class-sections';
import {
  numbersOfClasses,
  searchDesign,
  unitShift,
} from '@core/families/trajectories/covariate-classes';
import { chooseFit, type Searched } from '@core/analysis/search/choice';
import { bicOf } from '@core/analysis/search/description';
import { startsForEachK } from '@core/analysis/search/starts';
import type { GroupFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { classFigures, FOR_CLASSES } from '@core/families/trajectories/class-search';
import { basisSize } from '@core/models/splines';
import { inFixedOrder, randomPartition } from '@core/models/wide-mixed/classes';
import { mean, sum } from '@core/numeric/vector';
import { FOLDS, type HeldOutSubject, type LambdaError } from './cross-validation';
import { chooseK } from './elbow';
import { rhoFor, type Input } from './input';
import { reportedRegression, type JointClass } from './mixture';
import type { Options } from './options';
import { classify, type Model } from './predict';
import { buildProfiles, profileRecipe } from './profiles';
import { searchStarts, type Finished, type Search } from './search';

/** Root mean squares, in the measurement's units. */
export interface Errors {
  k: number;
  error: number;
  heldOutError: number | null;
}

export interface Details {
  errors: Errors[];
  elbow: number | null;
  lambda: number;
  lambdaErrors: LambdaError[];
  rho: number | null;
  /** Empty if not asked for, or for a fit that was stopped early. Classes are in the result's order. */
  heldOut: HeldOutSubject[];
}

export type JointFit = Searched<GroupFit<Model, Details>>;

const MOST_AUTOMATIC_CLASSES = 8;
const PILOT_LAMBDA = 1;
/** Enough for starts and folds. */
const ROUGH_GAIN = 0.02;

const BY_HELD_OUT = {
  name: 'Held-out log-likelihood',
  better: 'higher',
  note: 'The likelihood covers the covariates as well as the measurement, so it cannot be compared with another method’s. The BIC counts each penalised coefficient in full, and plays no part in the choice.',
} as const;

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

function warningsFor({ visits }: Input, { refit }: Options, { classes }: Finished): string[] {
  const isThin = classes.some(
    ({ share, coefficients }) => share * visits.times.length < 2 * coefficients.length,
  );
  return [
    isThin &&
      'A class has fewer than two visits for each covariate. It can then fit almost anyone put into it, so its members and their probabilities are not to be trusted. Choose fewer covariates or classes.',
    refit &&
      classes.some(({ refitted }) => !refitted) &&
      'Not every class could be refitted; the others keep their penalised estimates.',
  ].filter((warning) => warning !== false);
}

function describe(
  input: Input,
  options: Options,
  base: Omit<Model, 'classes'>,
  finished: Finished,
) {
  const { visits } = input;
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
  const bic = bicOf(logLikelihood, parameters, subjects);
  const { scale } = base.recipe.response;
  const misses = heldOut?.subjects.map(({ last, fromEarlier }) => (last - fromEarlier) ** 2);
  const heldOutError = misses ? scale * Math.sqrt(mean(misses)) : null;
  const error = scale * finished.error;
  const { converged } = finished;
  const trial = {
    ...{ k, converged, logLikelihood, parameterCount: parameters, error, heldOutError },
    ...classFigures(groups, {
      BIC: bic,
      'Error in fitted data': error,
      'Held-out error': heldOutError,
    }),
    ...(flaw && { flaw: `was stopped with ${flaw}` }),
    score: heldOut ? sum(heldOut.logLikelihoods) + shift : -Infinity,
    heldOutByFold: heldOut?.logLikelihoods ?? [],
  };
  const renumbered = (heldOut?.subjects ?? []).map((one) => ({
    ...one,
    byCovariates: position(one.byCovariates),
    byEverything: position(one.byEverything),
  }));
  const fit = {
    ...{ k, converged, logLikelihood, bic, groups, model },
    warnings: [...input.warnings, ...warningsFor(input, options, finished)],
    features: rankedCovariates({ recipe: base.recipe, classes: classes.map(reportedRegression) }),
    summary: { lambda },
  };
  return { ...trial, fit, details: { lambda, lambdaErrors, heldOut: renumbered } };
}

export async function fit(input: Input, options: Options, context: Context): Promise<JointFit> {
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
  const winners = await searchStarts(search, startsForEachK(ks, options.starts), context);
  const trials = winners.flatMap(({ best, tally }) =>
    best ? { ...describe(input, options, base, best), starts: tally } : [],
  );
  const errors = trials.map(({ k, error, heldOutError }) => ({ k, error, heldOutError }));
  const rule = {
    name: 'the fewest within two standard errors of the best, up to the elbow of the error curve',
    pick: (eligible: typeof trials) =>
      eligible.filter(({ k }) => k === chooseK(eligible, trials))[0],
  };
  const plan = { ...FOR_CLASSES, criterion: BY_HELD_OUT, counts: ks, asked: options.k, rule };
  return chooseFit(plan, { trials, counts: ks }, ({ fit, details }) => ({
    ...fit,
    details: { ...details, errors, elbow: elbowOf(errors), rho },
  }));
}
