import { selectRows, zeros, type Matrix } from '../../numeric/matrix';

/**
 * All that a linear mixed model needs of each subject, however many visits there were. The random
 * effects belong to the design's leading columns. Centre and scale the columns first: sums of
 * squares lose digits to a large mean.
 */
export interface SubjectStatistics {
  /** The number of design columns, p. */
  fixedCount: number;
  /** The number of leading columns that also have a random effect, q. */
  randomCount: number;
  visitCounts: Int32Array;
  /** subjects × (p + 1)²: each row is the square matrix [X y]ᵀ[X y]. */
  products: Matrix;
}

/** `design` is visits × p; subject s has the rows from `offsets[s]` up to `offsets[s + 1]`. */
export function subjectStatistics(
  offsets: Int32Array,
  design: Matrix,
  response: Float64Array,
  randomCount: number,
): SubjectStatistics {
  const fixedCount = design.columns;
  const width = fixedCount + 1;
  const products = zeros(offsets.length - 1, width * width);
  const { values } = products;
  const cells = new Float64Array(width);
  for (let subject = 0; subject < products.rows; subject++) {
    for (let visit = offsets[subject]; visit < offsets[subject + 1]; visit++) {
      for (let at = 0; at < fixedCount; at++) cells[at] = design.values[visit * fixedCount + at];
      cells[fixedCount] = response[visit];
      let target = subject * width * width;
      for (let row = 0; row < width; row++) {
        for (let column = 0; column < width; column++)
          values[target++] += cells[row] * cells[column];
      }
    }
  }
  const visitCounts = offsets.slice(1).map((end, subject) => end - offsets[subject]);
  return { fixedCount, randomCount, visitCounts, products };
}

export function selectStatistics(
  statistics: SubjectStatistics,
  subjects: number[],
): SubjectStatistics {
  return {
    ...statistics,
    visitCounts: Int32Array.from(subjects, (subject) => statistics.visitCounts[subject]),
    products: selectRows(statistics.products, subjects),
  };
}
