import { expect, it } from 'vitest';
import { expectClose } from '../../../../test/support/expect-close';
import { silhouetteWidths } from '@core/models/silhouette';
import { euclideanDistances } from '@core/numeric/distances';
import { fromRows } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { numberBySize } from '@core/analysis/numbering';
import { simulateGroups } from './simulate';
import { projectSamples, sampleSpace } from './space';

const limits = { keepUpTo: 10, fewest: 1, most: 20 };

it.each([2, 3, 5])('keeps one component fewer than %i planted groups', (groups) => {
  const { data } = simulateGroups(new Random(groups), 'paper', { groups });
  const space = sampleSpace(data.matrix, null, limits);
  expect(space.points.columns).toBe(groups - 1);
  expectClose(projectSamples(space.projection, data).points.values, space.points.values, 1e-8);
});

it('gives silhouette widths as worked by hand', () => {
  const distances = euclideanDistances(fromRows([[0], [1], [4], [6], [20]]));
  const widths = silhouetteWidths(distances, [0, 0, 1, 1, 2]);
  expectClose(widths, [4 / 5, 3 / 4, 1.5 / 3.5, 3.5 / 5.5, 0], 1e-12);
});

it('numbers groups by size, then by first member', () => {
  expect(numberBySize([2, 0, 1, 1, -1], 3)).toEqual({
    labels: [2, 3, 1, 1, 0],
    clusters: [1, 2, 0],
  });
});
