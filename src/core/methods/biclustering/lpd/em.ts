import { exponentiateInPlace } from '@core/numeric/exponentiate';
import {
  columnOf,
  copyMatrix,
  mapMatrix,
  matrixOf,
  rowOf,
  rowsOf,
  type Matrix,
} from '@core/numeric/matrix';
import { iterate, type Climb } from '@core/numeric/optimise/iterate';
import type { Stopping } from '@core/numeric/optimise/stopping';
import { LOG_TWO_PI } from '@core/numeric/special';
import { indices, mean, sum } from '@core/numeric/vector';
import { defineKernels, withWorkspace, type Workspace } from '@core/numeric/workspace';
import { expectedLogs, fitAlpha, logNormaliser } from './dirichlet';
import { logPrior, updateProcesses, type Moments, type Prior, type Processes } from './processes';
import binary from './sweep.wasm';

export interface Decomposition extends Processes {
  alpha: Float64Array;
  /** Items × processes: the parameters of each item's Dirichlet posterior. */
  gamma: Matrix;
}

export type Climbed = Decomposition & Climb;

/** What one pass over the cells leaves. Q itself is never stored. */
interface Sweep {
  /** Σ ln Σₖ N(x) exp E[ln θₖ] over the cells. */
  evidence: number;
  /** Items × processes: Q summed over the variables. */
  counts: Matrix;
  moments: Moments;
}

const kernels = defineKernels<{
  logShares(...pointersAndSizes: number[]): number;
  gatherShares(...pointersAndSizes: number[]): void;
}>(binary);

/** A normaliser is at most K, so this many can be multiplied before one logarithm is taken. */
const FACTORS_PER_LOG = 128;

/** Keeps `data` (variables × items) in the workspace, padded with a gap to an even width. */
function sweeperOf(space: Workspace, data: Matrix, k: number) {
  const width = data.columns + (data.columns % 2);
  const cells = space.matrix(data.rows, width);
  cells.values.fill(NaN);
  for (let row = 0; row < data.rows; row++) cells.values.set(rowOf(data, row), row * width);
  const [logBlends, shares, counts] = indices(3).map(() => space.vector(k * width));
  const [scales, products] = indices(2).map(() => space.vector(width));
  const terms = space.vector(3 * k);
  const moments = space.vector(3 * k * data.rows);
  const { logShares, gatherShares } = kernels();

  return ({ means, variances }: Processes, logs: Matrix): Sweep => {
    for (let process = 0; process < k; process++) {
      logBlends.set(columnOf(logs, process), process * width);
    }
    counts.fill(0);
    products.fill(1);
    let evidence = 0;
    for (let variable = 0; variable < data.rows; variable++) {
      for (let process = 0; process < k; process++) {
        const variance = variances.values[variable * k + process];
        terms[3 * process] = means.values[variable * k + process];
        terms[3 * process + 1] = 0.5 / variance;
        terms[3 * process + 2] = -(Math.log(variance) + LOG_TWO_PI) / 2;
      }
      const row = cells.values.byteOffset + 8 * variable * width;
      const own = moments.byteOffset + 24 * variable * k;
      const { byteOffset: at } = shares;
      evidence += logShares(row, terms.byteOffset, logBlends.byteOffset, at, width, k);
      exponentiateInPlace(shares);
      gatherShares(
        row,
        at,
        scales.byteOffset,
        products.byteOffset,
        counts.byteOffset,
        own,
        width,
        k,
      );
      if ((variable + 1) % FACTORS_PER_LOG > 0 && variable + 1 < data.rows) continue;
      evidence += sum(products.map(Math.log));
      products.fill(1);
    }
    const byItem = matrixOf(data.columns, k, (item, process) => counts[process * width + item]);
    return { evidence, counts: byItem, moments };
  };
}

/** Of the items' posteriors from the prior, in Kullback and Leibler's sense. */
function divergence({ alpha, gamma }: Decomposition, logs: Matrix): number {
  let total = -gamma.rows * logNormaliser(alpha);
  for (let item = 0; item < gamma.rows; item++) total += logNormaliser(rowOf(gamma, item));
  gamma.values.forEach((own, at) => (total += (own - alpha[at % alpha.length]) * logs.values[at]));
  return total;
}

/**
 * Variational EM on variables × items; the objective is the bound plus the log prior. With a null
 * prior only γ moves, which is how new items are placed.
 */
export function climb(
  data: Matrix,
  start: Decomposition,
  prior: Prior | null,
  stopping: Stopping,
): Climbed {
  const k = start.alpha.length;
  const state: Decomposition = {
    alpha: start.alpha,
    gamma: copyMatrix(start.gamma),
    means: copyMatrix(start.means),
    variances: copyMatrix(start.variances),
  };
  return withWorkspace((space) => {
    const sweep = sweeperOf(space, data, k);
    let latest = sweep(state, expectedLogs(state.gamma));
    const climbed = iterate(() => {
      state.gamma.values = latest.counts.values.map((count, at) => count + state.alpha[at % k]);
      const logs = expectedLogs(state.gamma);
      if (prior) {
        updateProcesses(state, latest.moments, prior);
        const meanLogs = state.alpha.map((_, process) => mean(columnOf(logs, process)));
        state.alpha = fitAlpha(state.alpha, meanLogs);
      }
      latest = sweep(state, logs);
      return latest.evidence - divergence(state, logs) + (prior ? logPrior(state, prior) : 0);
    }, stopping);
    return { ...state, ...climbed };
  });
}

/** Items × processes: γ normalised, the posterior mean of θ. */
export function blendsOf({ gamma }: Pick<Decomposition, 'gamma'>): Matrix {
  const totals = rowsOf(gamma).map(sum);
  return mapMatrix(gamma, (own, at) => own / totals[Math.floor(at / gamma.columns)]);
}
