import { zeros, type Matrix } from '../../numeric/matrix';
import { InputError } from '../errors';
import { formatNumber } from '../text';

const FIRST_BLOCK_CELLS = 1 << 12;
const LARGEST_BLOCK_CELLS = 1 << 23;

/** Rows of numbers in blocks, so that growing never copies what has been read. */
export class RowStore {
  count = 0;
  private blocks: Matrix[] = [];
  private used = 0;

  constructor(
    private readonly name: string,
    private readonly width: number,
  ) {}

  add(row: Float64Array): void {
    let block = this.blocks.at(-1);
    if (!block || this.used === block.rows) {
      const cells = Math.min(LARGEST_BLOCK_CELLS, FIRST_BLOCK_CELLS + this.count * this.width);
      block = this.allocate(Math.ceil(cells / this.width), this.width);
      this.blocks.push(block);
      this.used = 0;
    }
    block.values.set(row, this.used++ * this.width);
    this.count++;
  }

  *rows(): Iterable<Float64Array> {
    let left = this.count;
    for (const { rows, values } of this.blocks) {
      for (let row = 0; row < rows && left-- > 0; row++) {
        yield values.subarray(row * this.width, (row + 1) * this.width);
      }
    }
  }

  /** The one copy that is made: the chosen rows and columns, turned if asked. Empties the store. */
  assemble(keepsRow: readonly boolean[], columns: readonly number[], turned: boolean): Matrix {
    const height = keepsRow.filter(Boolean).length;
    const matrix = turned
      ? this.allocate(columns.length, height)
      : this.allocate(height, columns.length);
    const [rowStep, columnStep] = turned ? [1, height] : [columns.length, 1];
    let source = 0;
    let target = 0;
    for (const row of this.rows()) {
      if (!keepsRow[source++]) continue;
      const start = target++ * rowStep;
      if (!turned && columns.length === this.width) matrix.values.set(row, start);
      else {
        for (let at = 0; at < columns.length; at++)
          matrix.values[start + at * columnStep] = row[columns[at]];
      }
    }
    this.blocks = [];
    return matrix;
  }

  private allocate(rows: number, columns: number): Matrix {
    try {
      return zeros(rows, columns);
    } catch {
      const gigabytes = formatNumber((16 * this.count * this.width) / 1e9, 2);
      throw new InputError(
        'too-large',
        `${this.name} needs at least ${gigabytes} GB of memory, which is more than is free. ` +
          'Close other programs, or keep fewer features or samples in the file.',
      );
    }
  }
}
