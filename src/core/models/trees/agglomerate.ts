import { rowStart, type PairTable } from './pair-table';

export const LINKAGES = {
  ward: 'Ward (ward.D2)',
  average: 'Average',
  complete: 'Complete',
  single: 'Single',
  mcquitty: 'McQuitty',
  centroid: 'Centroid',
  median: 'Median',
};

export type Linkage = keyof typeof LINKAGES;

/** Merges in order. A node below the number of leaves is a leaf; merge m makes node leaves + m. */
export interface Tree {
  left: Int32Array;
  right: Int32Array;
  heights: Float64Array;
}

/** Lance and Williams: the distance from another cluster to the union of clusters a and b. */
type Update = (
  toA: number,
  toB: number,
  between: number,
  sizeA: number,
  sizeB: number,
  size: number,
) => number;

const UPDATES: Record<Linkage, Update> = {
  ward: (toA, toB, between, sizeA, sizeB, size) =>
    ((sizeA + size) * toA + (sizeB + size) * toB - size * between) / (sizeA + sizeB + size),
  average: (toA, toB, _, sizeA, sizeB) => (sizeA * toA + sizeB * toB) / (sizeA + sizeB),
  complete: (toA, toB) => Math.max(toA, toB),
  single: (toA, toB) => Math.min(toA, toB),
  mcquitty: (toA, toB) => (toA + toB) / 2,
  centroid: (toA, toB, between, sizeA, sizeB) =>
    (sizeA * toA + sizeB * toB - (sizeA * sizeB * between) / (sizeA + sizeB)) / (sizeA + sizeB),
  median: (toA, toB, between) => (toA + toB - between / 2) / 2,
};

const ON_SQUARES: Linkage[] = ['ward', 'centroid', 'median'];

/**
 * Müllner's (2011) generic scheme. Each cluster keeps a lower bound on its distance to the later
 * ones, and looks for its neighbour again only when that bound is the lowest of all.
 */
class Forest {
  /** The clusters still apart, each named by its first leaf, ascending in the first `count` places. */
  private readonly active: Int32Array;
  private count: number;
  private readonly starts: Int32Array;
  /** Zero once a cluster has been absorbed. */
  private readonly sizes: Float64Array;
  private readonly bounds: Float64Array;
  readonly neighbours: Int32Array;

  constructor(
    private readonly cells: PairTable['cells'],
    leaves: number,
  ) {
    this.count = leaves;
    this.active = Int32Array.from({ length: leaves }, (_, leaf) => leaf);
    this.starts = this.active.map((leaf) => rowStart(leaves, leaf));
    this.sizes = new Float64Array(leaves).fill(1);
    this.bounds = new Float64Array(leaves);
    this.neighbours = new Int32Array(leaves);
    for (let place = 0; place < leaves; place++) this.findNeighbour(place);
  }

  /** The first cluster of the closest pair. */
  closest(): number {
    const { active, bounds, neighbours } = this;
    for (;;) {
      let [best, lowest] = [0, Infinity];
      for (let place = 0; place < this.count - 1; place++) {
        if (bounds[active[place]] >= lowest) continue;
        lowest = bounds[active[place]];
        best = place;
      }
      const cluster = active[best];
      const neighbour = neighbours[cluster];
      const isCurrent = this.cells[this.starts[cluster] + neighbour] === bounds[cluster];
      if (isCurrent && this.sizes[neighbour] > 0) return cluster;
      this.findNeighbour(best);
    }
  }

  /** The cluster absorbs its neighbour; returns the distance that lay between them. */
  absorb(first: number, update: Update): number {
    const { active, bounds, cells, neighbours, sizes, starts } = this;
    const second = neighbours[first];
    const [between, sizeA, sizeB] = [bounds[first], sizes[first], sizes[second]];
    const gone = active.indexOf(second);
    active.copyWithin(gone, gone + 1, this.count--);
    for (let place = 0; place < this.count; place++) {
      const other = active[place];
      if (other === first) continue;
      const cell = other < first ? starts[other] + first : starts[first] + other;
      const toSecond = cells[other < second ? starts[other] + second : starts[second] + other];
      cells[cell] = update(cells[cell], toSecond, between, sizeA, sizeB, sizes[other]);
      if (other < first && cells[cell] < bounds[other]) {
        bounds[other] = cells[cell];
        neighbours[other] = first;
      }
    }
    sizes[first] += sizeB;
    sizes[second] = 0;
    this.findNeighbour(active.indexOf(first));
    return between;
  }

  private findNeighbour(place: number): void {
    const { active, cells } = this;
    const cluster = active[place];
    const start = this.starts[cluster];
    let [nearest, lowest] = [cluster, Infinity];
    for (let later = place + 1; later < this.count; later++) {
      if (cells[start + active[later]] >= lowest) continue;
      nearest = active[later];
      lowest = cells[start + nearest];
    }
    this.neighbours[cluster] = nearest;
    this.bounds[cluster] = lowest;
  }
}

/** Uses up the table. Heights are distances, also for the linkages that work on their squares. */
export function agglomerate({ size, cells }: PairTable, linkage: Linkage): Tree {
  const squared = ON_SQUARES.includes(linkage);
  if (squared) for (let at = 0; at < cells.length; at++) cells[at] *= cells[at];
  const forest = new Forest(cells, size);
  const nodes = Int32Array.from({ length: size }, (_, leaf) => leaf);
  const [left, right] = [new Int32Array(size - 1), new Int32Array(size - 1)];
  const heights = new Float64Array(size - 1);
  for (let merge = 0; merge < size - 1; merge++) {
    const first = forest.closest();
    const pair = [nodes[first], nodes[forest.neighbours[first]]];
    left[merge] = Math.min(...pair);
    right[merge] = Math.max(...pair);
    const distance = forest.absorb(first, UPDATES[linkage]);
    if (!Number.isFinite(distance)) throw new Error('Expected finite distances.');
    heights[merge] = squared ? Math.sqrt(Math.max(0, distance)) : distance;
    nodes[first] = size + merge;
  }
  return { left, right, heights };
}
