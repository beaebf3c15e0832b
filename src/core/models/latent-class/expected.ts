// Means on a measurement's own scale.
import { logNormalCdf } from '../../numeric/log-cdf';
import { LOG_TWO_PI, logistic } from '../../numeric/special';
import { clamp, dot, indices, linearSpace, sum } from '../../numeric/vector';
import { cutsOf, inflationOf, limitsOf, type NormalScale, type Scale } from './scale';
import { knotGrid, type SplineLink } from './spline-link';
import {
  covarianceFactor,
  positions,
  residualVariance,
  triangle,
  type Structure,
} from './structure';
import { linkFunction } from './transform';

/** The lowest and highest value that a scale allows. */
export function rangeOf(scale: Scale): [number, number] {
  if (scale.family === 'count') return [0, Infinity];
  if (scale.family !== 'normal') return [scale.levels[0], scale.levels[scale.levels.length - 1]];
  const { link, floor, ceiling } = scale;
  if (link.kind === 'spline') {
    const margin = link.isAveraged ? scale.step / 2 : 0;
    return [floor ?? link.knots[0] + margin, ceiling ?? link.knots[link.knots.length - 1] - margin];
  }
  return [floor ?? (link.kind === 'log' ? 0 : -Infinity), ceiling ?? Infinity];
}

/** The mean value when η is normal with this mean and variance. The visit's own noise is added. */
export type Expectation = (mean: number, variance: number) => number;

function chanceBelow(z: number): number {
  logNormalCdf.at(Math.max(z, -40));
  return Math.exp(logNormalCdf.value);
}

/** The value starts at `lowest`, and rises by so much at each cut that the latent value passes. */
function stepped(lowest: number, cuts: number[], rises: number[], noise: number): Expectation {
  return (mean, variance) => {
    const spread = Math.sqrt(variance + noise);
    return cuts.reduce(
      (value, cut, at) => value + rises[at] * chanceBelow((mean - cut) / spread),
      lowest,
    );
  };
}

const differences = (values: number[]) => values.slice(1).map((value, at) => value - values[at]);

function throughSpline(scale: NormalScale, link: SplineLink, shape: Float64Array, noise: number) {
  const [low, high] = rangeOf(scale);
  const grid = knotGrid(link, 20);
  const middles = grid.slice(1).map((point, at) => (point + grid[at]) / 2);
  const cuts = [grid[0], ...middles, grid[grid.length - 1]].map(linkFunction(link, shape));
  return stepped(
    low,
    cuts,
    differences([low, ...grid.map((point) => clamp(point, low, high)), high]),
    noise,
  );
}

function normalExpectation(scale: NormalScale, shape: Float64Array, noise: number): Expectation {
  const { link, floor, ceiling } = scale;
  if (link.kind === 'spline') return throughSpline(scale, link, shape, noise);
  const limits = limitsOf(scale).map(linkFunction(link, shape));
  const density = (z: number) => Math.exp(-(z * z + LOG_TWO_PI) / 2);
  return (mean, variance) => {
    const spread = Math.sqrt(variance + noise);
    const [low, high] = limits.map((limit) => (limit - mean) / spread);
    const [centre, deviation] = [link.centre + link.scale * mean, link.scale * spread];
    const between = (shift: number) => 1 - chanceBelow(low - shift) - chanceBelow(shift - high);
    const inside =
      link.kind === 'log'
        ? Math.exp(centre + deviation ** 2 / 2) * between(deviation)
        : centre * between(0) + deviation * (density(low) - density(high));
    return inside + (floor ?? 0) * chanceBelow(low) + (ceiling ?? 0) * chanceBelow(-high);
  };
}

/** The trapezoid rule, which unlike Gauss's stays accurate where the logistic curve is a sharp step. */
const POINTS = linearSpace(-6, 6, 121);
const DENSITIES = POINTS.map((z) => Math.exp((-z * z) / 2));

export function expectationOf(
  structure: Structure,
  row: Float64Array,
  measure: number,
): Expectation {
  const { scale } = structure.measures[measure];
  const at = positions(structure).measures[measure];
  const shape = row.subarray(at.shape, at.end);
  if (scale.family === 'normal')
    return normalExpectation(scale, shape, residualVariance(structure, row, measure));
  if (scale.family === 'count') {
    const kept = scale.zeroInflated ? 1 - inflationOf(row[at.end - 1]) : 1;
    return (mean, variance) => kept * Math.exp(mean + variance / 2);
  }
  const { levels } = scale;
  if (scale.family === 'ordered')
    return stepped(levels[0], cutsOf(scale, shape), differences(levels), 1);
  const range = (levels[1] - levels[0]) / sum(DENSITIES);
  return (mean, variance) =>
    levels[0] +
    range *
      dot(
        DENSITIES,
        POINTS.map((z) => logistic(mean + z * Math.sqrt(variance))),
      );
}

/** Lᵀz: how the standardised random effects move η at this design row. */
export function loadingsOf(
  structure: Structure,
  row: Float64Array,
  measure: number,
  design: ArrayLike<number>,
): number[] {
  const factor = covarianceFactor(structure, row, measure);
  const effects = indices(structure.measures[measure].randomCount);
  return effects.map((column) =>
    sum(effects.slice(column).map((effect) => design[effect] * factor[triangle(effect) + column])),
  );
}

/** The mean and variance of η among a class's subjects at one design row and (working) time. */
export function latentMoments(
  structure: Structure,
  row: Float64Array,
  measure: number,
  design: ArrayLike<number>,
  time: number,
): [mean: number, variance: number] {
  const { coefficients, factor, serial } = positions(structure).measures[measure];
  const kind = structure.measures[measure].serial;
  const process = kind === 'none' ? 0 : row[serial] ** 2 * (kind === 'brownian' ? time : 1);
  const loadings = loadingsOf(structure, row, measure, design);
  const variance = dot(loadings, loadings) + process;
  return [dot(row.subarray(coefficients, factor), design), variance];
}
