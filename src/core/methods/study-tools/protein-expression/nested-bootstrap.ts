// The bootstrap partial likelihood of one protein's ratio, and its double-bootstrap p-value.
import type { Random } from '@core/numeric/random';
import {
  argMax,
  indices,
  linearSpace,
  mean,
  percentileInterval,
  standardDeviation,
  variance,
} from '@core/numeric/vector';
import { sheatherJones } from './bandwidth';
import type { Ratios } from './peaks';
import { NO_VARIANCE, NORMAL_DEGREES, type RatioEstimate } from './random-effects';
import { loessAt } from './regression';

export const INNER_RESAMPLES = 50;
const GRID_POINTS = 41;

/** One entry for each ratio, so that a uniform draw picks a peptide in proportion to its count. */
const lotteryOf = (ratios: Ratios): Ratios => ratios.flatMap((own) => own.map(() => own));

function resample(lottery: Ratios, peptides: number, random: Random): Ratios {
  return indices(peptides).map(() => {
    const own = lottery[random.integer(lottery.length)];
    return own.map(() => own[random.integer(own.length)]);
  });
}

/** The mean of a resample, without building it: this loop is nearly all of the cost. */
function resampledMean(lottery: Ratios, peptides: number, random: Random): number {
  let total = 0;
  let count = 0;
  for (let drawn = 0; drawn < peptides; drawn++) {
    const own = lottery[random.integer(lottery.length)];
    for (let at = 0; at < own.length; at++) total += own[random.integer(own.length)];
    count += own.length;
  }
  return total / count;
}

/**
 * The two-sided bootstrap p-value of a point. Beyond all the draws it goes on falling, below zero,
 * with the distance: were those cases tied, no protein could get a p-value under about 0.04.
 */
function plausibility(draws: Float64Array, point: number): number {
  let [below, above] = [0, 0];
  for (const draw of draws) {
    if (draw < point) below++;
    if (draw > point) above++;
  }
  if (below > 0 && above > 0) return (2 * Math.min(below, above)) / draws.length;
  return -Math.abs(mean(draws) - point) / Math.sqrt(variance(draws) + NO_VARIANCE);
}

function kernelDensity(draws: Float64Array, point: number, narrowest: number): number {
  const bandwidth = Math.max(narrowest, sheatherJones(draws));
  return mean(draws.map((draw) => Math.exp(-(((draw - point) / bandwidth) ** 2) / 2))) / bandwidth;
}

export function nestedBootstrap(ratios: Ratios, resamples: number, random: Random): RatioEstimate {
  const all = ratios.flat();
  const observed = mean(all);
  if (!(variance(all) > NO_VARIANCE)) return { value: observed, error: 0, degrees: NORMAL_DEGREES };
  const lottery = lotteryOf(ratios);
  const samples = indices(resamples).map(() => resample(lottery, ratios.length, random));
  const outer = samples.map((sample) => mean(sample.flat()));
  const error = standardDeviation(outer);
  const firstP = plausibility(Float64Array.from(outer), 0);
  const inner = new Float64Array(INNER_RESAMPLES);
  let asExtreme = 0;
  const likelihoods = samples.map((sample) => {
    const own = lotteryOf(sample);
    for (let at = 0; at < inner.length; at++) inner[at] = resampledMean(own, sample.length, random);
    // Among resamples the true ratio is the observed one, so that is what each of them tests.
    if (plausibility(inner, observed) <= firstP) asExtreme++;
    return kernelDensity(inner, observed, error / 10);
  });
  const interval = percentileInterval(outer);
  const grid = linearSpace(...interval, GRID_POINTS);
  return {
    value: grid[argMax(grid.map((point) => loessAt(outer, likelihoods, point)))],
    error,
    degrees: NORMAL_DEGREES,
    interval,
    p: (asExtreme + 0.5) / (resamples + 1),
  };
}
