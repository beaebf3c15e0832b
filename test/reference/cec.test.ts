import { adjustedRandIndex } from '@core/analysis/agreement';
import { labelledMatrix } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/grouping/cec';
import { fromRows, transpose } from '@core/numeric/matrix';
import { expect, it } from 'vitest';
import expected from './cec.json';

const OPTIONS = {
  elliptical: { family: 'elliptical' },
  round: { family: 'round' },
  scale: { family: 'fixed-scale', spread: 0.8 },
  covariance: { family: 'fixed-covariance', covariance: ['1', '0.3', '0.3', '0.8'] },
};

it.each(Object.entries(OPTIONS))('equals the CEC package: %s', async (name, options) => {
  const { labels, cost } = expected[name];
  const { data } = labelledMatrix(transpose(fromRows(expected.points)), labels);
  const { fit } = await fitMethod(method, data, { ...options, k: [3, 3], starts: 5 });
  expect(adjustedRandIndex(fit.groups.labels, labels)).toBe(1);
  expect(fit.summary.crossEntropy).toBeCloseTo(cost, 6);
});
