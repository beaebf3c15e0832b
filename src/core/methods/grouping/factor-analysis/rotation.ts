import { identity, rowOf, type Matrix } from '@core/numeric/matrix';

export const ROTATIONS = {
  varimax: 'Varimax',
  quartimax: 'Quartimax',
  equamax: 'Equamax',
  none: 'None',
};

const MOST_SWEEPS = 500;
const SETTLED_ANGLE = 1e-9;

function turn(matrix: Matrix, first: number, second: number, angle: number): void {
  const [x, y] = [rowOf(matrix, first), rowOf(matrix, second)];
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  for (let at = 0; at < x.length; at++) {
    const old = x[at];
    x[at] = cosine * old + sine * y[at];
    y[at] = cosine * y[at] - sine * old;
  }
}

function bestAngle(x: Float64Array, y: Float64Array, weight: number): number {
  let [sumU, sumV, squares, cross] = [0, 0, 0, 0];
  for (let at = 0; at < x.length; at++) {
    const u = x[at] ** 2 - y[at] ** 2;
    const v = 2 * x[at] * y[at];
    sumU += u;
    sumV += v;
    squares += u * u - v * v;
    cross += 2 * u * v;
  }
  const share = weight / x.length;
  return Math.atan2(cross - 2 * share * sumU * sumV, squares - share * (sumU ** 2 - sumV ** 2)) / 4;
}

/** The orthogonal R for which R · loadings (factors × features) is simplest, with Kaiser's normalisation. */
export function orthomax(loadings: Matrix, rotation: keyof typeof ROTATIONS): Matrix {
  const { rows, columns } = loadings;
  const result = identity(rows);
  if (rotation === 'none') return result;
  const weight = { quartimax: 0, varimax: 1, equamax: rows / 2 }[rotation];
  const communalities = new Float64Array(columns);
  loadings.values.forEach((value, at) => (communalities[at % columns] += value * value));
  const values = loadings.values.map(
    (value, at) => value / Math.sqrt(communalities[at % columns]) || 0,
  );
  const normalised = { rows, columns, values };
  for (let sweep = 0, largest = Infinity; sweep < MOST_SWEEPS && largest > SETTLED_ANGLE; sweep++) {
    largest = 0;
    for (let first = 0; first < rows; first++) {
      for (let second = first + 1; second < rows; second++) {
        const angle = bestAngle(rowOf(normalised, first), rowOf(normalised, second), weight);
        for (const matrix of [normalised, result]) turn(matrix, first, second, angle);
        largest = Math.max(largest, Math.abs(angle));
      }
    }
  }
  return result;
}
