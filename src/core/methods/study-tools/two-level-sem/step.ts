import { cholesky, choleskySolve } from '@core/numeric/cholesky';
import { copyMatrix, rowOf, submatrix, type Matrix } from '@core/numeric/matrix';
import { dot, indices, sum } from '@core/numeric/vector';
import { addScaled, type Scatter } from './linear-system';
import type { Objective, Point } from './objective';

/** Levenberg's additions to the diagonal, tried in turn until a step gains. */
const DAMPINGS = [1e-9, 1e-5, 1e-3, 1e-2, 0.1, 1, 10, 1e2, 1e4];
/** Shares of the lost information to take off. All of it would be Newton's step, which is too noisy. */
const SHARES = [0.85, 0.75, 0.6, 0.3];
const MARGIN = 0.07;

/** The best move of a quadratic, with parameters that would cross their floors put on them. */
function boundedMove(
  curvature: Matrix,
  gradient: Float64Array,
  room: number[],
): Float64Array | null {
  const pinnedMove = new Float64Array(gradient.length);
  let free = indices(gradient.length).filter((at) => room[at] > 0 || gradient[at] > 0);
  for (;;) {
    const factor = cholesky(submatrix(curvature, free));
    if (!factor) return null;
    const slopes = free.map((at) => gradient[at] - dot(rowOf(curvature, at), pinnedMove));
    const move = pinnedMove.slice();
    choleskySolve(factor, slopes).forEach((change, at) => (move[free[at]] = change));
    const crossing = free.filter((at) => move[at] < -room[at]);
    if (crossing.length === 0) return move;
    for (const at of crossing) pinnedMove[at] = -room[at];
    free = free.filter((at) => !crossing.includes(at));
  }
}

function damped(matrix: Matrix, scale: Matrix, damping: number): Matrix {
  const result = copyMatrix(matrix);
  for (let at = 0; at < result.values.length; at += result.rows + 1) {
    result.values[at] += damping * (scale.values[at] || 1);
  }
  return result;
}

function safeShare(information: Matrix, lost: Matrix): number {
  const padded = damped(information, information, DAMPINGS[1]);
  return (
    SHARES.find((share) => cholesky(addScaled(copyMatrix(padded), lost, -share - MARGIN))) ?? 0
  );
}

export interface Step {
  point: Point;
  gain: number;
  /** Of the completed records. */
  information: Matrix;
}

/** A scoring step on completed records, lengthened where the completion has overstated what is known. */
export function takeStep(
  objective: Objective,
  from: Point,
  scatter: Scatter,
  lost: Matrix | null,
): Step {
  const { parameters } = objective.model;
  const derivatives = objective.derivatives(from);
  const gradient = objective.gradient(from, scatter, derivatives);
  const information = objective.expectedInformation(from, scatter, derivatives);
  const share = lost ? safeShare(information, lost) : 0;
  const curvature = lost ? addScaled(copyMatrix(information), lost, -share) : information;
  const room = parameters.map(({ floor }, at) => from.values[at] - floor);
  const before = objective.value(from, scatter);
  for (const damping of DAMPINGS) {
    const move = boundedMove(damped(curvature, information, damping), gradient, room);
    if (!move) continue;
    const point = objective.pointAt(
      from.values.map((value, at) =>
        move[at] <= -room[at] ? parameters[at].floor : value + move[at],
      ),
    );
    if (!point) continue;
    const allowance = lost ? sum(move.map((change, at) => change * dot(rowOf(lost, at), move))) : 0;
    const gain = objective.value(point, scatter) - before + (share * allowance) / 2;
    if (gain >= 0) return { point, gain, information };
  }
  return { point: from, gain: 0, information };
}
