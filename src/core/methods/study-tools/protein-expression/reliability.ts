// Two bivariate normals through a protein's log intensity pairs; the larger is the reliable one.
import { kMeans } from '@core/models/kmeans';
import { fromRows } from '@core/numeric/matrix';
import { iterate } from '@core/numeric/optimise/iterate';
import type { Random } from '@core/numeric/random';
import { logistic, softplus } from '@core/numeric/special';
import { sum } from '@core/numeric/vector';
import { momentsOf, type Moments } from './moments';
import type { Scan } from './input';

export const FEWEST_PAIRS = 20;
/** The 90th percentile of chi-squared with two degrees of freedom. */
const FURTHEST = -2 * Math.log(0.1);
/** Added to each variance, so that a component cannot collapse onto two pairs. */
const VARIANCE_FLOOR = 1e-4;

function componentOf({ light, heavy, lightVariance, heavyVariance, covariance }: Moments) {
  const [first, second] = [lightVariance + VARIANCE_FLOOR, heavyVariance + VARIANCE_FLOOR];
  const determinant = first * second - covariance ** 2;
  const distance = (scan: Scan) => {
    const [x, y] = [scan.light - light, scan.heavy - heavy];
    return (second * x * x - 2 * covariance * x * y + first * y * y) / determinant;
  };
  return { distance, logDeterminant: Math.log(determinant) };
}

export function unreliableScans(scans: Scan[], random: Random): Set<Scan> {
  if (scans.length < FEWEST_PAIRS) return new Set();
  const points = fromRows(scans.map(({ light, heavy }) => [light, heavy]));
  let memberships = Array.from(kMeans(points, 2, random, { starts: 2 }).labels);
  const bothSides = () => [memberships, memberships.map((share) => 1 - share)];
  const step = () => {
    if (bothSides().some((weights) => sum(weights) < 1e-6)) return NaN;
    const [first, second] = bothSides().map((weights) => {
      const { distance, logDeterminant } = componentOf(momentsOf(scans, weights));
      const constant = Math.log(sum(weights)) - logDeterminant / 2;
      return scans.map((scan) => constant - distance(scan) / 2);
    });
    memberships = first.map((log, at) => logistic(log - second[at]));
    return sum(second.map((log, at) => log + softplus(first[at] - log)));
  };
  iterate(step, { maxIterations: 200, relativeTolerance: 1e-6 });
  const [larger] = bothSides().sort((a, b) => sum(b) - sum(a));
  const { distance } = componentOf(momentsOf(scans, larger));
  return new Set(scans.filter((scan) => distance(scan) > FURTHEST));
}
