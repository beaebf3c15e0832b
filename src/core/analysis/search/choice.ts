// The one choice of K: which values are tried, which may be chosen, and what the analyst is told.
import { InputError } from '../../data/errors';
import { counted, listed } from '../../data/text';
import type { Random } from '../../numeric/random';
import { valuesOfK } from '../common-options';
import { defineTask, type Context, type TaskItem } from '../tasks';
import {
  type Criterion,
  type Noun,
  type SearchDescription,
  type Trial,
  keptBy,
} from './description';
import { choiceWarnings, trialWarnings, type Edge } from './warnings';

export interface SearchPlan<Found extends Trial = Trial> extends Edge {
  noun: Noun;
  /** What a group is made of. The default is "sample". */
  member?: string;
  criterion: Criterion;
  /** The values of K to try, ascending. */
  counts: number[];
  /** The analyst's range, if any. Its values that cannot be tried are reported as not fitted. */
  asked?: [number, number] | null;
  /** An automatic search ends after this many values of K that are no better than the best. */
  patience?: number;
  /** A fit with a smaller group is passed over. One with an empty group always is. */
  fewestMembers?: number;
  /** Passes over fits that did not converge, where their scores mean little. */
  needsConvergence?: boolean;
  /** Reads K from the eligible trials otherwise than as the best score, such as by an elbow. */
  rule?: { name: string; pick(eligible: Found[]): Found };
  /** What to try, besides a lower K, when a value gives no fit. */
  remedy?: string;
}

function flawOf(
  { k, sizes, converged, flaw }: Trial,
  plan: Omit<SearchPlan, 'rule'>,
): string | undefined {
  const { noun, member = 'sample', fewestMembers = 1 } = plan;
  const smallest = sizes && k > 1 ? Math.min(...sizes) : Infinity;
  if (flaw) return flaw;
  if (smallest === 0) return `has an empty ${noun[0]}`;
  if (smallest < fewestMembers)
    return `has a tiny ${noun[0]} (fewer than ${counted(fewestMembers, member)})`;
  return plan.needsConvergence && !converged ? 'did not converge' : undefined;
}

function noFit({ noun, counts, asked, remedy }: Omit<SearchPlan, 'rule'>): InputError {
  const many = listed((asked ? valuesOfK(asked, asked) : counts).map(String));
  const message = `These data gave no usable fit with ${many || 'any'} ${noun[1]}. Ask for fewer ${noun[1]}${remedy ? `, or ${remedy}` : ''}.`;
  return new InputError('no-fit', message, { option: 'k' });
}

/** The trial that the plan chooses. A flawed one is chosen only when all are. */
export function bestTrial<Found extends Trial>(plan: SearchPlan<Found>, trials: Found[]): Found {
  if (trials.length === 0) throw noFit(plan);
  const sound = trials.filter((trial) => !flawOf(trial, plan));
  const eligible = sound.length > 0 ? sound : trials;
  if (plan.rule) return plan.rule.pick(eligible);
  const sign = plan.criterion.better === 'lower' ? 1 : -1;
  const loss = ({ score }: Trial) => (Number.isNaN(score) ? Infinity : sign * score);
  return eligible.reduce((best, trial) => (loss(trial) < loss(best) ? trial : best));
}

/** The results of a search, before the choice. */
export interface Tried<Found> {
  trials: Found[];
  /** The values of K that were attempted, whether or not they gave a fit. */
  counts: number[];
}

/** Fits several values of K at once, giving null where it fails. `fewer` is what came before. */
export type Solver<Found> = (
  counts: number[],
  context: Context,
  fewer: Found[],
) => Promise<(Found | null)[]>;

/** A solver's tasks, one for each K. Call at the top level of a module. */
export function defineSolver<Shared, Found>(
  name: string,
  solve: (shared: Shared, k: number, random: Random, context: Context) => Found | null,
): (shared: Shared, counts: number[], context: Context) => Promise<(Found | null)[]> {
  const task = defineTask(name, (shared: Shared, { k }: TaskItem & { k: number }, context) =>
    solve(shared, k, context.random, context),
  );
  return (shared, counts, context) =>
    context.map(
      task,
      shared,
      counts.map((k) => ({ key: `${k}`, k })),
    );
}

/** A range that the analyst asked for is tried whole. */
function patienceOf({ asked, patience = Infinity }: Omit<SearchPlan, 'rule'>): number {
  return asked ? Infinity : patience;
}

/** How many of the plan's values of K its patience allows, given the trials so far. */
function reachOf<Found extends Trial>(plan: SearchPlan<Found>, trials: Found[]): number {
  const patience = patienceOf(plan);
  const best = trials.length > 0 ? plan.counts.indexOf(bestTrial(plan, trials).k) : 0;
  return Math.min(plan.counts.length, best + 1 + patience);
}

