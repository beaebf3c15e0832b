import { defineStarts, type Attempt, type ForK } from '@core/analysis/search/starts';
import {
  flatRegression,
  likeliestClasses,
  membershipsOfLabels,
  partitionByCourse,
  randomPartition,
} from '@core/models/wide-mixed/classes';
import { logDensitiesOf, type Regression } from '@core/models/wide-mixed/covariance';
import { withKernelDesign, type Members } from '@core/models/wide-mixed/design';
import type { Stopping } from '@core/numeric/optimise/stopping';
import type { Random } from '@core/numeric/random';
import { logChoose } from '@core/numeric/special';
import { dot, logSpace, mean, sum } from '@core/numeric/vector';
import { selectedTerms } from './fixed-effects';
import { fitMixture, membersIn, type Mixture } from './mixture';
import {
  growClass,
  settleClass,
  withOwnScales,
  type PenalisedClass,
  type SelectionSetting,
} from './one-class';

type Part = 'fixed' | 'random';

/** A class's criterion along one penalty, with the other held. */
export type Path = { lambda: number; criterion: number }[];

export interface Scored extends Mixture {
  criterion: number;
  parameters: number;
  /** For each class; empty where the analyst fixed the penalty. */
  paths: Record<Part, Path>[];
}

const GRIDS = { fixed: logSpace(1.2, 8, 10), random: logSpace(0.8, 4, 5) };
const PILOT_RANDOM_LAMBDA = 1.8;
/** A path is left once a changed selection has made the criterion this much worse. */
const GIVE_UP = 12;
const EXTENDED_WEIGHT = 0.5;
const ROUGH = { maxIterations: 40, relativeTolerance: 2e-4 };
const FINAL_TOLERANCE = 1e-7;
const TIME_TERM = 1;

function parametersOf({ coefficients, variances: { effects } }: Regression): number {
  return selectedTerms(coefficients).length + (effects.length * (effects.length + 1)) / 2 + 1;
}

function costPerParameter({ design: { terms }, options }: SelectionSetting): number {
  const stricter = options.criterion === 'bicc' ? Math.log(Math.log(terms.columns)) : 1;
  return Math.log(terms.rows) * Math.max(1, stricter);
}

function costOf(problem: SelectionSetting, own: Regression): number {
  const cost = parametersOf(own) * costPerParameter(problem);
  if (problem.options.criterion !== 'ebic') return cost;
  const selections = logChoose(
    own.coefficients.length - 1,
    selectedTerms(own.coefficients).length - 1,
  );
  return cost + 2 * EXTENDED_WEIGHT * selections;
}

/** The paper's criterion uses the complete-data log-likelihood, which charges for unclear classes. */
function scored(problem: SelectionSetting, mixture: Mixture, paths: Scored['paths'] = []): Scored {
  const { classes, memberships, logLikelihood } = mixture;
  const complete = memberships.values.reduce(
    (total, p) => (p > 0 ? total + p * Math.log(p) : total),
    logLikelihood,
  );
  const shares = classes.length - 1;
  const cost = shares * costPerParameter(problem) + sum(classes.map((own) => costOf(problem, own)));
  return {
    ...mixture,
    criterion: cost - 2 * complete,
    parameters: shares + sum(classes.map(parametersOf)),
    paths,
  };
}

/** Sound fits come before flawed ones. */
function startingClass(problem: SelectionSetting, members: Members): PenalisedClass {
  const { design, candidates, options } = problem;
  const effects = candidates.filter((term) => term === 0 || options.randomLambda === 0);
  const unset = { kind: 'scad' as const, scales: new Float64Array(), pilots: new Float64Array() };
  // About the largest score that pure noise reaches among this many covariates.
  const noiseCeiling = Math.max(2, Math.sqrt(2 * Math.log(design.terms.columns)));
  const flat = {
    ...flatRegression(design, members, effects),
    share: mean(members.weights),
    noiseGuard: 0,
    fixed: { ...unset, lambda: Math.min(options.lambda ?? Infinity, 0.8 * noiseCeiling) },
    random: { ...unset, lambda: options.randomLambda ?? PILOT_RANDOM_LAMBDA },
  };
  const settled = settleClass(problem, withOwnScales(problem, flat, members), members, false);
  const fixed = { ...settled.fixed, lambda: options.lambda ?? noiseCeiling };
  return withOwnScales(problem, { ...settled, fixed }, members);
}

function pilotFit(problem: SelectionSetting, k: number, start: number, random: Random): Scored {
  const { design } = problem;
  const labels =
    start % 2 === 0 && start > 0
      ? randomPartition(design.offsets.length - 1, k, random)
      : partitionByCourse(design, k, Math.ceil(start / 2), random);
  const partition = { memberships: membershipsOfLabels(labels, k) };
  const classes = Array.from({ length: k }, (_, at) =>
    startingClass(problem, membersIn(partition, at)),
  );
  // Trying the covariates' random effects is slow, so it waits for the best start.
  const candidates = problem.candidates.filter((term) => term <= TIME_TERM);
  return scored(
    problem,
    rescaledFit({ ...problem, candidates }, fitMixture({ ...problem, candidates }, classes, ROUGH)),
  );
}

