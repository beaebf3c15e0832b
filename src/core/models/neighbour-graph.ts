// The graph that joins each sample to its nearest neighbours, and its leading eigenvectors.
import { squaredDistances } from '../numeric/distances';
import { leadingEigen, symmetricEigen } from '../numeric/eigen';
import type { Eigensystem } from '../numeric/eigensystem';
import { matrixOf, rowOf, rowRange, transpose, zeros, type Matrix } from '../numeric/matrix';
import { orthonormalRows } from '../numeric/orthonormal';
import { multiply, multiplyByTransposed } from '../numeric/products';
import { Random } from '../numeric/random';
import { indices, mean, sumOfSquares } from '../numeric/vector';
import { nearestNeighbours } from './neighbours';

/** Each point has `count` links, at `point * count` onwards. A link acts in both directions. */
export interface NeighbourGraph {
  size: number;
  count: number;
  neighbours: Int32Array;
  weights: Float64Array;
  /** The mean log distance from a point to its neighbours. */
  logDistance: number;
}

/** The square root keeps the graph connected within a group, and local, at any size of study. */
export const neighbourCount = (size: number): number =>
  Math.min(size - 1, Math.round(1.25 * Math.sqrt(size)));

/** Keeps repeated points and far outliers from dividing by zero. */
const TINY = 1e-12;

/** Each weight is scaled by how dense the two ends' surroundings are (Zelnik-Manor and Perona). */
export function neighbourGraph(points: Matrix): NeighbourGraph {
  const size = points.rows;
  const count = neighbourCount(size);
  const squared = squaredDistances(points);
  const floor = TINY * (sumOfSquares(points.values) / size || 1);
  const [neighbours, lengths] = [new Int32Array(size * count), new Float64Array(size * count)];
  nearestNeighbours(squared, count).forEach((own, point) => {
    neighbours.set(own, point * count);
    for (let at = 0; at < count; at++)
      lengths[point * count + at] = Math.max(floor, squared.values[point * size + own[at]]);
  });
  const reach = indices(size).map((point) => Math.sqrt(lengths[(point + 1) * count - 1]));
  const weights = lengths.map((length, link) => {
    const scale = reach[Math.floor(link / count)] * reach[neighbours[link]];
    return Math.max(TINY, Math.exp(-length / scale));
  });
  return { size, count, neighbours, weights, logDistance: mean(lengths.map(Math.log)) / 2 };
}

/** Divides each link by the root of its ends' total weights, over all the graphs. */
function normalised(graphs: NeighbourGraph[]): NeighbourGraph[] {
  const totals = new Float64Array(graphs[0].size);
  for (const { count, neighbours, weights } of graphs) {
    weights.forEach((weight, link) => {
      totals[Math.floor(link / count)] += weight;
      totals[neighbours[link]] += weight;
    });
  }
  return graphs.map((graph) => ({
    ...graph,
    weights: graph.weights.map(
      (weight, link) =>
        weight / Math.sqrt(totals[Math.floor(link / graph.count)] * totals[graph.neighbours[link]]),
    ),
  }));
}

/** The graphs' matrix times `block`, which is points × vectors. */
function timesGraphs(graphs: NeighbourGraph[], { rows, columns, values }: Matrix): Matrix {
  const image = new Float64Array(values.length);
  for (const { count, neighbours, weights } of graphs) {
    for (let link = 0; link < weights.length; link++) {
      const from = ((link / count) | 0) * columns;
      const to = neighbours[link] * columns;
      const weight = weights[link];
      for (let at = 0; at < columns; at++) {
        image[from + at] += weight * values[to + at];
        image[to + at] += weight * values[from + at];
      }
    }
  }
  return { rows, columns, values: image };
}

const DENSE_SIZE = 80;
const SPARE_VECTORS = 3;
const FILTER_DEGREE = 6;
const MOST_ROUNDS = 10;
/** Eigenvalues lie between −1 and 1, and only their gaps in the second decimal are read. */
const SETTLED = 1e-3;

/** A Chebyshev polynomial that damps every eigenvalue below `cut` and raises those above it. */
function filtered(graphs: NeighbourGraph[], block: Matrix, cut: number): Matrix {
  const [centre, half] = [(cut - 1) / 2, (cut + 1) / 2];
  let [previous, current] = [zeros(block.rows, block.columns), block];
  for (let degree = 1; degree <= FILTER_DEGREE; degree++) {
    const next = timesGraphs(graphs, current);
    const factor = (degree === 1 ? 1 : 2) / half;
    for (let at = 0; at < next.values.length; at++) {
      next.values[at] =
        factor * (next.values[at] - centre * current.values[at]) - previous.values[at];
    }
    [previous, current] = [current, next];
  }
  return current;
}

/**
 * The leading eigenpairs of the graphs' summed and normalised weights. The first value is 1, and
 * each well separated group adds another near 1. `leadingEigen` would give nine digits, at many
 * times the cost.
 */
export function graphSpectrum(graphs: NeighbourGraph[], wanted: number): Eigensystem {
  const { size } = graphs[0];
  const scaled = normalised(graphs);
  if (size <= Math.max(DENSE_SIZE, 4 * wanted)) {
    const dense = zeros(size, size);
    for (const { count, neighbours, weights } of scaled) {
      weights.forEach((weight, link) => {
        rowOf(dense, Math.floor(link / count))[neighbours[link]] += weight;
        rowOf(dense, neighbours[link])[Math.floor(link / count)] += weight;
      });
    }
    return leadingEigen(dense, wanted);
  }
  const random = new Random(0, 'graph-spectrum');
  let vectors = matrixOf(wanted + SPARE_VECTORS, size, () => random.normal());
  let values: Float64Array = new Float64Array(vectors.rows);
  for (let round = 0, moved = Infinity; round < MOST_ROUNDS && moved > SETTLED; round++) {
    const cut = Math.min(values[values.length - 1], 0.95);
    const basis = orthonormalRows(transpose(filtered(scaled, transpose(vectors), cut)));
    const image = transpose(timesGraphs(scaled, transpose(basis)));
    const small = symmetricEigen(multiplyByTransposed(basis, image));
    moved = Math.max(...indices(wanted).map((at) => Math.abs(small.values[at] - values[at])));
    [values, vectors] = [small.values, multiply(small.vectors, basis)];
  }
  return { values: values.slice(0, wanted), vectors: rowRange(vectors, 0, wanted) };
}
