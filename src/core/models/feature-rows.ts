import { standardiseRows as standardiseInPlace } from '../data/prepare/moments';
import { copyMatrix, matrixOf, rowOf, rowsOf, zeros, type Matrix } from '../numeric/matrix';
import { orthonormalRows } from '../numeric/orthonormal';
import { multiply, multiplyByTransposed } from '../numeric/products';
import { Random } from '../numeric/random';
import { mean, median, present, sumOfSquares } from '../numeric/vector';

/** Each row less its mean. A gap becomes 0, the mean. */
export function centreRows(values: Matrix): Matrix {
  const centred = copyMatrix(values);
  for (let row = 0; row < values.rows; row++) {
    const cells = rowOf(centred, row);
    const centre = mean(cells.some(Number.isNaN) ? present(cells) : cells);
    for (let at = 0; at < cells.length; at++) cells[at] = cells[at] - centre || 0;
  }
  return centred;
}

function rowSpreads(centred: Matrix): number[] {
  return rowsOf(centred).map((cells) => Math.sqrt(sumOfSquares(cells) / cells.length));
}

function divideRows(centred: Matrix, spreads: number[]): Matrix {
  spreads.forEach((spread, row) => {
    const cells = rowOf(centred, row);
    for (let at = 0; at < cells.length; at++) cells[at] = spread > 1e-12 ? cells[at] / spread : 0;
  });
  return centred;
}

/** Each row with mean 0 and mean square 1; a constant row is all zeros. */
export function standardiseRows(values: Matrix): Matrix {
  const centred = centreRows(values);
  return divideRows(centred, rowSpreads(centred));
}

/** Each row less its centre and over its spread, both measured elsewhere. Gaps stay gaps. */
export function rescaleRows(
  values: Matrix,
  centres: Float64Array,
  spreads: Float64Array,
  result = zeros(values.rows, values.columns),
): Matrix {
  result.values.set(values.values);
  standardiseInPlace(result, centres, spreads);
  return result;
}

const MIXED_UNITS = 20;

/** Centred rows, standardised too when their spreads differ so much that the units must differ. */
export function balanceRows(values: Matrix): Matrix {
  const centred = centreRows(values);
  const spreads = rowSpreads(centred);
  const typical = median(spreads);
  return spreads.some((spread) => spread > MIXED_UNITS * typical)
    ? divideRows(centred, spreads)
    : centred;
}

const POWER_STEPS = 12;

/** Orthonormal rows, one value per sample, that span the leading principal components. */
export function leadingComponents(centred: Matrix, count: number): Matrix {
  if (centred.rows <= count) return orthonormalRows(centred);
  const random = new Random(0, 'leading-components');
  let directions = matrixOf(count, centred.rows, () => random.normal());
  let scores = orthonormalRows(multiply(directions, centred));
  for (let step = 0; step < POWER_STEPS && scores.rows > 0; step++) {
    directions = multiplyByTransposed(scores, centred);
    scores = orthonormalRows(multiply(directions, centred));
  }
  return scores;
}
