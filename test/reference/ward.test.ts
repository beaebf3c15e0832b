import { adjustedRandIndex } from '@core/analysis/agreement';
import { cutTree, wardTree } from '@core/models/trees/tree';
import { matrixOf } from '@core/numeric/matrix';
import { expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import expected from './ward.json';

it("Ward's method equals R's ward.D2 on maximum-norm distances", () => {
  const { points } = expected;
  const distances = matrixOf(points.length, points.length, (a, b) =>
    Math.max(...points[a].map((value, at) => Math.abs(value - points[b][at]))),
  );
  const tree = wardTree(distances);
  expectClose(tree.heights, expected.heights, 1e-10);
  expect(adjustedRandIndex([...cutTree(tree, 4)], expected.labels)).toBe(1);
});
