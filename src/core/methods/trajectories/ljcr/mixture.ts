import { posteriorOf, type ClassRegression, type Posterior } from '@core/models/wide-mixed/classes';
import { fitsExactly, logDensitiesOf, type Regression } from '@core/models/wide-mixed/covariance';
import {
  everySubject,
  membersBy,
  weightedVisits,
  type Design,
} from '@core/models/wide-mixed/design';
import { columnOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { argMax, indices, sum } from '@core/numeric/vector';
import {
  fitProfileModel,
  profileLogDensities,
  profilePenalty,
  type ProfileModel,
} from './profile-model';
import type { Profiles } from './profiles';
import { improveRegression, ridgeSquares, type Ridge } from './ridge';

export interface Cohort {
  design: Design;
  profiles: Profiles;
}

export interface PenalisedCohort extends Cohort {
  ridge: Ridge;
  /** The graphical lasso's penalty; null for a diagonal covariance. */
  rho: number | null;
}

export interface JointClass extends ClassRegression {
  profile: ProfileModel;
  /** The ordinary mixed model of the class's members. It predicts, but never assigns. */
  refitted?: Regression;
}

export interface Mixture extends Posterior {
  classes: JointClass[];
  /** The penalised log-likelihood, and its value after each step. */
  objective: number;
  trace: number[];
  converged: boolean;
  /** Why EM was stopped early. */
  flaw: 'a very small class' | 'a class without noise' | null;
}

const FEWEST_MEMBERS = 3;
const VISITS_PER_REFITTED_TERM = 2;

export const reportedRegression = (own: JointClass): Regression => own.refitted ?? own;

export function expectation({ design, profiles }: Cohort, classes: JointClass[]): Posterior {
  const everyone = everySubject(design);
  const densities = classes.map((own) => {
    const ofProfiles = profileLogDensities(profiles, own.profile);
    return logDensitiesOf(design, own, everyone).map(
      (density, subject) => density + ofProfiles[subject],
    );
  });
  return posteriorOf(classes, densities);
}

/** `memberships` is classes × subjects; a subject whose column is all zeros plays no part. */
export function maximisation(
  problem: PenalisedCohort,
  regressions: Regression[],
  memberships: Matrix,
): JointClass[] {
  const total = sum(memberships.values);
  return regressions.map((start, at) => {
    const members = membersBy(rowOf(memberships, at));
    const { coefficients, variances } = improveRegression(
      problem.design,
      start,
      members,
      problem.ridge,
    );
    const profile = fitProfileModel(problem.profiles, members, problem.rho);
    return { share: sum(members.weights) / total, coefficients, variances, profile };
  });
}

function penaltyOf(
  { profiles, ridge, rho }: PenalisedCohort,
  { coefficients, variances, profile }: JointClass,
): number {
  return (
    ridgeSquares(coefficients, ridge) / (2 * variances.residual) +
    profilePenalty(profiles, profile, rho)
  );
}

function flawOf(
  design: Design,
  classes: JointClass[],
  { memberships }: Posterior,
): Mixture['flaw'] {
  const { rows: k, columns: subjects } = memberships;
  const weights = classes.map((_, at) => rowOf(memberships, at));
  const fewest = Math.min(...weights.map((own) => own.filter((weight) => weight > 1 / k).length));
  if (k > 1 && (fewest <= subjects / (10 * k) || fewest < FEWEST_MEMBERS))
    return 'a very small class';
  const exact = classes.some((own, at) =>
    fitsExactly(design, own.variances, membersBy(weights[at])),
  );
  return exact ? 'a class without noise' : null;
}

/** EM, beginning with an M-step from these memberships. */
export function fitMixture(
  problem: PenalisedCohort,
  start: Regression[],
  memberships: Matrix,
  stopping: Stopping,
): Mixture {
  let classes: JointClass[] = [];
  let posterior = { memberships, logLikelihood: -Infinity };
  let flaw: Mixture['flaw'] = null;
  const trace: number[] = [];
  const { converged } = iterate((iteration) => {
    classes = maximisation(problem, iteration === 0 ? start : classes, posterior.memberships);
    posterior = expectation(problem, classes);
    trace.push(posterior.logLikelihood - sum(classes.map((own) => penaltyOf(problem, own))));
    flaw = flawOf(problem.design, classes, posterior);
    return flaw ? NaN : trace[iteration];
  }, stopping);
  return { ...posterior, classes, objective: trace[trace.length - 1], trace, converged, flaw };
}

/** Adds the unpenalised fit to each class whose members have enough visits for one. */
export function withRefits(
  { design, ridge }: PenalisedCohort,
  classes: JointClass[],
  memberships: Matrix,
): JointClass[] {
  const labels = indices(memberships.columns).map((subject) => {
    const weights = columnOf(memberships, subject);
    return sum(weights) > 0 ? argMax(weights) : -1;
  });
  return classes.map((own, at) => {
    const members = membersBy(Float64Array.from(labels, (label) => Number(label === at)));
    if (weightedVisits(design, members) < VISITS_PER_REFITTED_TERM * design.terms.columns)
      return own;
    let refitted: Regression = own;
    const step = () => {
      const { loss, ...improved } = improveRegression(design, refitted, members, {
        ...ridge,
        lambda: 0,
      });
      refitted = improved;
      return loss;
    };
    iterate(step, { maxIterations: 100, relativeTolerance: 1e-8 });
    return { ...own, refitted };
  });
}