function rescaledFit(problem: SelectionSetting, pilot: Mixture): Mixture {
  if (pilot.flaw) return pilot;
  const rescaled = pilot.classes.map((own, at) => growClass(problem, own, membersIn(pilot, at)));
  return fitMixture(problem, rescaled, ROUGH);
}

/** Walks down one penalty's grid from the class's current value, then up from the best point. */
function walkGrid(problem: SelectionSetting, start: PenalisedClass, members: Members, part: Part) {
  const refit = (from: PenalisedClass, lambda: number) => {
    const own = settleClass(
      problem,
      { ...from, [part]: { ...from[part], lambda } },
      members,
      part === 'random',
    );
    const fitted = dot(logDensitiesOf(problem.design, own, members.subjects), members.weights);
    return { own, lambda, criterion: costOf(problem, own) - 2 * fitted };
  };
  let best = refit(start, start[part].lambda);
  const points = new Map([[best.lambda, best]]);
  const walk = (lambdas: number[]) => {
    let latest = best;
    for (const lambda of lambdas) {
      latest = refit(latest.own, lambda);
      points.set(lambda, latest);
      // Near ties go to the stronger penalty.
      if (latest.criterion < best.criterion + (lambda > best.lambda ? 0.05 : -0.05)) best = latest;
      if (!(latest.criterion < best.criterion + GIVE_UP)) break;
    }
  };
  walk(GRIDS[part].filter((lambda) => lambda < best.lambda).reverse());
  walk(GRIDS[part].filter((lambda) => lambda > best.lambda));
  const path = [...points.values()]
    .map(({ lambda, criterion }) => ({ lambda, criterion: criterion - best.criterion }))
    .filter(({ criterion }) => Number.isFinite(criterion))
    .sort((first, second) => first.lambda - second.lambda);
  return { own: best.own, path };
}

/** Given the memberships the criterion is a sum over classes, so each is tuned on its own. */
function tuneClass(problem: SelectionSetting, pilot: PenalisedClass, members: Members) {
  const { options, candidates } = problem;
  let own = withOwnScales(problem, pilot, members);
  own.fixed.kind = options.penalty;
  own.random.kind = options.randomPenalty;
  const paths: Record<Part, Path> = { fixed: [], random: [] };
  const parts: Part[] = [];
  if (options.randomLambda === null && candidates.some((term) => term > 0)) parts.push('random');
  if (options.lambda === null) parts.push('fixed');
  for (const part of parts) {
    const walked = walkGrid(problem, own, members, part);
    own = walked.own;
    paths[part] = walked.path;
  }
  return { own, paths };
}

/**
 * A covariate on the edge of entering can creep in once the memberships move. Its class then tries
 * the next stronger penalty, which is kept if the criterion prefers it.
 */
function withoutStragglers(
  problem: SelectionSetting,
  tuned: PenalisedClass[],
  fitted: Scored,
  stopping: Stopping,
): Scored {
  if (fitted.flaw || problem.options.lambda !== null) return fitted;
  const stricter = fitted.classes.map((own, at) => {
    const hasGrown = selectedTerms(own.coefficients).some(
      (term) => term > 0 && tuned[at].coefficients[term] === 0,
    );
    const lambda = hasGrown && GRIDS.fixed.find((value) => value > own.fixed.lambda);
    return lambda ? { ...own, fixed: { ...own.fixed, lambda } } : own;
  });
  if (stricter.every((own, at) => own === fitted.classes[at])) return fitted;
  const trial = scored(problem, fitMixture(problem, stricter, stopping), fitted.paths);
  const isBetter = (+!trial.flaw - +!fitted.flaw || fitted.criterion - trial.criterion) > 0;
  return isBetter ? withoutStragglers(problem, tuned, trial, stopping) : fitted;
}

function tunedFit(problem: SelectionSetting, pilot: Mixture, stopping: Stopping): Scored {
  if (pilot.flaw) return scored(problem, pilot);
  const tuned = pilot.classes.map((own, at) => tuneClass(problem, own, membersIn(pilot, at)));
  const classes = tuned.map(({ own }) => own);
  const fitted = scored(
    problem,
    fitMixture(problem, classes, stopping),
    tuned.map(({ paths }) => paths),
  );
  return withoutStragglers(problem, classes, fitted, stopping);
}

type Attempted = Attempt & { mixture: Scored };

const attemptOf = (mixture: Scored): Attempted => ({ objective: -mixture.criterion, mixture });

/** Finishing tunes, refits, and does both again from the new memberships and standard errors. */
export const searchStarts = defineStarts('penalized-mixed-mixture', {
  begin: (problem: SelectionSetting, { k, start }: ForK & { start: number }, random) =>
    withKernelDesign(problem.design, (design) =>
      attemptOf(pilotFit({ ...problem, design }, k, start, random)),
    ),
  finish: (problem, { mixture: pilot }) =>
    withKernelDesign(problem.design, (design) => {
      const onKernels = { ...problem, design };
      const first = tunedFit(onKernels, rescaledFit(onKernels, pilot), ROUGH);
      const stopping = {
        maxIterations: problem.options.iterations,
        relativeTolerance: FINAL_TOLERANCE,
      };
      return attemptOf(tunedFit(onKernels, first, stopping));
    }),
  prefer: ({ mixture }: Attempted) => mixture.flaw === null,
  labels: ({ mixture }: Attempted) => likeliestClasses(mixture),
});
