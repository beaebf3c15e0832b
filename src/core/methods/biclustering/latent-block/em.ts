import { copyMatrix, matrixOf, zeros, type Matrix } from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import { backtrack, newtonStep } from '@core/numeric/optimise/newton';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { dot, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import type { BlockData, BlockSums, Cells, Parameters } from './cells';
import { cellsByProducts, statisticsOf, suitsProducts } from './cells-by-products';
import { cellsOneByOne } from './cells-one-by-one';
import { FAMILIES } from './families';
import { fixedPoint, membershipBound, minorised, proportionsOf } from './memberships';
import type { Options } from './options';

export interface State extends Parameters {
  /** Samples × sample groups. */
  z: Matrix;
  /** Features × feature groups. */
  w: Matrix;
}

/** The objective is the lower bound, less the ridge on the slopes. */
export type Climbed = State & Climb;
export type CellsAt = (parameters: Parameters) => Cells;

const EMPTY_BLOCK = 1e-9;
const LONGEST_LOGIT_STEP = 4;
const MOST_HALVINGS = 10;
/** Keeps a block of all zeros or all ones from dividing by nothing. */
const DAMPING = 1e-8;
/** Logits and rates are not found in one step, and the first E-step needs them roughly right. */
const FIRST_M_STEPS = 3;

/** Holds what the sums need in the kernels' memory for as long as `work` runs. */
export function withCells<Result>(problem: BlockData, work: (cellsAt: CellsAt) => Result): Result {
  if (!suitsProducts(problem)) return work((parameters) => cellsOneByOne(problem, parameters));
  return withWorkspace((space) => {
    const statistics = statisticsOf(space, problem);
    return work((parameters) => cellsByProducts(problem, parameters, statistics));
  });
}

const totalOf = (sums: BlockSums[]): number => sum(sums.map(({ value }) => value));

export function ridgePenalty({ kind }: BlockData, { values }: Matrix): number {
  return (FAMILIES[kind].ridge / 2) * dot(values, values);
}

/** Newton's step for one effect per group, spread over the blocks. Sample group 1's effect is 0. */
function additiveSteps(sums: BlockSums[], { rows, columns }: Matrix): number[] {
  const size = rows + columns - 1;
  const effectsOf = (block: number) => {
    const [l, k] = [Math.floor(block / columns), block % columns];
    return k === 0 ? [l] : [l, rows + k - 1];
  };
  const gradient = new Float64Array(size);
  const hessian = zeros(size, size);
  sums.forEach(({ score, curvature }, block) => {
    for (const one of effectsOf(block)) {
      gradient[one] += score;
      for (const other of effectsOf(block))
        hessian.values[one * size + other] += curvature + DAMPING;
    }
  });
  const steps = newtonStep(hessian, gradient);
  return sums.map((_, block) => sum(effectsOf(block).map((effect) => steps[effect])));
}

/** One backtracked Newton step. Like `improveBlocks`, it returns the expected log-likelihood. */
function improveLogits({ additive }: BlockData, state: State, cells: Cells): number {
  const sums = cells.blockSums(state.z, state.w);
  const limited = (step: number) => Math.sign(step) * Math.min(Math.abs(step), LONGEST_LOGIT_STEP);
  const steps = additive
    ? additiveSteps(sums, state.levels)
    : sums.map(({ score, curvature }) => limited(score / (curvature + DAMPING)));
  const longest = Math.max(LONGEST_LOGIT_STEP, ...steps.map(Math.abs));
  const before = state.levels.values;
  const reached = backtrack((share) => {
    const length = (LONGEST_LOGIT_STEP / longest) * share;
    state.levels.values = before.map((level, block) => level + length * steps[block]);
    const after = totalOf(cells.blockSums(state.z, state.w));
    return after >= totalOf(sums) ? after : null;
  }, MOST_HALVINGS);
  if (reached === null) state.levels.values = before;
  return reached ?? totalOf(sums);
}

function improveBlocks(problem: BlockData, state: State, cells: Cells): number {
  const { update } = FAMILIES[problem.kind];
  if (!update) return improveLogits(problem, state, cells);
  const [levels, shapes] = [state.levels.values, state.shapes.values];
  cells.blockSums(state.z, state.w).forEach((sums, block) => {
    if (sums.weight < EMPTY_BLOCK) return;
    [levels[block], shapes[block]] = update(levels[block], sums.weight, sums);
  });
  return totalOf(cells.blockSums(state.z, state.w));
}

/** The M-step; returns the objective. */
function maximise(problem: BlockData, state: State, cells: Cells): number {
  if (problem.covariates.columns > 0) cells.improveSlopes(state.z, state.w);
  const expected = improveBlocks(problem, state, cells) - ridgePenalty(problem, state.slopes);
  return expected + membershipBound(state.z) + membershipBound(state.w);
}

/** Parameters to go with these memberships. */
export function stateFrom(problem: BlockData, cellsAt: CellsAt, z: Matrix, w: Matrix): State {
  const state = {
    z,
    w,
    levels: zeros(w.columns, z.columns),
    shapes: matrixOf(w.columns, z.columns, () => FAMILIES[problem.kind].startingShape),
    slopes: zeros(problem.sharedSlopes ? w.columns : w.rows, problem.covariates.columns),
  };
  const cells = cellsAt(state);
  for (let step = 0; step < FIRST_M_STEPS; step++) maximise(problem, state, cells);
  return state;
}

export function climb(
  problem: BlockData,
  cellsAt: CellsAt,
  start: State,
  { update, schedule }: Pick<Options, 'update' | 'schedule'>,
  stopping: Stopping,
): Climbed {
  const state = { ...start, levels: copyMatrix(start.levels), shapes: copyMatrix(start.shapes) };
  const cells = cellsAt(state);
  const improved = (scores: Matrix, present: Matrix) =>
    update === 'mm' ? minorised(scores, present) : fixedPoint(scores, proportionsOf(present));
  const climbed = iterate(() => {
    state.z = improved(cells.sampleScores(state.w), state.z);
    if (schedule === 'alternate') maximise(problem, state, cells);
    state.w = improved(cells.featureScores(state.z), state.w);
    return maximise(problem, state, cells);
  }, stopping);
  return { ...state, ...climbed };
}
