import { singularSystem, type SingularSystem } from '@core/numeric/eigen';
import { matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { indices, sum } from '@core/numeric/vector';
import { defineKernels, withWorkspace } from '@core/numeric/workspace';
import type { Options } from './options';
import binary from './projection.wasm';

const kernels = defineKernels<{ project(...args: number[]): void }>(binary);

/** Beyond this many lines, Jacobi's method is slower than the general SVD. */
const MOST_LINES_IN_KERNEL = 20;

export interface PatternShape {
  markers: number;
  visits: number;
  dimensions: number;
  shared: Options['shared'];
}

/** One SVD of all the groups' tables joined along the side that is not shared. */
function sharedFactors(
  means: Matrix,
  sizes: ArrayLike<number>,
  shape: PatternShape,
): SingularSystem[] {
  const byMarker = shape.shared === 'markers';
  const [common, own] = byMarker ? [shape.markers, shape.visits] : [shape.visits, shape.markers];
  const subjects = sum(sizes);
  const weights = Array.from(sizes, (size) => Math.sqrt(size / subjects));
  const joined = matrixOf(common, own * means.rows, (row, column) => {
    const [group, at] = [Math.floor(column / own), column % own];
    const cell = byMarker ? row * shape.visits + at : at * shape.visits + row;
    return weights[group] * means.values[group * means.columns + cell];
  });
  const { values, left, right } = singularSystem(joined, shape.dimensions);
  return weights.map((weight, group) => {
    const block = matrixOf(values.length, own, (dimension, at) => {
      return right.values[dimension * right.columns + group * own + at] / weight;
    });
    return byMarker ? { values, left, right: block } : { values, left: block, right: left };
  });
}

/** Each group's best low-rank table, with markers on the left and visits on the right. */
export function factorise(
  means: Matrix,
  sizes: ArrayLike<number>,
  shape: PatternShape,
): SingularSystem[] {
  if (shape.shared !== 'none') return sharedFactors(means, sizes, shape);
  return indices(means.rows).map((group) => {
    const table = { rows: shape.markers, columns: shape.visits, values: rowOf(means, group) };
    return singularSystem(table, shape.dimensions);
  });
}

function multiplyOut(means: Matrix, sizes: ArrayLike<number>, shape: PatternShape): Matrix {
  const { markers, visits } = shape;
  const tables = zeros(means.rows, means.columns);
  factorise(means, sizes, shape).forEach(({ values, left, right }, group) => {
    const cells = rowOf(tables, group);
    for (let dimension = 0; dimension < values.length; dimension++) {
      for (let marker = 0; marker < markers; marker++) {
        const amount = values[dimension] * left.values[dimension * markers + marker];
        for (let visit = 0; visit < visits; visit++) {
          cells[marker * visits + visit] += amount * right.values[dimension * visits + visit];
        }
      }
    }
  });
  return tables;
}

/** Groups × cells: the tables that `factorise` describes. */
export function lowRankTables(
  means: Matrix,
  sizes: ArrayLike<number>,
  shape: PatternShape,
  result = zeros(means.rows, means.columns),
): Matrix {
  const { markers, visits, dimensions, shared } = shape;
  const byMarker = shared === 'none' ? markers <= visits : shared === 'markers';
  const [lines, stride, length, step] = byMarker
    ? [markers, visits, visits, 1]
    : [visits, 1, markers, visits];
  if (lines > MOST_LINES_IN_KERNEL) {
    result.values.set(multiplyOut(means, sizes, shape).values);
    return result;
  }
  return withWorkspace((space) => {
    const tables = space.copy(means).values.byteOffset;
    const fitted = space.vector(means.values.length);
    const weights = space.vector(sizes.length);
    weights.set(sizes);
    const scratch = space.vector(2 * lines * lines).byteOffset;
    const together = shared === 'none' ? 1 : means.rows;
    for (let group = 0; group < means.rows; group += together) {
      const offset = 8 * group * means.columns;
      kernels().project(
        tables + offset,
        weights.byteOffset + 8 * group,
        together,
        fitted.byteOffset + offset,
        lines,
        stride,
        length,
        step,
        dimensions,
        scratch,
      );
    }
    result.values.set(fitted);
    return result;
  });
}
