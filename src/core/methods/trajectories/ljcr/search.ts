import { defineStarts, type ForK } from '@core/analysis/search/starts';
import { kMeans } from '@core/models/kmeans';
import {
  flatRegression,
  likeliestClasses,
  membershipsOfLabels,
  partitionByCourse,
  randomPartition,
} from '@core/models/wide-mixed/classes';
import { membersBy, RANDOM_TIME_TERMS, withKernelDesign } from '@core/models/wide-mixed/design';
import { rowOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { argMin, dot, indices } from '@core/numeric/vector';
import { holdOut, lambdaErrors, type HeldOut, type LambdaError } from './cross-validation';
import { errorsInClasses } from './forecast';
import { fitMixture, withRefits, type Mixture, type PenalisedCohort } from './mixture';
import type { Options } from './options';

export interface Search extends PenalisedCohort {
  options: Options;
  /** Each subject's fold. */
  folds: number[];
}

export interface Found extends Mixture {
  /** The root mean squared error of the fixed effects of each subject's class, standardised. */
  error: number;
}

export interface Finished extends Found {
  lambda: number;
  /** Empty when the penalty was given. */
  lambdaErrors: LambdaError[];
  heldOut: HeldOut | null;
}

const SHORT_RUN = { maxIterations: 40, relativeTolerance: 3e-5 };
const FINAL_TOLERANCE = 1e-7;
const FINAL_GAIN = 1e-6;

function withError({ design }: PenalisedCohort, mixture: Mixture): Found {
  const errors = errorsInClasses(design, mixture.classes, likeliestClasses(mixture));
  return { ...mixture, error: Math.sqrt(dot(errors, errors) / errors.length) };
}

/** Starts take turns: k-means of the courses, k-means of the covariates, and a random partition. */
function startingLabels(
  { design, profiles }: PenalisedCohort,
  k: number,
  start: number,
  random: Random,
): ArrayLike<number> {
  const kind = start % 3;
  if (kind === 0) return partitionByCourse(design, k, start / 3, random);
  if (kind === 1 && profiles.amounts.columns > 0)
    return kMeans(profiles.amounts, k, random, { starts: 2 }).labels;
  return randomPartition(profiles.amounts.rows, k, random);
}

function begin(search: Search, { k, start }: ForK & { start: number }, random: Random): Found {
  return withKernelDesign(search.design, (design) => {
    const problem = { ...search, design };
    const memberships = membershipsOfLabels(startingLabels(problem, k, start, random), k);
    const regressions = indices(k).map((at) =>
      flatRegression(
        design,
        membersBy(rowOf(memberships, at)),
        RANDOM_TIME_TERMS[search.options.random],
      ),
    );
    return withError(problem, fitMixture(problem, regressions, memberships, SHORT_RUN));
  });
}

/** Tunes the penalty on the best start, runs that to the end, and tries it on held-out subjects. */
function finish(search: Search, pilot: Found): Finished {
  return withKernelDesign(search.design, (design) => {
    const { options, folds, ridge } = search;
    if (pilot.flaw) return { ...pilot, lambda: ridge.lambda, lambdaErrors: [], heldOut: null };
    const isTuned = options.lambda === null && design.terms.columns > ridge.free;
    const tried = isTuned ? lambdaErrors({ ...search, design }, pilot, folds) : [];
    const lambda = isTuned ? tried[argMin(tried.map(({ error }) => error))].lambda : ridge.lambda;
    const rough = { ...search, design, ridge: { ...ridge, lambda } };
    const problem = { ...rough, ridge: { ...rough.ridge, settledGain: FINAL_GAIN } };
    const stopping = { maxIterations: options.iterations, relativeTolerance: FINAL_TOLERANCE };
    const mixture = fitMixture(problem, pilot.classes, pilot.memberships, stopping);
    const heldOut =
      mixture.flaw || !options.holdOut ? null : holdOut(rough, mixture, folds, options.refit);
    const classes = options.refit
      ? withRefits(problem, mixture.classes, mixture.memberships)
      : mixture.classes;
    return {
      ...withError(problem, { ...mixture, classes }),
      lambda,
      lambdaErrors: tried,
      heldOut,
    };
  });
}

export const searchStarts = defineStarts('ljcr', {
  begin,
  finish,
  prefer: ({ flaw }) => flaw === null,
  labels: (found) => likeliestClasses(found),
});
