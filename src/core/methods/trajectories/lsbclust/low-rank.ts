import { singularSystem, type SingularSystem } from '@core/numeric/eigen';
import { matrixOf, rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { indices, sum } from '@core/numeric/vector';
import type { Options } from './options';

export interface PatternShape {
  markers: number;
  visits: number;
  dimensions: number;
  shared: Options['shared'];
}

/** One SVD of all the groups' tables joined along the side that is not shared. */
function sharedFactors(means: Matrix, sizes: Int32Array, shape: PatternShape): SingularSystem[] {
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
export function factorise(means: Matrix, sizes: Int32Array, shape: PatternShape): SingularSystem[] {
  if (shape.shared !== 'none') return sharedFactors(means, sizes, shape);
  return indices(means.rows).map((group) => {
    const table = { rows: shape.markers, columns: shape.visits, values: rowOf(means, group) };
    return singularSystem(table, shape.dimensions);
  });
}

/** Groups × cells: the tables that `factorise` describes. */
export function lowRankTables(means: Matrix, sizes: Int32Array, shape: PatternShape): Matrix {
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
