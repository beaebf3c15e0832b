import { simulateGroups } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import { matrixOf } from '@core/numeric/matrix';
import { crossProduct, multiply } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { dot } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import method from './index';
import { orthomax } from './rotation';

it.each(['varimax', 'quartimax', 'equamax'])('%s leaves the covariance alone', (rotation) => {
  const random = new Random(1);
  const loadings = matrixOf(3, 12, () => random.normal());
  const turned = multiply(orthomax(loadings, rotation), loadings);
  expect(turned.values).not.toEqual(loadings.values);
  expectClose(crossProduct(turned, turned).values, crossProduct(loadings, loadings).values, 1e-10);
});

it('loses likelihood to a prior, which shrinks the loadings or keeps them positive', async () => {
  const { data } = simulateGroups(new Random(1), 'quick');
  const fitWith = async (options) => (await fitMethod(method, data, options)).fit;
  const size = ({ details: { loadings } }) => dot(loadings.values, loadings.values);
  const flat = await fitWith({});
  const shrunk = await fitWith({ shrinkage: 20 });
  const positive = await fitWith({ nonNegative: true });
  expect(flat.k).toBe(2);
  expect(size(shrunk)).toBeLessThan(size(flat));
  expect(Math.min(...positive.details.loadings.values)).toBeGreaterThanOrEqual(0);
  expect(Math.max(shrunk.logLikelihood, positive.logLikelihood)).toBeLessThan(flat.logLikelihood);
});
