import { mapMatrix, matrixOf, rowOf, type Matrix } from '../numeric/matrix';
import { multiply, multiplyByTransposed } from '../numeric/products';
import { mean } from '../numeric/vector';

export const CONTRASTS = { logcosh: 'Log cosh', exponential: 'Exponential', kurtosis: 'Kurtosis' };
export type Contrast = keyof typeof CONTRASTS;

interface ContrastFunction {
  value(u: number): number;
  slope(u: number): number;
  curvature(u: number): number;
  /** The mean of `value` for a standard normal variable. */
  normalMean: number;
}

const FUNCTIONS: Record<Contrast, ContrastFunction> = {
  logcosh: {
    value: (u) => Math.log(Math.cosh(u)),
    slope: Math.tanh,
    curvature: (u) => 1 - Math.tanh(u) ** 2,
    normalMean: 0.3745672075,
  },
  exponential: {
    value: (u) => -Math.exp((-u * u) / 2),
    slope: (u) => u * Math.exp((-u * u) / 2),
    curvature: (u) => (1 - u * u) * Math.exp((-u * u) / 2),
    normalMean: -Math.SQRT1_2,
  },
  kurtosis: {
    value: (u) => u ** 4 / 4,
    slope: (u) => u ** 3,
    curvature: (u) => 3 * u * u,
    normalMean: 0.75,
  },
};

/** Hyvärinen's stand-in for negentropy, of values with mean 0 and variance 1. */
export function nonNormality(values: Float64Array, contrast: Contrast): number {
  const { value, normalMean } = FUNCTIONS[contrast];
  return (mean(values.map(value)) - normalMean) ** 2;
}

/** FastICA's fixed-point step for each row of `directions`, on white signals × samples. */
export function fixedPointStep(directions: Matrix, signals: Matrix, contrast: Contrast): Matrix {
  const { slope, curvature } = FUNCTIONS[contrast];
  const sources = multiply(directions, signals);
  const pulls = multiplyByTransposed(mapMatrix(sources, slope), signals);
  const curvatures = matrixOf(sources.rows, 1, (row) => mean(rowOf(sources, row).map(curvature)));
  return matrixOf(directions.rows, directions.columns, (row, column) => {
    const at = row * directions.columns + column;
    return pulls.values[at] / signals.columns - curvatures.values[row] * directions.values[at];
  });
}
