import { fitMethod } from '@core/analysis/run';
import { formatNumber } from '@core/data/text';
import { Random } from '@core/numeric/random';
import { expect, it } from 'vitest';
import isomap from './isomap';
import mds from './mds';
import nmf from './nmf';

const { data } = nmf.simulate(new Random(1), 'quick');

it('gives Kruskal’s stress on the scale of its usual benchmarks', async () => {
  const result = await fitMethod(mds, data, { stress: 'kruskal' });
  const root = formatNumber(Math.sqrt(result.fit.summary.stress));
  expect(mds.methodsParagraph(result)).toContain(`stress-1 ${root}`);
});

it('says when a map’s fidelity is to principal components', async () => {
  const findingWith = async (components) =>
    isomap.finding(await fitMethod(isomap, data, { components }));
  expect(await findingWith(3)).toContain('principal components');
  expect(await findingWith(0)).not.toContain('principal components');
});

it('claims no agreement between starts when NMF has only one', async () => {
  await expect(fitMethod(nmf, data, { starts: 1 })).rejects.toThrow('more than one start');
  const { fit } = await fitMethod(nmf, data, { starts: 1, k: [2, 2] });
  expect(fit.summary).not.toHaveProperty('agreementBetweenStarts');
});
