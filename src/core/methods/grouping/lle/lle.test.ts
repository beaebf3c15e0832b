import { columnOf, fromRows } from '@core/numeric/matrix';
import { correlation, linearSpace, ranks } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { fitRows } from '../../../../../test/support/sample-rows';
import { rebuildingWeights } from './embed';
import method from './index';

it('rebuilds a point from the corners around it', () => {
  const points = fromRows([
    [0.2, 0.3],
    [0, 0],
    [1, 0],
    [0, 1],
  ]);
  expectClose(rebuildingWeights(points, 0, [1, 2, 3]), [0.5, 0.2, 0.3], 2e-3);
});

it('unrolls a spiral', async () => {
  const turns = linearSpace(2, 12, 150);
  const rows = turns.map((turn) => [turn * Math.cos(turn), turn * Math.sin(turn)]);
  const { map } = await fitRows(method, rows, { neighbours: 4 });
  expect(Math.abs(correlation(ranks(columnOf(map.coordinates, 0)), turns))).toBeGreaterThan(0.99);
});
