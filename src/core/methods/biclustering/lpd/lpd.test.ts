import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { transpose } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { expect, it } from 'vitest';
import { groupsInOddUnits } from '../../../../../test/support/separated-groups';
import method from '.';

const LIGHT = { k: [1, 4], folds: 5, draws: 40, starts: 1 };
const DESIGN = { samples: 30, features: 200, markers: 12, shift: 3 };
const quick = () => method.simulate(new Random(1), 'quick');

it('finds three groups among noise genes, in any units', async () => {
  const { data, truth } = groupsInOddUnits(new Random(1), DESIGN);
  const { fit } = await fitMethod(method, data, LIGHT);
  expect(fit.k).toBe(3);
  expect(adjustedRandIndex(fit.groups.labels, truth.groups.labels)).toBe(1);
  expect(fit.biclusters.map(({ samples }) => samples.length)).toEqual([10, 10, 10]);
  expect(fit.warnings.join()).toMatch(/Set aside 1\d\d features/);
});

it('finds one process in noise, and advises', async () => {
  const { data } = groupsInOddUnits(new Random(1), { ...DESIGN, features: 60, shift: 0 });
  const fitted = await fitMethod(method, data, LIGHT);
  expect(fitted.fit.k).toBe(1);
  expect(fitted.fit.biclusters).toEqual([]);
  expect(method.finding(fitted)).toContain('If you expected');
});

it('chooses s for a generous number of processes', async () => {
  const { fit } = await fitMethod(method, quick().data, {
    ...LIGHT,
    k: [5, 5],
    folds: 2,
    tune: 'prior',
  });
  const [best] = fit.details.scores.toSorted((a, b) => b.gain - a.gain);
  expect(fit.details.scores).toHaveLength(5);
  expect(fit.summary.variancePrior).toBe(best.varianceScale);
});

it('describes features as blends, and then refuses to place samples', async () => {
  const { matrix } = quick().data;
  const turned = { featureIds: matrix.sampleIds, sampleIds: matrix.featureIds };
  const data = {
    ...quick().data,
    matrix: { ...matrix, ...turned, values: transpose(matrix.values) },
  };
  const fitted = await fitMethod(method, data, {
    k: [3, 3],
    blendsOf: 'features',
    standardise: false,
  });
  const labels = matrix.sampleIds.map((id) =>
    fitted.fit.biclusters.findIndex(({ features }) => features.some((own) => own.id === id)),
  );
  expect(adjustedRandIndex(labels, quick().truth.groups.labels)).toBeGreaterThan(0.85);
  const blocks = method
    .sections({ ...fitted, data, groupName: String })
    .flatMap((own) => own.blocks);
  expect(blocks.map(({ id }) => id)).toContain('reconstructions');
  expect(() => method.predict(fitted.fit.model, data, fitted.options)).toThrow(/cannot place/);
});
