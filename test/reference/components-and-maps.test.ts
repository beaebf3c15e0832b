import { methodById } from '@core/methods/registry';
import { columnOf, fromRows, transpose } from '@core/numeric/matrix';
import { correlation, dot, indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import { fitRows } from '../support/sample-rows';
import reference from './components-and-maps.json';

const fit = (id, rows, options) => fitRows(methodById(id), rows, options);

/** Column by column, up to sign, over as many rows as are expected. */
function expectSameAxes(coordinates, rows, tolerance) {
  for (const axis of indices(coordinates.columns)) {
    const wanted = columnOf(fromRows(rows), axis);
    const found = columnOf(coordinates, axis).slice(0, wanted.length);
    const sign = Math.sign(dot(found, wanted));
    expectClose(
      found.map((value) => sign * value),
      wanted,
      tolerance,
    );
  }
}

describe('on iris', () => {
  it('PCA has the variances of prcomp, and with the divisor n the published ones', async () => {
    const { variances, totalVariance } = (await fit('pca', reference.iris, { k: [4, 4] })).details;
    expectClose(variances, reference.irisVariances, 1e-6);
    const deviations = variances.map((variance) => Math.sqrt((variance * 149) / 150));
    expectClose(deviations, [2.0494032, 0.49097143, 0.27872586, 0.1538707], 1e-6);
    const shares = variances.map((variance) => variance / totalVariance);
    expectClose(shares, [0.9246187, 0.05306648, 0.01710261, 0.005212184], 1e-6);
  });

  it.each([
    ['pca', {}],
    ['kernel-pca', { kernel: 'linear' }],
    ['mds', {}],
    ['isomap', { neighbours: 149 }],
  ])('%s %o gives the scores of prcomp', async (id, options) => {
    const { map } = await fit(id, reference.iris, { ...options, k: [4, 4] });
    expectSameAxes(map.coordinates, reference.irisScores, 1e-6);
  });

  it('Oja’s rule finds the first axis', async () => {
    const axisBy = async (algorithm) =>
      (await fit('pca', reference.iris, { algorithm, k: [1, 1] })).model.projection.axes.values;
    expect(dot(await axisBy('oja'), await axisBy('exact'))).toBeGreaterThan(0.999);
  });

  it('factor analysis has the uniquenesses of factanal, and warns of the Heywood case', async () => {
    const { details, warnings } = await fit('factor-analysis', reference.iris, { k: [1, 1] });
    expectClose(details.uniquenesses, reference.irisUniquenesses, 1e-3);
    expect(warnings.join()).toMatch(/Heywood/);
  });
});

it.each(['varimax', 'quartimax'])('factor analysis with %s equals R’s', async (rotation) => {
  const { details, k } = await fit('factor-analysis', reference.items, { rotation, k: [2, 2] });
  expect(k).toBe(2);
  expectClose(details.uniquenesses, reference.uniquenesses, 1e-3);
  expectSameAxes(transpose(details.loadings), reference[rotation], 1e-3);
});

it.each([
  ['mds', { distance: 'manhattan' }, 'manhattan'],
  ['isomap', { neighbours: 4 }, 'isomap'],
  ['kernel-pca', { width: 5 }, 'kernel'],
])('%s %o equals R’s', async (id, options, name) => {
  expectSameAxes((await fit(id, reference.spiral, options)).map.coordinates, reference[name], 1e-5);
});

it('reaches the stress of MASS::sammon', async () => {
  const { stress } = (await fit('mds', reference.swiss, { stress: 'sammon' })).summary;
  expect(stress / reference.sammon).toBeLessThan(1.01);
  expect(stress / reference.sammon).toBeGreaterThan(0.9);
});

it('finds the sources of fastICA from one start', async () => {
  const { map } = await fit('ica', reference.mixed, { starts: 1 });
  for (const source of indices(3).map((at) => columnOf(fromRows(reference.sources), at))) {
    const likeness = indices(3).map((axis) =>
      Math.abs(correlation(columnOf(map.coordinates, axis), source)),
    );
    expect(Math.max(...likeness)).toBeGreaterThan(0.9999);
  }
});
