import { describe, expect, it } from 'vitest';
import type { ResultTable } from '@core/analysis/sections';
import { idsInside } from '../../src/renderer/blocks/lasso';
import { sortedRows } from '../../src/renderer/blocks/table-rows';
import {
  centredOnRow,
  findRows,
  panned,
  wholeView,
  zoomed,
} from '../../src/renderer/blocks/viewport';
import { plot } from '../support/sample-report';

describe('the view of a heatmap', () => {
  const grid = { rows: 1000, columns: 100 };

  it('zooms about the pointer and never leaves the matrix', () => {
    const view = zoomed(wholeView(grid), grid, { rows: 4, columns: 2 }, [1, 0]);
    expect(view).toEqual({ row: 0, rows: 250, column: 50, columns: 50 });
    expect(panned(view, grid, 5000, -5000)).toMatchObject({ row: 750, column: 0 });
    expect(zoomed(view, grid, { rows: 0.01, columns: 0.01 })).toEqual(wholeView(grid));
  });

  it('shows a found row among few enough to read', () => {
    expect(centredOnRow(wholeView(grid), grid, 999, 30)).toMatchObject({ row: 970, rows: 30 });
  });

  it('finds a gene by its symbol or its probe before longer names that hold it', () => {
    const labels = ['abcd4', 'cd44 (1_at)', 'cd4 (11_at)', 'tp53'];
    expect(findRows(labels, ' CD4')).toEqual([2, 1, 0]);
    expect(findRows(labels, '1_at')).toEqual([1, 2]);
  });
});

it('a lasso selects the samples inside it, and not those in its hollow', () => {
  const map = plot({ label: '' }, { label: '' }, [
    { type: 'points', x: [1, 5, 9, 20], y: [5, 5, 5, 5], ids: ['left', 'hollow', 'right', 'far'] },
  ]);
  const outline: [number, number][] = [
    [0, 0],
    [10, 0],
    [10, 10],
    [5, 2],
    [0, 10],
  ];
  expect(idsInside(map, (x, y) => [x, y], outline)).toEqual(['left', 'right']);
});

it('a table sorts ids naturally and numbers by value, with gaps last either way', () => {
  const rows = [
    ['S10', -2],
    ['S2', null],
    ['S1', 10],
  ];
  const table: ResultTable = { type: 'table', id: 't', title: '', columns: [], rows };
  expect(sortedRows(table, { column: 0, descending: false })).toEqual([2, 1, 0]);
  expect(sortedRows(table, { column: 1, descending: false })).toEqual([0, 2, 1]);
  expect(sortedRows(table, { column: 1, descending: true })).toEqual([2, 0, 1]);
});
