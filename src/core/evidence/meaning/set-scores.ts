import type { Heatmap } from '../../analysis/figures';
import type { Run } from '../../analysis/run';
import type { Figure, Section } from '../../analysis/sections';
import { asMatrixData, type FeatureMatrix } from '../../data/dataset';
import { fillRows, rowMoments } from '../../data/prepare/moments';
import { singleSampleScores } from '../../models/tests/gene-sets';
import { rowOf, selectColumns, selectRows, zeros, type Matrix } from '../../numeric/matrix';
import { addScaled, order } from '../../numeric/vector';
import { positionsOf } from '../features';
import type { MappedGenes } from './gene-ids';
import { featuresByGene, type TestedSet } from './set-tests';

const FIGURE_ID = 'gene-set-scores';
const TRACKS_SHOWN = 2;

/** Sets × samples. A gene is the mean of its features, and a gap is its feature's mean. */
export function scoreSamples(
  { values }: FeatureMatrix,
  mapped: MappedGenes,
  sets: TestedSet[],
): Matrix {
  const byGene = [...featuresByGene(mapped)];
  const genes = zeros(byGene.length, values.columns);
  byGene.forEach(([, rows], gene) => {
    const own = selectRows(values, rows);
    fillRows(
      own,
      rowMoments(own).means.map((level) => level || 0),
    );
    rows.forEach((_, at) => addScaled(rowOf(genes, gene), rowOf(own, at), 1 / rows.length));
  });
  const rowOfGene = new Map(byGene.map(([gene], row) => [gene, row]));
  return singleSampleScores(
    genes,
    sets.map(({ members }) => members.flatMap((gene) => rowOfGene.get(gene) ?? [])),
  );
}

export function scoreFigure(run: Run, sets: TestedSet[], scores: Matrix): Figure {
  const { sampleIds } = asMatrixData(run.data).matrix;
  const { groups, biclusters = [] } = run.fit;
  const labels = groups && positionsOf(sampleIds, groups.ids).map((at) => groups.labels[at] ?? 0);
  const members = biclusters.map(({ samples }) => new Set(samples.map(({ id }) => id)));
  const firstBicluster = (id: string) =>
    members.findIndex((own) => own.has(id)) + 1 || members.length + 1;
  const samples = order(labels ?? sampleIds.map(firstBicluster));
  const groupTrack = {
    name: 'Group',
    values: samples.map((at) => labels?.[at] ?? null),
    isGroups: true,
  };
  return {
    type: 'figure',
    id: FIGURE_ID,
    title: 'Gene-set scores of each sample',
    caption:
      'Single-sample GSEA scores of the strongest sets, standardised across samples, which are in order of ' +
      `${labels ? 'group' : 'their first bicluster'}. The sets were picked because they go with this result, so the pattern does not confirm it.`,
    chart: {
      type: 'heatmap',
      values: selectColumns(scores, samples),
      rowLabels: sets.map(({ set }) => set.name),
      columnLabels: samples.map((at) => sampleIds[at]),
      ...{ rowTitle: 'Gene sets', columnTitle: 'Samples', idsOn: 'columns', scaleRows: true },
      scale: { label: 'Standardised score', kind: 'diverging', limits: [-3, 3] },
      tracks: labels ? [groupTrack] : [],
    },
  };
}

/** Lays the scores that `sections` hold over a heatmap of samples. */
export function withScoreTracks(heatmap: Heatmap, sections: Section[]): Heatmap {
  const figure = sections
    .flatMap(({ blocks }) => blocks)
    .find((block): block is Figure => block.type === 'figure' && block.id === FIGURE_ID);
  if (figure?.chart.type !== 'heatmap' || heatmap.idsOn !== 'columns') return heatmap;
  const { values, rowLabels, columnLabels } = figure.chart;
  const samples = positionsOf(heatmap.columnLabels, columnLabels);
  const tracks = rowLabels.map((name, row) => ({
    name: `Score: ${name}`,
    values: samples.map((at) => rowOf(values, row)[at] ?? null),
    isOptional: row >= TRACKS_SHOWN,
  }));
  return { ...heatmap, tracks: [...(heatmap.tracks ?? []), ...tracks] };
}
