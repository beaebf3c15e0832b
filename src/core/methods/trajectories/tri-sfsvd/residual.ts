import { leadingComponents } from '@core/models/feature-rows';
import { singularSystem } from '@core/numeric/eigen';
import { asRow, rowOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { dot, indices, normalise, sum } from '@core/numeric/vector';
import type { Workspace } from '@core/numeric/workspace';

/** All that a least-squares update of one side needs: each estimate is product / weight. */
export interface Sums {
  products: Float64Array;
  weights: Float64Array;
}

const squared = (values: Float64Array): Matrix => asRow(values.map((value) => value * value));

const STARTING_DIRECTIONS = 6;
const NEARLY_AS_STRONG = 0.8;
const CONCENTRATION_STEPS = 30;

/** What the layers so far have left of the data, in the kernels' memory. Columns are subjects. */
export class Residual {
  /** 0 in a gap. */
  readonly values: Matrix;
  /** 1 where there is a value that later layers may use. */
  readonly observed: Matrix;

  constructor(space: Workspace, data: Matrix) {
    this.values = space.matrix(data.rows, data.columns);
    this.observed = space.matrix(data.rows, data.columns);
    for (let at = 0; at < data.values.length; at++) {
      if (Number.isNaN(data.values[at])) continue;
      this.values.values[at] = data.values[at];
      this.observed.values[at] = 1;
    }
  }

  bySubject(loadings: Float64Array): Sums {
    return {
      products: multiply(asRow(loadings), this.values).values,
      weights: multiply(squared(loadings), this.observed).values,
    };
  }

  byRow(scores: Float64Array): Sums {
    return {
      products: multiplyByTransposed(asRow(scores), this.values).values,
      weights: multiplyByTransposed(squared(scores), this.observed).values,
    };
  }

  /** The number of values in a run of rows, and their sum of squares. */
  totals(firstRow = 0, rows = this.values.rows): { count: number; squares: number } {
    const [from, to] = [firstRow * this.values.columns, (firstRow + rows) * this.values.columns];
    const cells = this.values.values.subarray(from, to);
    return { count: sum(this.observed.values.subarray(from, to)), squares: dot(cells, cells) };
  }

  subtract(scale: number, scores: Float64Array, loadings: Float64Array): void {
    loadings.forEach((loading, row) => {
      if (loading === 0) return;
      const [cells, observed] = [rowOf(this.values, row), rowOf(this.observed, row)];
      for (let at = 0; at < cells.length; at++)
        cells[at] -= scale * loading * scores[at] * observed[at];
    });
  }

  /** Hides whole subjects and rows from later layers. */
  exclude(subjects: number[], rows: number[]): void {
    for (const matrix of [this.values, this.observed]) {
      for (const row of rows) rowOf(matrix, row).fill(0);
      for (const subject of subjects) {
        for (let at = subject; at < matrix.values.length; at += matrix.columns)
          matrix.values[at] = 0;
      }
    }
  }

  /**
   * The subjects' leading singular vector; null when nothing is left. Layers of nearly equal
   * strength come mixed in it, so `concentrate` turns it towards few subjects within their span.
   */
  startingScores(concentrate: boolean): Float64Array | null {
    const basis = leadingComponents(this.values, STARTING_DIRECTIONS);
    if (basis.rows === 0) return null;
    const { values, left } = singularSystem(multiplyByTransposed(basis, this.values));
    const strong = indices(values.length).filter(
      (at) => values[at] >= NEARLY_AS_STRONG * values[0],
    );
    if (strong.length === 0) return null;
    const vectors = multiply(selectRows(left, strong), basis);
    let scores: Float64Array = rowOf(vectors, 0).slice();
    for (let step = 0; concentrate && step < CONCENTRATION_STEPS; step++) {
      const cubes = asRow(scores.map((score) => score ** 3));
      scores = multiply(multiplyByTransposed(cubes, vectors), vectors).values;
      normalise(scores);
    }
    return scores;
  }
}
