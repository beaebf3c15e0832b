import {
  bestTrial,
  defineSolver,
  describeSearch,
  runEachK,
  type SearchPlan,
} from '@core/analysis/search/choice';
import { bicOf, BY_BIC, type Noun, type Trial } from '@core/analysis/search/description';
import { runStarts } from '@core/analysis/search/starts';
import { choiceWarnings } from '@core/analysis/search/warnings';
import { labelCounts } from '@core/numeric/labels';
import { largestColumns, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import type { BlockData } from './cells';
import { suitsProducts } from './cells-by-products';
import {
  climb,
  ridgePenalty,
  stateFrom,
  withCells,
  type CellsAt,
  type Climbed,
  type State,
} from './em';
import type { Options } from './options';
import { parameterCount } from './problem';
import { startingMemberships, type Sketch } from './start';

export interface Search {
  problem: BlockData;
  sketch: Sketch;
  options: Options;
  ls: number[];
  /** What the objective lacks of the log-likelihood, whatever the groups. */
  constant: number;
  knownCells: number;
}

export interface GridPoint {
  k: number;
  l: number;
  bic: number;
  /** No group is without members. */
  full: boolean;
}

interface Scored extends GridPoint {
  state: Climbed;
  /** The lower bound on the log-likelihood. */
  objective: number;
}

/** The best fit with one number of sample groups, and what it was compared with. */
export interface Found extends Scored, Trial {
  grid: GridPoint[];
  /** About the choice of the number of feature groups. */
  warnings: string[];
}

const TOLERANCE = { comparing: 1e-6, final: 1e-10 };
const SHORT_RUN = { byProducts: 3, oneByOne: 1 };
/** An automatic search stops when this many larger numbers in a row have not lowered BIC. */
const PATIENCE = 2;

export function planFor(
  side: 'sample' | 'feature',
  counts: number[],
  isAsked: boolean,
): Omit<SearchPlan, 'rule'> {
  const noun: Noun = [`${side} group`, `${side} groups`];
  const atLimit =
    'BIC keeps falling when the data vary gradually, so do not take that number for a finding.';
  return { noun, criterion: BY_BIC, counts, atLimit, ...(!isAsked && { patience: PATIENCE }) };
}

const isFull = (memberships: Matrix) =>
  new Set(largestColumns(memberships)).size === memberships.columns;

function scored({ problem, options, constant, knownCells }: Search, state: Climbed): Scored {
  const [k, l] = [state.z.columns, state.w.columns];
  const bound = state.objective + ridgePenalty(problem, state.slopes) + constant;
  const bic = bicOf(bound, parameterCount(problem, options.baselines, k, l), knownCells);
  return { k, l, bic, full: isFull(state.z) && isFull(state.w), state, objective: bound };
}

function runner(search: Search, cellsAt: CellsAt) {
  const { problem, options } = search;
  return (start: State, relativeTolerance: number, most = options.iterations) => {
    const stopping = { relativeTolerance, maxIterations: Math.min(most, options.iterations) };
    return scored(search, climb(problem, cellsAt, start, options, stopping));
  };
}

/** k-means starts show their worth in a few fixed-point steps; others must each run to the end. */
function fitGridPoint(search: Search, cellsAt: CellsAt, sizes: [number, number], random: Random) {
  const { problem, sketch, options } = search;
  const run = runner(search, cellsAt);
  const isQuick = options.startFrom === 'kmeans' && options.update === 'fixed-point';
  const steps = suitsProducts(problem) ? SHORT_RUN.byProducts : SHORT_RUN.oneByOne;
  return runStarts<Scored, Scored>({
    starts: sizes[0] * sizes[1] === 1 ? 1 : options.starts,
    begin() {
      const memberships = startingMemberships(sketch, sizes, options, random);
      const start = stateFrom(problem, cellsAt, ...memberships);
      return isQuick ? run(start, TOLERANCE.comparing, steps) : run(start, TOLERANCE.final);
    },
    finish: ({ state }) => run(state, TOLERANCE.comparing),
    prefer: ({ full }) => full,
    labels: ({ state }) => largestColumns(state.z),
  });
}

/** For each number of sample groups, a search over the number of feature groups. */
export const solveEachK = defineSolver(
  'latent-block/search',
  (search: Search, k, random, context) =>
    withCells(search.problem, (cellsAt): Found | null => {
      const plan = planFor('feature', search.ls, search.options.featureGroups !== null);
      const tried = runEachK(plan, (l) => {
        context.progress(search.ls.indexOf(l) / search.ls.length);
        const { best: fit, tally } = fitGridPoint(search, cellsAt, [k, l], random.fork(l));
        const flaw = fit?.full ? undefined : 'has an empty group';
        return fit && { k: l, score: fit.bic, converged: fit.state.converged, flaw, fit, tally };
      });
      if (tried.trials.length === 0) return null;
      const { fit, tally } = bestTrial(plan, tried.trials);
      const best = runner(search, cellsAt)(fit.state, TOLERANCE.final);
      best.state.trace = [...fit.state.trace, ...best.state.trace];
      const { z, w, converged } = best.state;
      return {
        ...best,
        ...{ score: best.bic, converged, starts: tally, sizes: labelCounts(largestColumns(z), k) },
        ...(!isFull(w) && { flaw: 'has an empty feature group' }),
        figures: { 'Feature groups': best.l },
        grid: tried.trials
          .map((trial) => (trial.fit === fit ? best : trial.fit))
          .map(({ l, bic, full }) => ({ k, l, bic, full })),
        warnings: choiceWarnings(describeSearch(plan, tried), plan),
      };
    }),
);
