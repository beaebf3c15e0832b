import { matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import { backtrack } from '@core/numeric/optimise/newton';
import type { Random } from '@core/numeric/random';
import { digamma, logGamma, trigamma } from '@core/numeric/special';
import { dot, indices, softmaxInPlace, sum } from '@core/numeric/vector';

/** When no item is a blend, the likelihood rises for ever as α falls. */
const SMALLEST_ALPHA = 1e-6;
const STOPPING = { maxIterations: 50, tolerance: 1e-10 };

/** E[ln θ] under each row's Dirichlet distribution. */
export function expectedLogs(gamma: Matrix): Matrix {
  const totals = indices(gamma.rows).map((row) => digamma(sum(rowOf(gamma, row))));
  return matrixOf(gamma.rows, gamma.columns, (row, process) => {
    return digamma(gamma.values[row * gamma.columns + process]) - totals[row];
  });
}

export function logNormaliser(alpha: Float64Array): number {
  return logGamma(sum(alpha)) - sum(alpha.map(logGamma));
}

/** The part of the bound that depends on α, per item. `meanLogs` is E[ln θ] averaged over items. */
export function alphaObjective(alpha: Float64Array, meanLogs: Float64Array): number {
  return logNormaliser(alpha) + dot(alpha, meanLogs);
}

/** The Hessian is `diagonal` on its diagonal, plus `constant` everywhere. */
export function alphaDerivatives(
  alpha: Float64Array,
  meanLogs: Float64Array,
): { gradient: Float64Array; diagonal: Float64Array; constant: number } {
  const total = sum(alpha);
  return {
    gradient: alpha.map((own, at) => digamma(total) - digamma(own) + meanLogs[at]),
    diagonal: alpha.map((own) => -trigamma(own)),
    constant: trigamma(total),
  };
}

/** Null when no length of the step raises the bound. */
function newtonStep(alpha: Float64Array, meanLogs: Float64Array): Float64Array | null {
  const { gradient, diagonal, constant } = alphaDerivatives(alpha, meanLogs);
  const shared =
    sum(gradient.map((slope, at) => slope / diagonal[at])) /
    (1 / constant + sum(diagonal.map((curvature) => 1 / curvature)));
  const step = gradient.map((slope, at) => (shared - slope) / diagonal[at]);
  const before = alphaObjective(alpha, meanLogs);
  return backtrack((length) => {
    const trial = alpha.map((own, at) => Math.max(SMALLEST_ALPHA, own + length * step[at]));
    return alphaObjective(trial, meanLogs) >= before ? trial : null;
  });
}

export function fitAlpha(start: Float64Array, meanLogs: Float64Array): Float64Array {
  let alpha = start;
  const step = (iteration: number) => {
    if (iteration > 0) alpha = newtonStep(alpha, meanLogs) ?? alpha;
    return alphaObjective(alpha, meanLogs);
  };
  if (alpha.length > 1) iterate(step, STOPPING);
  return alpha;
}

/** Draws × processes. The gamma variates are drawn as logarithms, as a tiny α would underflow. */
export function drawBlends(alpha: Float64Array, draws: number, random: Random): Matrix {
  const blends = zeros(draws, alpha.length);
  for (let draw = 0; draw < draws; draw++) {
    const blend = rowOf(blends, draw);
    alpha.forEach((shape, at) => {
      blend[at] = Math.log(random.gamma(shape + 1)) + Math.log(random.uniform()) / shape;
    });
    softmaxInPlace(blend);
  }
  return blends;
}
