import {
  columnOf,
  columnsOf,
  mapMatrix,
  rowOf,
  rowsOf,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import { crossProduct, multiply } from '@core/numeric/products';
import type { Random } from '@core/numeric/random';
import { logNormalDensity } from '@core/numeric/special';
import { indices, mean, softmaxInPlace, sum } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { drawBlends } from './dirichlet';
import type { Decomposition } from './em';
import { logPrior, powersOf, processesUnder, type Prior } from './processes';
import type { Processes } from './processes';

// A factor is at least 1e-90, so a running product that is emptied below 1e-200 never underflows.
const SMALLEST_FACTOR = 1e-90;
const SMALLEST_PRODUCT = 1e-200;
const DRAWS_AT_ONCE = 20;
const MIXTURE_STOPPING = { maxIterations: 30, relativeTolerance: 1e-5 };

/** Fills processes × variables with each density's share of their sum; returns Σ ln of those sums. */
function relativeDensities(cells: Float64Array, { means, variances }: Processes, target: Matrix) {
  const k = means.columns;
  const own = new Float64Array(k);
  let logScale = 0;
  cells.forEach((value, variable) => {
    if (Number.isNaN(value)) own.fill(1);
    else {
      for (let process = 0, at = variable * k; process < k; process++, at++) {
        own[process] = logNormalDensity(value, means.values[at], variances.values[at]);
      }
      logScale += softmaxInPlace(own);
    }
    for (let process = 0; process < k; process++) {
      target.values[process * cells.length + variable] = Math.max(own[process], SMALLEST_FACTOR);
    }
  });
  return logScale;
}

function logProduct(factors: Float64Array): number {
  let logs = 0;
  let product = 1;
  for (let at = 0; at < factors.length; at++) {
    product *= factors[at];
    if (product > SMALLEST_PRODUCT) continue;
    logs += Math.log(product);
    product = 1;
  }
  return logs + Math.log(product);
}

/** Each item's log-likelihood, averaging over blends drawn from the fitted Dirichlet distribution. */
export function itemLogLikelihoods(
  data: Matrix,
  model: Omit<Decomposition, 'gamma'>,
  draws: number,
  random: Random,
): number[] {
  const k = model.alpha.length;
  return withWorkspace((space) => {
    const batches = indices(k === 1 ? 1 : Math.ceil(draws / DRAWS_AT_ONCE)).map(() => {
      const blends = drawBlends(model.alpha, DRAWS_AT_ONCE, random);
      blends.values = blends.values.map((share) => Math.max(share, SMALLEST_FACTOR));
      return space.copy(blends);
    });
    const densities = space.matrix(k, data.rows);
    const mixed = space.matrix(DRAWS_AT_ONCE, data.rows);
    const rows = rowsOf(mixed);
    return indices(data.columns).map((item) => {
      const logScale = relativeDensities(columnOf(data, item), model, densities);
      const logs = batches.flatMap((blends) => {
        multiply(blends, densities, mixed);
        return rows.map(logProduct);
      });
      return logScale + softmaxInPlace(Float64Array.from(logs)) - Math.log(logs.length);
    });
  });
}

/** Each item's log-likelihood and posterior when it belongs wholly to one process. */
function mixturePosterior(powers: Matrix[], { means, variances }: Processes, shares: number[]) {
  const term = (of: (centre: number, variance: number) => number) =>
    mapMatrix(means, (centre, at) => of(centre, variances.values[at]));
  const terms = [
    term((centre, variance) => logNormalDensity(0, centre, variance)),
    term((centre, variance) => centre / variance),
    term((_, variance) => -0.5 / variance),
  ];
  const [level, linear, square] = powers.map((power, at) => crossProduct(power, terms[at]).values);
  const weights = zeros(powers[0].columns, shares.length);
  weights.values = level.map((own, at) => {
    return own + linear[at] + square[at] + Math.log(shares[at % shares.length]);
  });
  const logs = indices(weights.rows).map((item) => softmaxInPlace(rowOf(weights, item)));
  return { weights, logs };
}

/** The paper's baseline: held-out log-likelihoods under a diagonal Gaussian mixture. */
export function mixtureLogLikelihoods(
  powers: Matrix[],
  start: Matrix,
  prior: Prior,
  test: Matrix,
): number[] {
  const estimate = (weights: Matrix) => ({
    processes: processesUnder(powers, weights, prior),
    shares: columnsOf(weights).map(mean),
  });
  let fitted = estimate(start);
  iterate(() => {
    const { weights, logs } = mixturePosterior(powers, fitted.processes, fitted.shares);
    const objective = sum(logs) + logPrior(fitted.processes, prior);
    fitted = estimate(weights);
    return objective;
  }, MIXTURE_STOPPING);
  return mixturePosterior(powersOf(test), fitted.processes, fitted.shares).logs;
}
