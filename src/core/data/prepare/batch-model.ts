import { choleskySolve, cholesky } from '../../numeric/cholesky';
import { matrixOf, rowsOf, type Matrix } from '../../numeric/matrix';
import { addScaled, dot, sumOfSquares } from '../../numeric/vector';
import type { Column } from '../table';

export interface BatchDesign {
  /** Each sample's batch. */
  batches: number[];
  /** The number of samples in each batch. */
  sizes: number[];
  /** Protected terms × samples. */
  terms: Matrix;
}

/** One feature as a level for each batch, plus the effect of the protected terms. */
export interface FeatureModel {
  /** NaN for a batch in which the feature has no value. */
  levels: Float64Array;
  /** The number of values in each batch. */
  counts: Float64Array;
  /** The protected terms' effect in each sample. */
  kept: Float64Array;
}

/** A term with less than this share of its variation within batches is constant in each. */
const ONLY_ROUNDING = 1e-10;

/** Each sample's position among the levels, or -1. */
export function batchesOf({ cells }: Column, levels: string[]): number[] {
  return cells.map((cell) => (cell === null ? -1 : levels.indexOf(cell)));
}

/** Batch means and sizes, over the values that are there. */
export function batchMeans(
  values: ArrayLike<number>,
  batches: number[],
  levels: number,
): { means: Float64Array; sizes: Float64Array } {
  const totals = new Float64Array(levels);
  const sizes = new Float64Array(levels);
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at])) continue;
    totals[batches[at]] += values[at];
    sizes[batches[at]]++;
  }
  return { means: totals.map((total, level) => total / sizes[level]), sizes };
}

/**
 * The terms as differences from their batch's mean, over the samples that `values` has, and the
 * factor of their cross-products. Null when batches and terms cannot be told apart.
 */
export function withinBatches(
  { batches, sizes, terms }: BatchDesign,
  values?: Float64Array,
): { centred: Float64Array[]; factor: Matrix } | null {
  const whole = rowsOf(terms);
  const centred = whole.map((term) => {
    const seen = term.map((value, at) => (Number.isNaN(values?.[at]) ? NaN : value));
    const { means } = batchMeans(seen, batches, sizes.length);
    return seen.map((value, at) => value - means[batches[at]] || 0);
  });
  const count = terms.rows;
  const factor = cholesky(matrixOf(count, count, (row, at) => dot(centred[row], centred[at])));
  if (!factor) return null;
  const isLost = whole.some((term, at) => {
    const variation = sumOfSquares(term.map((value) => value - term[0]));
    return factor.values[at * count + at] ** 2 <= ONLY_ROUNDING * variation;
  });
  return isLost ? null : { centred, factor };
}

/** Least squares for one feature at a time; null where its gaps hide what tells the two apart. */
export function featureFitter(design: BatchDesign): (values: Float64Array) => FeatureModel | null {
  const complete = withinBatches(design);
  const terms = rowsOf(design.terms);
  return (values) => {
    const within = values.includes(NaN) ? withinBatches(design, values) : complete;
    if (!within) return null;
    const filled = values.map((value) => value || 0);
    const products = within.centred.map((term) => dot(term, filled));
    const kept = new Float64Array(values.length);
    choleskySolve(within.factor, products).forEach((slope, at) =>
      addScaled(kept, terms[at], slope),
    );
    const rest = values.map((value, at) => value - kept[at]);
    const { means, sizes } = batchMeans(rest, design.batches, design.sizes.length);
    return { levels: means, counts: sizes, kept };
  };
}
