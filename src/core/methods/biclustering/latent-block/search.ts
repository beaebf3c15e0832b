import { defineTask, type Context, type TaskItem } from '@core/analysis/tasks';
import { largestColumns, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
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

export interface Scored extends GridPoint {
  state: Climbed;
  bound: number;
}

/** The best fit with one number of sample groups, and what it was compared with. */
export interface Found extends Scored {
  grid: GridPoint[];
}

const TOLERANCE = { comparing: 1e-6, final: 1e-10 };
const SHORT_RUN = { byProducts: 3, oneByOne: 1 };
/** An automatic search stops when this many larger numbers in a row have not lowered BIC. */
const PATIENCE = 2;

const isFull = (memberships: Matrix) =>
  new Set(largestColumns(memberships)).size === memberships.columns;

function scored({ problem, options, constant, knownCells }: Search, state: Climbed): Scored {
  const [k, l] = [state.z.columns, state.w.columns];
  const bound = state.objective + ridgePenalty(problem, state.slopes) + constant;
  const bic = -2 * bound + parameterCount(problem, options.baselines, k, l) * Math.log(knownCells);
  return { k, l, bic, full: isFull(state.z) && isFull(state.w), state, bound };
}

/** The lowest BIC, passing over fits with an empty group while there are others. */
export function bestOf<Point extends GridPoint>(points: Point[]): Point {
  return points.toSorted((a, b) => +b.full - +a.full || a.bic - b.bic)[0];
}

const hasPassedBest = (points: GridPoint[]): boolean =>
  points.length - 1 - points.indexOf(bestOf(points)) >= PATIENCE;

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
  const starts = indices(sizes[0] * sizes[1] === 1 ? 1 : options.starts).map(() => {
    const start = stateFrom(
      problem,
      cellsAt,
      ...startingMemberships(sketch, sizes, options, random),
    );
    return isQuick ? run(start, TOLERANCE.comparing, steps) : run(start, TOLERANCE.final);
  });
  return run(bestOf(starts).state, TOLERANCE.comparing);
}

const searchTask = defineTask(
  'latent-block/search',
  (search: Search, { k }: TaskItem & { k: number }, { random, progress }) =>
    withCells(search.problem, (cellsAt): Found => {
      const fits: Scored[] = [];
      for (const l of search.ls) {
        fits.push(fitGridPoint(search, cellsAt, [k, l], random.fork(l)));
        progress(fits.length / search.ls.length);
        if (!search.options.featureGroups && hasPassedBest(fits)) break;
      }
      const { state } = bestOf(fits);
      const best = runner(search, cellsAt)(state, TOLERANCE.final);
      best.state.trace = [...state.trace, ...best.state.trace];
      const grid = fits
        .map((fit) => (fit.l === best.l ? best : fit))
        .map(({ l, bic, full }) => ({ k, l, bic, full }));
      return { ...best, grid };
    }),
);

/** The best fit for each number of sample groups that is worth trying. */
export async function searchGrid(search: Search, ks: number[], context: Context): Promise<Found[]> {
  const found: Found[] = [];
  while (found.length < ks.length) {
    const from = found.length;
    const wave = ks.slice(from, search.options.k ? undefined : Math.max(from, 1) + PATIENCE);
    const label = `Fitting up to ${wave[wave.length - 1]} sample groups`;
    const stage = context.stage(label, from / ks.length, (from + wave.length) / ks.length);
    const items = wave.map((k) => ({ key: `${k}`, k }));
    found.push(...(await stage.map(searchTask, search, items)));
    if (hasPassedBest(found)) break;
  }
  return found;
}
