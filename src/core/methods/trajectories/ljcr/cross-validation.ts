import { visitsOf } from '@core/data/visits';
import { chanceBelow, mixtureMean } from '@core/models/normal-mixture';
import { likeliestClasses } from '@core/models/wide-mixed/classes';
import { Covariance } from '@core/models/wide-mixed/covariance';
import { membersBy, residualsOf, weightedDot } from '@core/models/wide-mixed/design';
import { columnOf, mapMatrix, rowOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { dot, indices, offsetsOf } from '@core/numeric/vector';
import { forecastLastVisits, posteriorFromCovariates } from './forecast';
import {
  expectation,
  maximisation,
  reportedRegression,
  withRefits,
  type Cohort,
  type JointClass,
  type Mixture,
  type PenalisedCohort,
} from './mixture';
import { ridgeCoefficients } from './ridge';

export const FOLDS = 10;
/** Strongest first, so that each fit starts from a simpler one. */
const LAMBDAS = [100, 10, 1, 0.1];
const STEPS_IN_FOLD = 3;

export interface LambdaError {
  lambda: number;
  /** The mean squared error of held-out visits, in units of its variance in the pilot fit. */
  error: number;
}

/** What a model that never saw this subject makes of them. Values are standardised. */
export interface HeldOutSubject {
  last: number;
  /** The last visit as predicted from covariates alone, and with the earlier measurements too. */
  fromCovariates: number;
  fromEarlier: number;
  isCovered: boolean;
  /** Classes from 0. */
  byCovariates: number;
  byEverything: number;
}

export interface HeldOut {
  /** One for each fold. */
  logLikelihoods: number[];
  subjects: HeldOutSubject[];
}

function masked(memberships: Matrix, keeps: (subject: number) => boolean): Matrix {
  return mapMatrix(memberships, (weight, at) => (keeps(at % memberships.columns) ? weight : 0));
}

/** Subjects keep the pilot's memberships, and classes its variances. `folds` has each subject's fold. */
export function lambdaErrors(
  { design, ridge }: PenalisedCohort,
  pilot: Mixture,
  folds: number[],
): LambdaError[] {
  const totals = LAMBDAS.map(() => 0);
  for (const fold of indices(FOLDS)) {
    const training = masked(pilot.memberships, (subject) => folds[subject] !== fold);
    const testing = masked(pilot.memberships, (subject) => folds[subject] === fold);
    pilot.classes.forEach(({ variances }, at) => {
      const [inside, outside] = [training, testing].map((weights) => membersBy(rowOf(weights, at)));
      const [fitting, judging] = [inside, outside].map(
        ({ subjects }) => new Covariance(design, variances, subjects),
      );
      let coefficients: Float64Array = new Float64Array(design.terms.columns);
      LAMBDAS.forEach((lambda, step) => {
        coefficients = ridgeCoefficients(fitting, inside, coefficients, { ...ridge, lambda });
        const residuals = residualsOf(design, coefficients, outside.subjects);
        totals[step] += weightedDot(design, outside, residuals, judging.solve(residuals));
      });
    });
  }
  return LAMBDAS.map((lambda, step) => ({ lambda, error: totals[step] / design.response.length }));
}

/** A few EM steps from the other subjects' memberships, with every coefficient forgotten. */
function fitWithout(
  problem: PenalisedCohort,
  whole: Mixture,
  isKept: (subject: number) => boolean,
  refit: boolean,
) {
  let classes: JointClass[] = whole.classes.map((own) => ({
    ...own,
    coefficients: own.coefficients.map(() => 0),
  }));
  let memberships = whole.memberships;
  for (let step = 0; step < STEPS_IN_FOLD; step++) {
    classes = maximisation(problem, classes, masked(memberships, isKept));
    memberships = expectation(problem, classes).memberships;
  }
  return refit ? withRefits(problem, classes, masked(memberships, isKept)) : classes;
}

export function holdOut(
  problem: PenalisedCohort,
  whole: Mixture,
  folds: number[],
  refit: boolean,
): HeldOut {
  const subjects = new Array<HeldOutSubject>(folds.length);
  const logLikelihoods = indices(FOLDS).map((fold) => {
    const classes = fitWithout(problem, whole, (subject) => folds[subject] !== fold, refit);
    const unseen = indices(folds.length).filter((subject) => folds[subject] === fold);
    const cohort = selectCohort(problem, unseen);
    const { design } = cohort;
    const full = expectation(cohort, classes);
    const early = posteriorFromCovariates(cohort, classes);
    const [byEverything, byCovariates] = [full, early].map(likeliestClasses);
    forecastLastVisits(cohort, classes).forEach((forecast, at) => {
      const visit = design.offsets[at + 1] - 1;
      const last = design.response[visit];
      const means = classes.map((own) =>
        dot(rowOf(design.terms, visit), reportedRegression(own).coefficients),
      );
      subjects[unseen[at]] = {
        last,
        fromCovariates: dot(columnOf(early.memberships, at), means),
        fromEarlier: mixtureMean(forecast),
        isCovered: Math.abs(chanceBelow(forecast, last) - 0.5) <= 0.475,
        byCovariates: byCovariates[at],
        byEverything: byEverything[at],
      };
    });
    return full.logLikelihood;
  });
  return { logLikelihoods, subjects };
}

function selectCohort({ design, profiles }: Cohort, subjects: number[]): Cohort {
  const courses = subjects.map((subject) => visitsOf(design, subject));
  const visits = courses.flat();
  return {
    design: {
      offsets: offsetsOf(courses),
      response: Float64Array.from(visits, (visit) => design.response[visit]),
      terms: selectRows(design.terms, visits),
    },
    profiles: {
      amounts: selectRows(profiles.amounts, subjects),
      levels: selectRows(profiles.levels, subjects),
    },
  };
}
