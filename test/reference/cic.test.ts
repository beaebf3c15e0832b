import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/grouping/cic';
import { expect, it } from 'vitest';
import { matrixData } from '../support/matrix-data';
import expected from './cic.json';

it('equals mclust with equal weights, where 2n · CIC is AIC', async () => {
  const { fit } = await fitMethod(method, matrixData(expected.features), { k: [2, 2] });
  const aic = -2 * fit.logLikelihood + 2 * expected.parameters;
  expect(fit.logLikelihood).toBeCloseTo(expected.logLikelihood, 3);
  expect(2 * expected.labels.length * fit.summary.cic).toBeCloseTo(aic, 8);
  expect(adjustedRandIndex(fit.groups.labels, expected.labels)).toBe(1);
});
