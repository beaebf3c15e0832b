import { expect, test } from 'vitest';
import { matrixOf } from '../numeric/matrix';
import { Random } from '../numeric/random';
import { graphSpectrum, neighbourGraph } from './neighbour-graph';

test('the quick spectrum is that of the full decomposition, with a 1 for each separate group', () => {
  const random = new Random(1);
  const points = matrixOf(120, 6, (point, axis) => random.normal(axis === point % 3 ? 12 : 0));
  const graphs = [neighbourGraph(points)];
  const [quick, full] = [6, 60].map((wanted) => graphSpectrum(graphs, wanted).values);
  quick.forEach((value, at) => expect(value).toBeCloseTo(full[at], 2));
  expect(quick.filter((value) => value > 0.999)).toHaveLength(3);
});
