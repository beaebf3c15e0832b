import { evenlySpaced, type ValueKind } from '../data/prepare/diagnose';
import { fillRows, rowMoments, standardiseRows } from '../data/prepare/moments';
import { sortedPresent } from '../data/prepare/sorted';
import { singularSystem } from '../numeric/eigen';
import { columnOf, matrixOf, rowOf, type Matrix } from '../numeric/matrix';
import { dot, indices, median, order, present, sortedQuantile } from '../numeric/vector';

/** A first look needs only part of a large matrix. */
const LOOK = { features: 2000, mapFeatures: 500, samplesForRanking: 100 };
export const FEWEST_FOR_OUTLIERS = 6;
/** In robust standard deviations. */
const OUTLYING = 5;

export type Summary = [low: number, lower: number, median: number, upper: number, high: number];

/** The matrix as it is shown: skewed values are logged, without changing the data. */
export class View {
  readonly logged: boolean;

  constructor(
    readonly matrix: Matrix,
    private readonly kind: ValueKind,
  ) {
    this.logged = kind === 'counts' || kind === 'unlogged';
  }

  shown(value: number): number {
    return this.logged ? Math.log2(Math.max(value, 0) + 1) : value;
  }

  part(rows: number[], samples = indices(this.matrix.columns)): Matrix {
    const { columns, values } = this.matrix;
    return matrixOf(rows.length, samples.length, (row, at) =>
      this.shown(values[rows[row] * columns + samples[at]]),
    );
  }

  someFeatures(): Matrix {
    return this.part(evenlySpaced(this.matrix.rows, LOOK.features));
  }

  /** The most variable features, centred, with gaps at the mean. */
  variableFeatures(): Matrix {
    const samples = evenlySpaced(this.matrix.columns, LOOK.samplesForRanking);
    const spreads = indices(this.matrix.rows).map(
      (row) => rowMoments(this.part([row], samples)).spreads[0],
    );
    const part = this.part(order(spreads, 'down').slice(0, LOOK.mapFeatures));
    const moments = rowMoments(part);
    standardiseRows(
      part,
      moments.means,
      this.kind === 'measurements' ? moments.spreads : new Float64Array(part.rows),
    );
    fillRows(part, new Float64Array(part.rows));
    return part;
  }
}

/** Each sample's 5th, 25th, 50th, 75th and 95th percentiles. */
export function summariseSamples(part: Matrix): Summary[] {
  return indices(part.columns).map((sample) => {
    const sorted = sortedPresent(columnOf(part, sample));
    return [0.05, 0.25, 0.5, 0.75, 0.95].map((probability) =>
      sortedQuantile(sorted, probability),
    ) as Summary;
  });
}

/** The first two principal components, or null when the samples do not span two. */
export function sampleMap(centred: Matrix): { scores: Float64Array[]; shares: number[] } | null {
  if (centred.rows < 2 || centred.columns < 3) return null;
  const total = dot(centred.values, centred.values);
  if (!(total > 0 && Number.isFinite(total))) return null;
  const { values, right } = singularSystem(centred, 2);
  if (values.length < 2) return null;
  return {
    scores: [0, 1].map((axis) => rowOf(right, axis).map((entry) => entry * values[axis])),
    shares: [0, 1].map((axis) => values[axis] ** 2 / total),
  };
}

/** The root mean square difference of each sample from the median sample. */
function distancesFromTypical(part: Matrix): number[] {
  const typical = indices(part.rows).map((row) =>
    sortedQuantile(sortedPresent(rowOf(part, row)), 0.5),
  );
  return indices(part.columns).map((sample) => {
    const differences = present(columnOf(part, sample).map((value, row) => value - typical[row]));
    return Math.sqrt(dot(differences, differences) / differences.length);
  });
}

/** `leastSpread` keeps a trifling difference among near-identical samples from counting. */
function robustScores(values: number[], leastSpread: number): number[] {
  const centre = median(present(values));
  const spread = 1.4826 * median(present(values).map((value) => Math.abs(value - centre)));
  return values.map((value) => (value - centre) / Math.max(spread, leastSpread));
}

/** For each sample, the ways in which it stands far apart from the others. */
export function outlierSigns(part: Matrix, summaries: Summary[], gapShares: number[]): string[][] {
  const distances = distancesFromTypical(part);
  const usual = median(present(distances));
  const apart = robustScores(distances, 0.1 * usual);
  const level = robustScores(
    summaries.map((summary) => summary[3]),
    0.2 * usual,
  );
  const gaps = robustScores(gapShares, 0.03);
  return summaries.map((_, sample) => [
    ...(apart[sample] > OUTLYING ? ['unlike the other samples'] : []),
    ...(Math.abs(level[sample]) > OUTLYING
      ? [`${level[sample] > 0 ? 'high' : 'low'} values overall`]
      : []),
    ...(gaps[sample] > OUTLYING ? ['many gaps'] : []),
  ]);
}
