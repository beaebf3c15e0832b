// Whether samples that a refit never saw avoid the space between its groups.
import { groupSizes, type Groups } from '../../analysis/results';
import type { MatrixData } from '../../data/dataset';
import { balanceRows, leadingComponents } from '../../models/feature-rows';
import { clusterMeans } from '../../models/kmeans';
import { connectedParts } from '../../models/neighbours';
import { valleyBetween, type Placed, type Valley } from '../../models/valley';
import { solvePositive } from '../../numeric/cholesky';
import { encodeLabels } from '../../numeric/labels';
import {
  addToDiagonal,
  cellOf,
  matrixOf,
  rowOf,
  selectRows,
  transpose,
  zeros,
  type Matrix,
} from '../../numeric/matrix';
import { crossProduct } from '../../numeric/products';
import { dot, indices, median } from '../../numeric/vector';
import { positionsOf } from '../features';
import { patientsOf } from '../subjects';
import type { Resample } from './resampling';
import { asMeasured, componentCount, selectedRows, SMALLEST_GROUP } from './separation';

export interface Gap extends Valley {
  /** Two groups, from 0. */
  pair: [number, number];
  placed: Placed[];
  isClear: boolean;
}

export interface Gaps {
  pairs: Gap[];
  /** The groups, joined wherever there is no clear gap. Those too small to test are left out. */
  islands: number[][];
  /** The least clear gap on the clearest way to divide the groups in two. */
  deciding: Gap | undefined;
}

/**
 * A gap needs both centres to be denser than it, so on an even gradient, the worst case, these
 * pass at most about 1 time in 20. More groups have more places to pass.
 */
const LEVEL = { two: 0.1, more: 0.05 };
/** Of each component's total sum of squares, which is 1. It steadies the direction in a small study. */
const RIDGE = 0.02;

/** Places samples on Fisher's line between two of a refit's groups, whose medians are at 0 and 1. */
function lineBetween(points: Matrix, seen: number[], labels: number[]) {
  const assigned = indices(seen.length).filter((at) => labels[at] > 0);
  const clusters = Int32Array.from(assigned, (at) => labels[at]);
  const own = selectRows(
    points,
    assigned.map((at) => seen[at]),
  );
  const centres = clusterMeans(own, clusters, zeros(Math.max(0, ...labels) + 1, points.columns));
  const residuals = matrixOf(
    own.rows,
    own.columns,
    (row, axis) => cellOf(own, row, axis) - cellOf(centres, clusters[row], axis),
  );
  const within = addToDiagonal(crossProduct(residuals, residuals), RIDGE);
  return (first: number, second: number): ((sample: number) => number) => {
    const shift = rowOf(centres, second).map((value, axis) => value - cellOf(centres, first, axis));
    const direction = solvePositive(within, shift) ?? shift;
    const score = (sample: number) => dot(direction, rowOf(points, sample));
    const [from, to] = [first, second].map((label) =>
      median(seen.filter((_, at) => labels[at] === label).map(score)),
    );
    return (sample) => (score(sample) - from) / (to - from);
  };
}

function islandsOf(groups: number[], pairs: Gap[], joins: (gap: Gap) => boolean): number[][] {
  const links = groups.map((group) =>
    pairs
      .filter((gap) => joins(gap) && gap.pair.includes(group))
      .flatMap(({ pair }) => pair.map((end) => groups.indexOf(end))),
  );
  return connectedParts(links).map((part) => part.map((at) => groups[at]));
}

/**
 * The line, its ends and who belongs to the pair all come from refits, so nothing that was fitted to
 * a sample can move it out of the valley. `matches` is each group's label in each refit.
 */
export function findGaps(
  data: MatrixData,
  groups: Groups,
  resamples: Resample[],
  matches: number[][],
): Gaps {
  const matrix = asMeasured(data.matrix);
  const sizes = groupSizes(groups);
  const componentsOf = (features: Resample['features']) =>
    transpose(
      leadingComponents(
        balanceRows(selectedRows(matrix, features)),
        componentCount(matrix, sizes.length),
      ),
    );
  // A patient counts once, over all their samples and all the refits that left them out.
  const patients = encodeLabels(patientsOf(data).patients).codes;
  const timesOut = new Float64Array(patients.length);
  let ofAllFeatures: Matrix | undefined;
  const refits = resamples.map(({ groups: found, leftOut, features }) => {
    const points = features ? componentsOf(features) : (ofAllFeatures ??= componentsOf([]));
    const [seen, unseen] = [found, leftOut].map((part) =>
      positionsOf(part?.ids ?? [], matrix.sampleIds),
    );
    for (const sample of unseen) timesOut[patients[sample]]++;
    return {
      unseen,
      labels: leftOut?.labels ?? [],
      line: lineBetween(points, seen, found?.labels ?? []),
    };
  });
  const tested = indices(sizes.length).filter((group) => sizes[group] >= SMALLEST_GROUP);
  const level = tested.length > 2 ? LEVEL.more : LEVEL.two;
  const pairs = tested.flatMap((first, at) =>
    tested.slice(at + 1).map((second): Gap => {
      const placed = refits.flatMap(({ unseen, labels, line }, refit) => {
        const ends = [matches[first][refit], matches[second][refit]];
        if (ends[0] === ends[1] || ends.includes(0)) return [];
        const place = line(ends[0], ends[1]);
        // Those without a group are counted too: they may be the very ones in between.
        return unseen
          .filter((_, out) => labels[out] === 0 || ends.includes(labels[out]))
          .map((sample) => ({ position: place(sample), weight: 1 / timesOut[patients[sample]] }));
      });
      const valley = valleyBetween(placed);
      return { ...valley, pair: [first, second], placed, isClear: valley.p <= level };
    }),
  );
  const deciding = pairs
    .toSorted((a, b) => a.p - b.p)
    .find(({ p }) => islandsOf(tested, pairs, (gap) => gap.p > p).length > 1);
  return { pairs, deciding, islands: islandsOf(tested, pairs, ({ isClear }) => !isClear) };
}
