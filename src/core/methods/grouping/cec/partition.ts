import { posteriorOf } from '@core/models/weighted-mixture';
import { squaredDistances } from '@core/numeric/distances';
import { fromRows, rowOf, rowsOf, type Matrix } from '@core/numeric/matrix';
import { argMax, argMin, order, sum } from '@core/numeric/vector';
import { Cluster } from './cluster';
import type { Family } from './families';

export interface CodingSetting {
  /** Samples × dimensions. */
  points: Matrix;
  /** One per starting cluster. */
  families: Family[];
  /** A cluster with fewer members is dissolved. */
  smallest: number;
  /** The number of clusters never falls below this. */
  fewest: number;
}

/** A move must gain more than rounding error could. */
const LEAST_GAIN = 1e-13;

/** A division of the points among clusters, and the steps that improve it. */
export class Partition {
  clusters: Cluster[];
  private readonly rows: Float64Array[];
  private owners: Cluster[];

  constructor(
    private readonly problem: CodingSetting,
    labels: ArrayLike<number>,
  ) {
    const { points, families } = problem;
    this.rows = rowsOf(points);
    this.clusters = families.map((family) => new Cluster(family, points.columns, points.rows));
    this.owners = Array.from(labels, (label) => this.clusters[label]);
    this.recount();
    this.removeSmall();
  }

  cost(): number {
    return sum(this.clusters.map((cluster) => cluster.cost()));
  }

  labels(): number[] {
    return this.owners.map((owner) => this.clusters.indexOf(owner));
  }

  /** Moves each point to the cluster that lowers the cost most. True when any moved. */
  hartiganSweep(): boolean {
    const { smallest, fewest } = this.problem;
    let moved = false;
    this.rows.forEach((point, row) => {
      const donor = this.owners[row];
      const isLast = donor.count <= smallest;
      if (isLast && this.clusters.length <= fewest) return;
      const { cluster, rise } = this.cheapestHome(point, donor);
      if (!(rise + donor.costOfChange(point, -1) < -LEAST_GAIN)) return;
      moved = true;
      if (isLast) this.dissolve(donor);
      else this.move(row, cluster);
    });
    this.recount();
    return moved;
  }

  /** Gives every point to the cluster with the largest share × density, then refits. */
  lloydSweep(): boolean {
    const components = this.clusters.map((cluster) => cluster.component());
    const { memberships } = posteriorOf(this.problem.points, components);
    const before = this.labels();
    this.owners = before.map((_, row) => this.clusters[argMax(rowOf(memberships, row))]);
    this.recount();
    this.removeSmall();
    return this.labels().some((label, row) => label !== before[row]);
  }

  /** Pools the two clusters that gain least from being apart. */
  mergeClosest(): void {
    const pairs = this.clusters.flatMap((first, at) =>
      this.clusters.slice(at + 1).map((second) => [first, second]),
    );
    const pair = pairs[argMin(pairs.map(([first, second]) => first.splitGain(second)))];
    const [kept, lost] = pair.sort((a, b) => b.count - a.count);
    this.clusters = this.clusters.filter((cluster) => cluster !== lost);
    this.owners = this.owners.map((owner) => (owner === lost ? kept : owner));
    kept.absorb(lost);
  }

  /** Takes the moments afresh, so that rounding errors do not build up. */
  private recount(): void {
    const { rows, columns } = this.problem.points;
    const labels = this.labels();
    this.clusters = this.clusters.map(({ family }) => new Cluster(family, columns, rows));
    this.owners = labels.map((label) => this.clusters[label]);
    this.owners.forEach((owner, row) => owner.change(this.rows[row], 1));
  }

  private cheapestHome(point: Float64Array, except: Cluster) {
    const best = { cluster: except, rise: Infinity };
    for (const cluster of this.clusters) {
      if (cluster === except) continue;
      const rise = cluster.costOfChange(point, 1);
      if (rise < best.rise) Object.assign(best, { cluster, rise });
    }
    return best;
  }

  private move(row: number, receiver: Cluster): void {
    this.owners[row].change(this.rows[row], -1);
    receiver.change(this.rows[row], 1);
    this.owners[row] = receiver;
  }

  private dissolve(lost: Cluster): void {
    this.clusters = this.clusters.filter((cluster) => cluster !== lost);
    this.rows.forEach((point, row) => {
      if (this.owners[row] !== lost) return;
      this.owners[row] = this.cheapestHome(point, lost).cluster;
      this.owners[row].change(point, 1);
    });
  }

  /** Fills a cluster that must stay with the nearest points that others can spare. */
  private topUp(cluster: Cluster): void {
    const { points, smallest } = this.problem;
    for (const row of order(squaredDistances(fromRows([cluster.mean]), points).values)) {
      if (cluster.count >= smallest) return;
      if (this.owners[row].count > smallest) this.move(row, cluster);
    }
  }

  private removeSmall(): void {
    for (const cluster of [...this.clusters].sort((a, b) => a.count - b.count)) {
      if (cluster.count >= this.problem.smallest) continue;
      if (this.clusters.length > this.problem.fewest) this.dissolve(cluster);
      else this.topUp(cluster);
    }
  }
}
