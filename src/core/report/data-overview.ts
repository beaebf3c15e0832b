import { paragraph, type Section } from '../analysis/sections';
import type { Dataset } from '../data/dataset';
import { counted } from '../data/text';

export function describeData(data: Dataset): Section[] {
  const text =
    data.shape === 'matrix'
      ? `${counted(data.matrix.values.rows, 'feature')} and ${counted(data.matrix.values.columns, 'sample')}.`
      : `${counted(data.table.lines.length, 'row')} and ${counted(data.table.columns.length, 'column')}.`;
  return [{ id: 'overview', title: 'Overview', blocks: [paragraph(text)] }];
}
