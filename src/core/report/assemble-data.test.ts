import { expect, it } from 'vitest';
import { withGroupings, withSubjects } from './assemble-data';

it('gives subjects only the columns that never change within a subject', () => {
  const columns = [
    { name: 'arm', values: ['A', null, 'B'] },
    { name: 'week', values: [0, 2, 0] },
  ];
  expect(withSubjects({ ids: ['a0', 'a2', 'b0'], columns }, ['a', 'a', 'b'])).toEqual({
    ids: ['a0', 'a2', 'b0', 'a', 'b'],
    columns: [
      { name: 'arm', values: ['A', null, 'B', 'A', 'B'] },
      { name: 'week', values: [0, 2, 0, null, null] },
    ],
  });
});

it('matches groupings to samples by id, and drops those of other samples', () => {
  const groupings = [
    { name: 'Tree', ids: ['c', 'a'], values: ['Group 1', 'Group 2'] },
    { name: 'Other', ids: ['x'], values: ['Group 1'] },
  ];
  expect(withGroupings({ ids: [], columns: [] }, ['a', 'b', 'c'], groupings)).toEqual({
    ids: ['a', 'b', 'c'],
    columns: [{ name: 'Tree', values: ['Group 2', null, 'Group 1'] }],
  });
});
