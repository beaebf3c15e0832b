import type { Bicluster } from '@core/analysis/results';
import type { ResultTable, TableColumn } from '@core/analysis/sections';
import type { ResultView } from '@main/host/api';

const SCORE: TableColumn = { title: 'Score', format: 'number' };

export function featureTable(bicluster: Bicluster, number: number): ResultTable {
  return {
    type: 'table',
    id: `bicluster-${number}-features`,
    title: `Features of bicluster ${number}`,
    columns: [{ title: 'Feature' }, SCORE],
    rows: bicluster.features.map(({ id, score }) => [id, score]),
  };
}

/** Each sample with its clinical columns, so that sorting shows what the members share. */
export function sampleTable(
  bicluster: Bicluster,
  number: number,
  { ids, columns }: ResultView['annotations'],
): ResultTable {
  const positions = new Map(ids.map((id, position) => [id, position]));
  const clinical = columns.map(({ name, values }): TableColumn => {
    const isText = values.some((value) => typeof value === 'string');
    return { title: name, format: isText ? 'text' : 'number' };
  });
  return {
    type: 'table',
    id: `bicluster-${number}-samples`,
    title: `Samples of bicluster ${number}`,
    columns: [{ title: 'Sample', format: 'id' }, SCORE, ...clinical],
    rows: bicluster.samples.map(({ id, score }) => [
      id,
      score,
      ...columns.map(({ values }) => values[positions.get(id) ?? -1] ?? null),
    ]),
  };
}
