import { paragraph, type Cell, type Section } from '../analysis/sections';
import type { Dataset } from '../data/dataset';
import { levelsOf, type Column, type Table } from '../data/table';
import { counted, formatCount, formatNumber, listed } from '../data/text';
import { extent, median, present } from '../numeric/vector';
import { describeMatrix } from './data-overview-matrix';

const MOST_COLUMNS = 300;
const MOST_LEVELS = 8;

function contentsOf(column: Column, distinct: number): string {
  if (distinct === 0) return 'No values';
  if (distinct <= MOST_LEVELS && distinct < column.cells.length / 2) {
    return listed(
      levelsOf(column).map(({ value, count }) => `${value} (${formatCount(count)})`),
      MOST_LEVELS,
    );
  }
  if (column.type === 'text') return 'Many different values';
  const [low, high] = extent(column.numbers);
  if (column.type === 'date') {
    return [low, high].map((day) => column.cells[column.numbers.indexOf(day)]).join(' to ');
  }
  return `${formatNumber(low)} to ${formatNumber(high)}, median ${formatNumber(median(present(column.numbers)))}`;
}

function summaryRow(column: Column): Cell[] {
  const filled = column.cells.filter((cell) => cell !== null);
  const distinct = new Set(filled).size;
  const kind = { number: 'Numbers', date: 'Dates', text: 'Text' }[column.type];
  return [
    column.name,
    kind,
    column.cells.length - filled.length,
    distinct,
    contentsOf(column, distinct),
  ];
}

function describeTable(table: Table, id: string, title: string): Section {
  const { columns, lines, name } = table;
  const size = `${name} has ${counted(lines.length, 'row')} and ${counted(columns.length, 'column')}.`;
  return {
    id,
    title,
    blocks: [
      paragraph(size),
      {
        type: 'table',
        id: `${id}-summary`,
        title: 'What each column holds',
        columns: [
          { title: 'Column' },
          { title: 'Read as' },
          { title: 'Missing', format: 'integer' },
          { title: 'Distinct values', format: 'integer' },
          { title: 'Contents' },
        ],
        rows: columns.slice(0, MOST_COLUMNS).map(summaryRow),
        footnotes:
          columns.length > MOST_COLUMNS ? [`The first ${MOST_COLUMNS} columns are shown.`] : [],
      },
    ],
  };
}

/** A first look at the data, for the Check step. */
export function describeData(data: Dataset): Section[] {
  const own =
    data.shape === 'matrix'
      ? describeMatrix(data.matrix)
      : [describeTable(data.table, 'overview', 'Overview')];
  return data.clinical
    ? [...own, describeTable(data.clinical, 'clinical-columns', 'Clinical data')]
    : own;
}
