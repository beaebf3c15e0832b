import type { Matrix } from '../../numeric/matrix';

export interface RowMoments {
  means: Float64Array;
  /** Standard deviations; 0 with fewer than two values. */
  spreads: Float64Array;
  gaps: Int32Array;
}

/** Over the values that each row has. */
export function rowMoments({ rows, columns, values }: Matrix): RowMoments {
  const means = new Float64Array(rows);
  const spreads = new Float64Array(rows);
  const gaps = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    const end = (row + 1) * columns;
    // Measuring from the first value keeps the squares small, and a constant row's spread exactly 0.
    let origin = NaN;
    let count = 0;
    let total = 0;
    let squares = 0;
    for (let at = row * columns; at < end; at++) {
      if (Number.isNaN(values[at])) continue;
      if (count++ === 0) origin = values[at];
      const difference = values[at] - origin;
      total += difference;
      squares += difference * difference;
    }
    gaps[row] = columns - count;
    means[row] = origin + total / count;
    spreads[row] =
      count > 1 ? Math.sqrt(Math.max(0, squares - total ** 2 / count) / (count - 1)) : 0;
  }
  return { means, spreads, gaps };
}

export function standardiseRows(
  { rows, columns, values }: Matrix,
  means: Float64Array,
  spreads: Float64Array,
): void {
  for (let row = 0; row < rows; row++) {
    const spread = spreads[row] || 1;
    for (let at = row * columns; at < (row + 1) * columns; at++)
      values[at] = (values[at] - means[row]) / spread;
  }
}

/** Gives each gap its row's value, and returns how many there were. */
export function fillRows({ columns, values }: Matrix, fillings: Float64Array): number {
  let filled = 0;
  for (let at = 0; at < values.length; at++) {
    if (!Number.isNaN(values[at])) continue;
    values[at] = fillings[Math.floor(at / columns)];
    filled++;
  }
  return filled;
}

export function gapsByColumn({ rows, columns, values }: Matrix): Int32Array {
  const gaps = new Int32Array(columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      if (Number.isNaN(values[row * columns + column])) gaps[column]++;
    }
  }
  return gaps;
}
