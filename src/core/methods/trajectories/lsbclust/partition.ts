import { rowOf, rowsOf, zeros, type Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { dot, indices, order, sum, sumOfSquares } from '@core/numeric/vector';
import { lowRankTables, type PatternShape } from './low-rank';

/** One of the four clustering problems. Without a shape it is k-means. */
export interface TablePoints {
  points: Matrix;
  /** Each point's squared length. */
  squares: Float64Array;
  shape: PatternShape | null;
}

export function problemOf(points: Matrix, shape: PatternShape | null): TablePoints {
  return { points, squares: Float64Array.from(rowsOf(points), sumOfSquares), shape };
}

/** Only the subjects closest to a border are tried in another group one at a time. */
const MOST_EXCHANGES = 20;
const ROUNDING = 1e-12;

/** Groups of subjects with their centres, kept up to date through running sums. */
export class Partition {
  readonly sizes: Int32Array;
  readonly centres: Matrix;
  private readonly sums: Matrix;
  /** Per group, by how much its centre lowers the sum of squares. */
  private readonly gains: Float64Array;
  private readonly total: number;
  /** Room that every iteration reuses: subjects × groups, and groups × values. */
  private readonly room: { distances: Matrix; means: Float64Array };
  private readonly changed = new Set<number>();

  /** `labels` count from 0 and leave no group empty. They are changed in place. */
  constructor(
    private readonly problem: TablePoints,
    readonly labels: Int32Array,
    k: number,
  ) {
    this.sizes = new Int32Array(k);
    this.gains = new Float64Array(k);
    this.sums = zeros(k, problem.points.columns);
    this.centres = zeros(k, problem.points.columns);
    this.room = {
      distances: zeros(labels.length, k),
      means: new Float64Array(this.sums.values.length),
    };
    this.total = sum(problem.squares);
    labels.forEach((group, subject) => this.add(subject, group, 1));
    this.fitCentres();
  }

  get loss(): number {
    return Math.max(0, this.total - sum(this.gains));
  }

  /** The paper's Algorithm 1. Returns whether it stopped because nobody moved. */
  alternate(iterations: number): boolean {
    for (let iteration = 0; iteration < iterations; iteration++) {
      if (!this.reassign()) return true;
    }
    return false;
  }

  /**
   * A subject pulls its own centre towards itself, so reassignment stalls early in wide tables.
   * This moves borderline subjects singly, refits, and keeps the moves that lower the loss.
   */
  exchange(): boolean {
    const k = this.sizes.length;
    if (k === 1) return false;
    const [distances, sizes] = [this.distances().values, this.sizes];
    const offers = Array.from(this.labels, (own, subject) => {
      const offer = { to: own, change: Infinity };
      const saving = (distances[subject * k + own] * sizes[own]) / Math.max(1, sizes[own] - 1);
      for (let group = 0; group < k; group++) {
        const change =
          (distances[subject * k + group] * sizes[group]) / (sizes[group] + 1) - saving;
        if (group !== own && change < offer.change) [offer.to, offer.change] = [group, change];
      }
      return offer;
    });
    const borderline = order(offers.map(({ change }) => change)).slice(0, MOST_EXCHANGES);
    return borderline.filter((subject) => this.tryMove(subject, offers[subject].to)).length > 0;
  }

  private tryMove(subject: number, to: number): boolean {
    const [from, before] = [this.labels[subject], this.loss];
    if (this.sizes[from] === 1) return false;
    this.move(subject, to);
    this.fitCentres();
    if (this.loss < before - ROUNDING * this.total) return true;
    this.move(subject, from);
    this.fitCentres();
    return false;
  }

  /** Subjects × groups, squared. */
  private distances(): Matrix {
    const { points, squares } = this.problem;
    const k = this.sizes.length;
    const distances = multiplyByTransposed(points, this.centres, this.room.distances);
    const { values } = distances;
    for (let group = 0; group < k; group++) {
      const own = sumOfSquares(rowOf(this.centres, group));
      for (let subject = 0, at = group; subject < points.rows; subject++, at += k) {
        values[at] = squares[subject] + own - 2 * values[at];
      }
    }
    return distances;
  }

  /** On a tie a subject stays, so that the loop ends. */
  private reassign(): boolean {
    const { labels, sizes } = this;
    const { values, columns: k } = this.distances();
    const slack = (ROUNDING * this.total) / labels.length;
    for (let subject = 0; subject < labels.length; subject++) {
      const row = subject * k;
      let nearest = labels[subject];
      for (let group = 0; group < k; group++) {
        if (values[row + group] < values[row + nearest] - slack) nearest = group;
      }
      if (nearest !== labels[subject]) this.move(subject, nearest);
    }
    for (let empty = sizes.indexOf(0); empty >= 0; empty = sizes.indexOf(0)) {
      const misfits = Array.from(labels, (own, subject) => values[subject * k + own]);
      const [worst] = order(misfits, 'down').filter((subject) => sizes[labels[subject]] > 1);
      this.move(worst, empty);
    }
    if (this.changed.size === 0) return false;
    this.fitCentres();
    return true;
  }

  private move(subject: number, to: number): void {
    this.add(subject, this.labels[subject], -1);
    this.add(subject, to, 1);
    this.labels[subject] = to;
  }

  private add(subject: number, group: number, sign: 1 | -1): void {
    const { columns, values } = this.problem.points;
    const sums = this.sums.values;
    const [from, to] = [subject * columns, group * columns];
    for (let at = 0; at < columns; at++) sums[to + at] += sign * values[from + at];
    this.sizes[group] += sign;
    this.changed.add(group);
  }

  /** Refits the groups that changed, or all of them when they share coordinates. */
  private fitCentres(): void {
    const { shape } = this.problem;
    const groups =
      shape && shape.shared !== 'none' ? indices(this.sizes.length) : [...this.changed];
    this.changed.clear();
    const sizes = groups.map((group) => this.sizes[group]);
    const { columns, values: sums } = this.sums;
    const values = this.room.means.subarray(0, groups.length * columns);
    for (let row = 0; row < groups.length; row++) {
      const [from, to] = [groups[row] * columns, row * columns];
      for (let at = 0; at < columns; at++) values[to + at] = sums[from + at] / sizes[row];
    }
    const fitted = { rows: groups.length, columns, values };
    if (shape) lowRankTables(fitted, sizes, shape, fitted);
    groups.forEach((group, row) => {
      const centre = rowOf(fitted, row);
      rowOf(this.centres, group).set(centre);
      this.gains[group] =
        2 * dot(centre, rowOf(this.sums, group)) - sizes[row] * dot(centre, centre);
    });
  }
}
