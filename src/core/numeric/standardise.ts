import { columnsOf, mapMatrix, type Matrix } from './matrix';
import { extent, mean, standardDeviation } from './vector';

export interface Standardisation {
  centre: number;
  scale: number;
}

export function varies(values: ArrayLike<number>): boolean {
  const [low, high] = extent(values);
  return high - low > 1e-12 * Math.max(Math.abs(low), Math.abs(high));
}

export function standardisationOf(values: ArrayLike<number>): Standardisation {
  return { centre: mean(values), scale: varies(values) ? standardDeviation(values) : 1 };
}

export function standardiseColumns(matrix: Matrix): Matrix {
  const scalings = columnsOf(matrix).map(standardisationOf);
  return mapMatrix(matrix, (value, at) => {
    const { centre, scale } = scalings[at % matrix.columns];
    return (value - centre) / scale;
  });
}
