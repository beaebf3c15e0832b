import { rowOf } from '../numeric/matrix';
import type { Reading } from './read/types';

const GAP = 'NA';

function textCell(text: string | null): string {
  if (text === null) return GAP;
  return /[\t\r\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The lines (without line ends) of a clean TSV file. Every dialect of a table gives the same ones. */
export function* readingAsTsv(reading: Reading): Iterable<string> {
  if (reading.shape === 'table') {
    const { columns, lines } = reading.table;
    yield columns.map((column) => textCell(column.name)).join('\t');
    for (let row = 0; row < lines.length; row++) {
      yield columns.map((column) => textCell(column.cells[row])).join('\t');
    }
    return;
  }
  const { featureIds, sampleIds, values } = reading.matrix;
  yield ['id', ...sampleIds].map(textCell).join('\t');
  for (const [row, id] of featureIds.entries()) {
    const cells = Array.from(rowOf(values, row), (value) => (Number.isNaN(value) ? GAP : value));
    yield `${textCell(id)}\t${cells.join('\t')}`;
  }
}
