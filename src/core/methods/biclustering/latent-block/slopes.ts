import { largestColumns, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { originalCoefficients } from '@core/numeric/orthonormal-design';
import { indices } from '@core/numeric/vector';
import type { Model } from './fit';

/** Features × covariates, in the units of the data and of the covariates. */
export function featureSlopes({ slopes, whitening, scaling, sharedSlopes, w }: Model): Matrix {
  const original = indices(slopes.rows).map((row) => {
    return originalCoefficients(whitening, [0, ...rowOf(slopes, row)]);
  });
  const groups = largestColumns(w);
  return matrixOf(w.rows, slopes.columns, (feature, covariate) => {
    const own = original[sharedSlopes ? groups[feature] : feature][covariate + 1];
    return own * (scaling?.spreads[feature] ?? 1);
  });
}
