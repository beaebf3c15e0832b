// A bicluster of a few features among thousands leaves no mark on the singular vectors that a fit
// starts from. It does leave its features skewed and correlated with each other, which this looks for.
import { rowsOf, selectRows, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { argMax, dot, norm, order, scaleInPlace } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import { stackRows } from './factorisation';
import { guessOf, residualsOf, type SparseModel, type TermGuess } from './spike-and-slab';

const SEEDS = 48;

function absoluteSkew(row: Float64Array): number {
  let cubes = 0;
  for (let at = 0; at < row.length; at++) cubes += row[at] * row[at] * row[at];
  return Math.abs(cubes);
}

/** A first guess at one more term, or null when the residuals hint at none. */
export function proposeTerm(data: Matrix, model: SparseModel): TermGuess | null {
  const { rows: features, columns: samples } = data;
  // In units of a likelihood-ratio statistic, which chance alone takes to about 2·ln(features).
  const bar = 1.5 * Math.log(features);
  const leastSquare = -Math.expm1(-bar / (samples - 2));
  const excessOf = (square: number) => -(samples - 2) * Math.log(Math.max(1e-9, 1 - square)) - bar;
  return withWorkspace((space) => {
    const residuals = residualsOf(data, model, space);
    for (const row of rowsOf(residuals)) scaleInPlace(row, 1 / (norm(row) || 1));
    const seeds = order(rowsOf(residuals).map(absoluteSkew), 'down').slice(0, SEEDS);
    const correlations = rowsOf(multiplyByTransposed(selectRows(residuals, seeds), residuals));
    const support = correlations.map((row, seed) => {
      let total = 0;
      for (let at = 0; at < features; at++) {
        if (row[at] ** 2 <= leastSquare) row[at] = 0;
        else if (at !== seeds[seed]) total += excessOf(row[at] ** 2);
      }
      return total;
    });
    const best = argMax(support);
    if (support[best] < 2 * bar) return null;
    const loadings = correlations[best];
    const factors = multiply(stackRows([loadings], features), residuals).values;
    scaleInPlace(factors, Math.sqrt(samples) / dot(loadings, loadings));
    return { loadings: guessOf(loadings), factors: guessOf(factors) };
  });
}
