import type { Bicluster } from '@core/analysis/results';
import type { ResultTable, TableColumn } from '@core/analysis/sections';
import { annotationTrack } from '@core/report/view/annotate';
import type { ResultView } from '@main/host/api';

const SCORE: TableColumn = { title: 'Score', format: 'number' };

export function featureTable(bicluster: Bicluster, number: number): ResultTable {
  const hasSymbols = bicluster.features.some(({ symbol }) => symbol);
  return {
    type: 'table',
    id: `bicluster-${number}-features`,
    title: `Features of bicluster ${number}`,
    columns: [{ title: 'Feature' }, ...(hasSymbols ? [{ title: 'Symbol' }] : []), SCORE],
    rows: bicluster.features.map(({ id, symbol = '', score }) =>
      hasSymbols ? [id, symbol, score] : [id, score],
    ),
  };
}

/** Each sample with its clinical columns, so that sorting shows what the members share. */
export function sampleTable(
  bicluster: Bicluster,
  number: number,
  annotations: ResultView['annotations'],
  noun: 'Sample' | 'Subject',
): ResultTable {
  const ids = bicluster.samples.map(({ id }) => id);
  const tracks = annotations.columns
    .map(({ name }) => annotationTrack(annotations, name, ids))
    .filter(({ values }) => values.some((value, at) => value !== null && value !== ids[at]));
  const clinical = tracks.map(({ name, values }): TableColumn => {
    const isText = values.some((value) => typeof value === 'string');
    return { title: name, format: isText ? 'text' : 'number' };
  });
  return {
    type: 'table',
    id: `bicluster-${number}-samples`,
    title: `${noun}s of bicluster ${number}`,
    columns: [{ title: noun, format: 'id' }, SCORE, ...clinical],
    rows: bicluster.samples.map(({ id, score }, at) => [
      id,
      score,
      ...tracks.map(({ values }) => values[at]),
    ]),
  };
}
