import type { ClassRegression } from '@core/models/wide-mixed/classes';
import { Covariance, effectDeviation } from '@core/models/wide-mixed/covariance';
import {
  residualsOf,
  weightedDot,
  weightedVisits,
  type Design,
  type Members,
} from '@core/models/wide-mixed/design';
import {
  improveVariances,
  varianceState,
  type VarianceProblem,
} from '@core/models/wide-mixed/variance-step';
import { columnOf } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import { sum } from '@core/numeric/vector';
import { improveCoefficients, scoresOf, selectedTerms } from './fixed-effects';
import type { Options } from './options';
import { penalise, type Penalty } from './penalty';
import { entryOf, tryEntry, tryRemoval } from './random-effects';

export interface SelectionSetting {
  design: Design;
  /** The terms that may have a random effect. */
  candidates: number[];
  options: Options;
}

export interface PenalisedClass extends ClassRegression {
  fixed: Penalty;
  random: Penalty;
  /**
   * The loss gains this over 2σ². With as many random effects as visits, σ² would otherwise fall
   * to 0, and covariates would be selected to fit a few subjects exactly.
   */
  noiseGuard: number;
}

export const MOST_RESHAPINGS = 40;
const STEPS_AFTER_RESHAPING = 5;
/** The guard, as a share of the class's variance about its fixed effects. */
const NOISE_GUARD = 0.01;

function fixedPenaltyOf({ coefficients, fixed }: PenalisedClass): number {
  return sum(
    selectedTerms(coefficients).map(
      (term) => penalise(fixed, term, Math.abs(coefficients[term])).value,
    ),
  );
}

export function totalPenalty(own: PenalisedClass): number {
  const { variances, random } = own;
  const onEffects = variances.effects.map(
    (term, at) => penalise(random, term, effectDeviation(variances, at)).value,
  );
  return fixedPenaltyOf(own) + sum(onEffects) + own.noiseGuard / (2 * variances.residual);
}

function varianceProblem(design: Design, own: PenalisedClass, members: Members): VarianceProblem {
  return {
    residuals: residualsOf(design, own.coefficients, members.subjects),
    members,
    penalty: {
      ridge: own.noiseGuard,
      onDeviation: (term, deviation) => penalise(own.random, term, deviation),
    },
  };
}

/** One pass over the coefficients and the variances. It never raises the loss that it returns. */
export function improveClass(
  { design }: SelectionSetting,
  start: PenalisedClass,
  members: Members,
): { own: PenalisedClass; loss: number } {
  const covariance = new Covariance(design, start.variances, members.subjects);
  const coefficients = improveCoefficients(covariance, start.coefficients, members, start.fixed);
  const own = { ...start, coefficients };
  const problem = varianceProblem(design, own, members);
  const before = varianceState(covariance, problem);
  const state = improveVariances(tryRemoval(before, problem, own.random, 0) ?? before, problem);
  return {
    own: { ...own, variances: state.covariance.variances },
    loss: state.loss + fixedPenaltyOf(own),
  };
}

/** The class with one random effect fewer or more, or null if neither lowers the loss. */
export function reshapeClass(
  { design, candidates }: SelectionSetting,
  own: PenalisedClass,
  members: Members,
): PenalisedClass | null {
  const problem = varianceProblem(design, own, members);
  const state = varianceState(new Covariance(design, own.variances, members.subjects), problem);
  const moved = tryRemoval(state, problem, own.random) ?? tryEntry(state, problem, candidates);
  return moved && { ...own, variances: moved.covariance.variances };
}

/** Fits one class to fixed memberships, with or without trying other sets of random effects. */
export function settleClass(
  problem: SelectionSetting,
  start: PenalisedClass,
  members: Members,
  reshape: boolean,
): PenalisedClass {
  let own = start;
  const step = () => {
    const improved = improveClass(problem, own, members);
    own = improved.own;
    return improved.loss;
  };
  for (let round = 0; round < MOST_RESHAPINGS; round++) {
    iterate(step, { maxIterations: 30, relativeTolerance: 1e-4 });
    const reshaped = reshape && reshapeClass(problem, own, members);
    if (!reshaped) break;
    own = reshaped;
  }
  return own;
}

/** Makes the class's current fit the pilot, in whose standard errors the penalties are counted. */
export function withOwnScales(
  { design, candidates }: SelectionSetting,
  own: PenalisedClass,
  members: Members,
): PenalisedClass {
  const { coefficients, variances } = own;
  const covariance = new Covariance(design, variances, members.subjects);
  const level = columnOf(design.terms, 0);
  const solvedLevel = covariance.solve(level);
  const onLevel = weightedDot(design, members, level, solvedLevel) || 1;
  // The level is free, so what it can explain of a term carries no information.
  const scales = coefficients.map((_, term) => {
    const column = columnOf(design.terms, term);
    const whole = weightedDot(design, members, column, covariance.solve(column));
    const explained =
      term === 0 ? 0 : weightedDot(design, members, column, solvedLevel) ** 2 / onLevel;
    return Math.sqrt(Math.max(1e-12, 1e-6 * whole, whole - explained));
  });
  const fixedPilots = scoresOf(covariance, coefficients, members).map((score, term) =>
    Math.abs(scales[term] * coefficients[term] + score / scales[term]),
  );
  const randomPilots = new Float64Array(scales.length);
  const problem = varianceProblem(design, own, members);
  for (const term of candidates) {
    const effect = variances.effects.indexOf(term);
    const deviation =
      effect < 0
        ? entryOf(covariance, problem, term).deviation
        : effectDeviation(variances, effect);
    randomPilots[term] = scales[term] * deviation;
  }
  const squares = weightedDot(design, members, problem.residuals, problem.residuals);
  return {
    ...own,
    noiseGuard: (NOISE_GUARD * squares) / (weightedVisits(design, members) || 1),
    fixed: { ...own.fixed, scales, pilots: fixedPilots },
    random: { ...own.random, scales, pilots: randomPilots },
  };
}

/**
 * Finds the class's random effects, renewing the standard errors at every step. They shrink as
 * effects enter, and with stale ones the penalty would let in scores of covariates.
 */
export function growClass(
  problem: SelectionSetting,
  start: PenalisedClass,
  members: Members,
): PenalisedClass {
  let own = withOwnScales(problem, start, members);
  for (let round = 0; round < MOST_RESHAPINGS; round++) {
    const reshaped = reshapeClass(problem, own, members);
    if (!reshaped) break;
    own = withOwnScales(problem, reshaped, members);
    for (let step = 0; step < STEPS_AFTER_RESHAPING; step++) {
      own = withOwnScales(problem, improveClass(problem, own, members).own, members);
    }
  }
  return own;
}
