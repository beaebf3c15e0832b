import { zeros, type Matrix } from '@core/numeric/matrix';

/** Compressed rows: row r has the entries from `starts[r]` up to `starts[r + 1]`. */
export interface Sparse {
  size: number;
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

export interface Counts {
  size: number;
  total: number;
  /** Rows are the earlier code; `incoming` is its transpose. */
  outgoing: Sparse;
  incoming: Sparse;
  leaving: Float64Array;
  arriving: Float64Array;
}

function tally(size: number, rows: Int32Array, targets: Int32Array): Sparse {
  const cells = rows.map((row, at) => row * size + targets[at]).sort();
  const starts = new Int32Array(size + 1);
  const [columns, values]: number[][] = [[], []];
  for (let at = 0; at < cells.length; at++) {
    if (at > 0 && cells[at] === cells[at - 1]) values[values.length - 1]++;
    else {
      columns.push(cells[at] % size);
      values.push(1);
      starts[Math.floor(cells[at] / size) + 1]++;
    }
  }
  for (let row = 0; row < size; row++) starts[row + 1] += starts[row];
  return { size, starts, columns: Int32Array.from(columns), values: Float64Array.from(values) };
}

export function countsOf(size: number, from: Int32Array, to: Int32Array): Counts {
  const [leaving, arriving] = [new Float64Array(size), new Float64Array(size)];
  for (const code of from) leaving[code]++;
  for (const code of to) arriving[code]++;
  const [outgoing, incoming] = [tally(size, from, to), tally(size, to, from)];
  return { size, total: from.length, outgoing, incoming, leaving, arriving };
}

/** A value for each stored entry, in storage order. */
export function mapEntries(
  { size, starts, columns, values }: Sparse,
  change: (value: number, row: number, column: number) => number,
): Float64Array {
  const changed = new Float64Array(values.length);
  for (let row = 0; row < size; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++)
      changed[at] = change(values[at], row, columns[at]);
  }
  return changed;
}

/** Maps each row v of the block to A·v. */
export function applySparse({ size, starts, columns, values }: Sparse, block: Matrix): Matrix {
  const result = zeros(block.rows, size);
  const [source, target] = [block.values, result.values];
  for (let offset = 0; offset < source.length; offset += size) {
    for (let row = 0; row < size; row++) {
      let total = 0;
      for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
        total += values[at] * source[offset + columns[at]];
      }
      target[offset + row] = total;
    }
  }
  return result;
}

/** The counts between groups. Labels count from 0; negative ones are left out. */
export function blockCounts({ outgoing }: Counts, labels: ArrayLike<number>, k: number): Matrix {
  const { size, starts, columns, values } = outgoing;
  const blocks = zeros(k, k);
  for (let row = 0; row < size; row++) {
    if (labels[row] < 0) continue;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const target = labels[columns[at]];
      if (target >= 0) blocks.values[labels[row] * k + target] += values[at];
    }
  }
  return blocks;
}