/** Tries the values of K in turn, in this process: for a search that is already inside a task. */
export function runEachK<Found extends Trial>(
  plan: SearchPlan<Found>,
  solve: (k: number) => Found | null,
): Tried<Found> {
  const tried: Tried<Found> = { trials: [], counts: [] };
  while (tried.counts.length < reachOf(plan, tried.trials)) {
    const k = plan.counts[tried.counts.length];
    const trial = solve(k);
    tried.counts.push(k);
    if (trial) tried.trials.push(trial);
  }
  return tried;
}

/**
 * Tries the plan's values of K, as many at a time as its patience allows. `inTurn` is for a solver
 * that builds on the fits with fewer groups.
 */
export async function tryEachK<Found extends Trial>(
  plan: SearchPlan<Found>,
  solve: Solver<Found>,
  context: Context,
  pace: 'together' | 'inTurn' = 'together',
): Promise<Tried<Found>> {
  const { counts, noun } = plan;
  const trials: Found[] = [];
  let done = 0;
  // The work grows with K, roughly in proportion.
  const share = (count: number) => (count / counts.length) ** 2;
  const patience = patienceOf(plan);
  while (done < reachOf(plan, trials)) {
    // A whole wave even where one more K might settle it, as a lone task leaves the other cores idle.
    const wave = counts.slice(done, pace === 'inTurn' ? done + 1 : Math.max(done, 1) + patience);
    // The label names the random stream, so rewording it changes saved recipes' results.
    const label = `Fitting ${pace === 'inTurn' ? '' : 'up to '}${counted(wave[wave.length - 1], ...noun)}`;
    const stage = context.stage(label, share(done), share(done + wave.length));
    trials.push(...(await solve(wave, stage, trials)).filter((trial) => trial !== null));
    done += wave.length;
  }
  return { trials, counts: counts.slice(0, done) };
}

export function describeSearch<Found extends Trial>(
  plan: SearchPlan<Found>,
  { trials, counts }: Tried<Found>,
): SearchDescription {
  const { noun, criterion, asked, rule } = plan;
  const wanted = asked ? valuesOfK(asked, asked) : counts;
  const failed = wanted.filter((k) => !trials.some((trial) => trial.k === k));
  const worst = criterion.better === 'lower' ? Infinity : -Infinity;
  const rows = trials.map((trial): Trial => {
    const { k, score, converged, sizes, starts, logLikelihood, parameterCount, figures } = trial;
    const flaw = flawOf(trial, plan);
    return {
      ...{ k, score: Number.isNaN(score) ? worst : score, converged },
      ...(keptBy(trial) < k && { kept: trial.kept }),
      ...(sizes && { sizes }),
      ...(starts && { starts }),
      ...(logLikelihood !== undefined && { logLikelihood }),
      ...(parameterCount !== undefined && { parameterCount }),
      ...(figures && { figures }),
      ...(flaw && { flaw }),
    };
  });
  const chosen = bestTrial(plan, trials).k;
  return { noun, criterion, ...(rule && { rule: rule.name }), trials: rows, failed, chosen };
}

interface Warned {
  warnings: string[];
  summary?: Record<string, number | string | boolean>;
}

export type Searched<One> = One & { search: SearchDescription };

/**
 * The chosen fit, with the others as its alternatives. Each gets the search's description, its
 * warnings and its tally of starts, so `toFit` adds only what is the method's own.
 */
export function chooseFit<Found extends Trial, One extends Warned>(
  plan: SearchPlan<Found>,
  tried: Tried<Found>,
  toFit: (trial: Found, search: SearchDescription) => One,
): Searched<One> & { alternatives: Searched<One>[] } {
  const search = describeSearch(plan, tried);
  const fits = tried.trials.map((trial) => {
    const fit = toFit(trial, search);
    const { starts } = trial;
    const warnings = [
      ...trialWarnings(trial, plan),
      ...fit.warnings,
      ...(trial.k === search.chosen ? choiceWarnings(search, plan) : []),
    ];
    const tally = starts && {
      starts: starts.tried,
      startsAtBest: starts.atBest,
      startsFailed: starts.failed,
    };
    return { ...fit, warnings, summary: { ...tally, ...fit.summary }, search };
  });
  const chosen = search.trials.findIndex(({ k }) => k === search.chosen);
  // A fit that shed groups repeats a smaller one.
  const isOther = (trial: Trial) =>
    keptBy(trial) === trial.k && trial.k !== keptBy(search.trials[chosen]);
  return { ...fits[chosen], alternatives: fits.filter((_, at) => isOther(search.trials[at])) };
}

/** `chooseFit` for trials that are already at hand. Only an asked K that is lacking has failed. */
export function chooseAmong<Found extends Trial, One extends Warned>(
  plan: Omit<SearchPlan<Found>, 'counts'>,
  trials: Found[],
  toFit: (trial: Found, search: SearchDescription) => One,
): Searched<One> & { alternatives: Searched<One>[] } {
  const counts = trials.map(({ k }) => k);
  return chooseFit({ ...plan, counts }, { trials, counts }, toFit);
}
