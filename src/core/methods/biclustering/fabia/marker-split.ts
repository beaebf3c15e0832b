// A factor shares its samples with correlated factors, which blurs a real group into a slope.
// The features that mark the group are not blurred, so they can say where it ends.
import { matrixOf, rowsOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { addScaled, argMax, correlation, dot, mean, order, sum } from '@core/numeric/vector';
import { measureScaling, standardise, type Scaling } from './standardise';

/** Enough to average out each one's noise, and few enough that a small group has so many. */
export const MARKERS = 20;
const MOST_ROUNDS = 8;
/** A share of a feature's variance, so that one with two values cannot outweigh all others. */
const LEAST_NOISE = 0.05;

/** Below this, the markers have been drawn to some stronger pattern than the factor's own. */
export const LEAST_AGREEMENT = 0.5;

/** A sample's score is its weighted sum of these standardised features, less the offset. */
export interface Markers {
  rows: number[];
  weights: number[];
  offset: number;
}

function standardisedRows(values: Matrix, { centres, scales }: Scaling, rows: number[]): Matrix {
  return matrixOf(rows.length, values.columns, (at, sample) => {
    const row = rows[at];
    return (values.values[row * values.columns + sample] - centres[row]) / scales[row];
  });
}

export function scoreOnMarkers(values: Matrix, scaling: Scaling, markers: Markers): Float64Array {
  const scores = new Float64Array(values.columns).fill(-markers.offset);
  rowsOf(standardisedRows(values, scaling, markers.rows)).forEach((row, at) =>
    addScaled(scores, row, markers.weights[at]),
  );
  return scores;
}

/** The variance between two groups, from the total of the centred values in one of them. */
const between = (total: number, size: number, count: number): number =>
  total ** 2 / (size * (count - size));

/** The leading samples that the best-fitting features set apart most sharply; at most half. */
function sharpestCut(features: Float64Array[], factor: Float64Array): number[] {
  const ranked = order(factor, 'down');
  const totals = new Float64Array(features.length);
  const best = new Float64Array(Math.min(MARKERS, features.length));
  const gains = ranked.slice(0, ranked.length / 2).map((sample, place) => {
    best.fill(0);
    for (let at = 0; at < totals.length; at++) {
      totals[at] += features[at][sample];
      const explained = between(totals[at], place + 1, ranked.length);
      if (explained <= best[0]) continue;
      best[0] = explained;
      best.sort();
    }
    return -sum(best.map((explained) => Math.log(Math.max(1 - explained, LEAST_NOISE))));
  });
  return ranked.slice(0, argMax(gains.slice(1)) + 2);
}

/** The higher of the two groups that leave the least variance within them. */
function upperGroup(centred: Float64Array): number[] {
  const ranked = order(centred, 'down');
  let total = 0;
  const gains = ranked
    .slice(0, -1)
    .map((sample, place) => between((total += centred[sample]), place + 1, ranked.length));
  return ranked.slice(0, argMax(gains.slice(1)) + 2);
}

/** The features that differ most between the members and the rest, weighted as in diagonal LDA. */
function discriminant(features: Float64Array[], members: number[]) {
  const count = features[0].length;
  const totals = features.map((row) => {
    let total = 0;
    for (let at = 0; at < members.length; at++) total += row[members[at]];
    return total;
  });
  const explained = totals.map((total) => between(total, members.length, count));
  const chosen = order(explained, 'down').slice(0, MARKERS);
  const weights = chosen.map((at) => totals[at] / (1 - explained[at] + LEAST_NOISE));
  const scores = new Float64Array(count);
  chosen.forEach((at, place) => addScaled(scores, features[at], weights[place]));
  return { chosen, weights, scores };
}

/**
 * Sparse two-means among a bicluster's own features (`rows`), started from its factor. The score
 * averages zero outside the bicluster, and has unit second moment. Null if it strays from the factor.
 */
export function splitByMarkers(
  values: Matrix,
  scaling: Scaling,
  rows: number[],
  factor: Float64Array,
): { markers: Markers; cutoff: number } | null {
  const own = selectRows(values, rows);
  const moments = measureScaling(own, mean);
  const features = rowsOf(standardise(own, moments, own));
  let members = sharpestCut(features, factor);
  let found = discriminant(features, members);
  for (let round = 1; ; round++) {
    const before = new Set(members);
    members = upperGroup(found.scores);
    const isSettled = members.length === before.size && members.every((at) => before.has(at));
    if (isSettled || round === MOST_ROUNDS) break;
    found = discriminant(features, members);
  }
  const { chosen, scores } = found;
  if (!(correlation(scores, factor) >= LEAST_AGREEMENT)) return null;
  const sorted = scores.slice().sort();
  const outside = sorted.length - members.length;
  const baseline = mean(sorted.subarray(0, outside));
  const size = Math.sqrt(mean(scores.map((score) => (score - baseline) ** 2)));
  const perUnit = chosen.map((at, place) => found.weights[place] / moments.scales[at] / size);
  const shifts = chosen.map((at) => moments.centres[at] - scaling.centres[rows[at]]);
  return {
    markers: {
      rows: chosen.map((at) => rows[at]),
      weights: chosen.map((at, place) => perUnit[place] * scaling.scales[rows[at]]),
      offset: dot(perUnit, shifts) + baseline / size,
    },
    cutoff: ((sorted[outside - 1] + sorted[outside]) / 2 - baseline) / size,
  };
}
