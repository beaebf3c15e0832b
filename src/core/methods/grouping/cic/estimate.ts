import type { Context } from '@core/analysis/tasks';
import { formatNumber, formatPercent } from '@core/data/text';
import { effectiveSize } from '@core/models/weighted-mixture';
import { Z_95 } from '@core/numeric/distributions';
import { selectRows } from '@core/numeric/matrix';
import { extent, indices, mean, standardDeviation, sum } from '@core/numeric/vector';
import type { Options } from './options';
import type { Estimate } from './result';
import { runSampler } from './sampler';
import { targetOf } from './target';

const SHOWN_POINTS = 1000;
const HEAVY_SHARE = 0.02;

export async function estimateIntegral(options: Options, context: Context): Promise<Estimate> {
  const target = targetOf(options);
  const { formula, isProbability } = target;
  const { components, rounds, draws } = await runSampler(target, options, context);
  const estimate = mean(draws.weights);
  // Relative to their mean, as the squares of the weights themselves may overflow or vanish.
  const weights = draws.weights.map((weight) => weight / estimate || 0);
  const standardError = (estimate * standardDeviation(weights)) / Math.sqrt(weights.length);
  const evaluations = weights.length + options.batch;
  const largestShare = extent(weights)[1] / sum(weights) || 0;
  const plainVariance = isProbability ? estimate * (1 - estimate) : 0;
  const effort = plainVariance > 0 ? (evaluations * standardError ** 2) / plainVariance : null;
  const counting = indices(weights.length).filter((row) => weights[row] > 0);
  const last = counting.slice(-SHOWN_POINTS);
  const shown = {
    points: selectRows(draws.points, last),
    weights: Float64Array.from(last, (row) => weights[row]),
  };

  const warnings = [];
  if (largestShare > HEAVY_SHARE || estimate === 0) {
    warnings.push(
      `The mixture covers the target poorly: the heaviest point holds ${formatPercent(largestShare)} of the weight, and the effective sample size is ${formatNumber(effectiveSize(weights))}. The estimate and its standard error may both be far off. Draw more points per round, or change the breadth of the first batch.`,
    );
  }
  if (options.k && components.length < options.k[0]) {
    warnings.push(`The points could not support ${options.k[0]} components, so fewer were used.`);
  }
  const margin = Z_95 * standardError;
  const interval: [number, number] = [
    Math.max(0, estimate - margin),
    Math.min(isProbability ? 1 : Infinity, estimate + margin),
  ];
  const figures = { estimate, standardError, evaluations, effectiveSize: effectiveSize(weights) };
  return {
    k: components.length,
    converged: true,
    warnings,
    estimates: [{ name: isProbability ? 'Probability' : 'Integral', value: estimate, interval }],
    summary: figures,
    model: { projection: null, components },
    details: {
      kind: 'estimate',
      ...{ formula, isProbability, largestShare, effort, rounds, shown },
      ...figures,
    },
  };
}
