import type { Heatmap } from '../../analysis/figures';
import { togetherHeatmap } from '../../analysis/blocks/heatmaps';
import { groupSizes, type Bicluster, type Groups, type Scored } from '../../analysis/results';
import type { Run } from '../../analysis/run';
import type { Block, ResultTable } from '../../analysis/sections';
import { fromRows, matrixOf } from '../../numeric/matrix';
import { indices, mean } from '../../numeric/vector';
import { cellOf, decimalColumn } from '../cells';
import { groupNoun } from '../subjects';
import { DOUBTFUL, STABLE, type BiclusterStability, type GroupStability } from './stability';

const MOST_IN_HEATMAP = 150;
const GUIDE = `Stability is the overlap (Jaccard index) with the best match in each refit: 1 is a perfect match, ${STABLE} or more is stable, and below ${DOUBTFUL} is not to be trusted.`;

export function describeStability(jaccard: number): string {
  if (jaccard >= STABLE) return 'Stable';
  return jaccard >= DOUBTFUL ? 'Fairly stable' : 'Unstable';
}

function evenlySpaced(items: number[]): number[] {
  const count = Math.min(items.length, MOST_IN_HEATMAP);
  return indices(count).map((at) => items[Math.floor((at * items.length) / count)]);
}

function consensusHeatmap(groups: Groups, stability: GroupStability, noun: string): Heatmap {
  const { labels, ids } = groups;
  const shown = evenlySpaced(
    indices(ids.length).sort(
      (a, b) => labels[a] - labels[b] || stability.confidence[b] - stability.confidence[a] || 0,
    ),
  );
  const values = matrixOf(shown.length, shown.length, (row, column) => {
    const [first, second] = [shown[row], shown[column]];
    const both = stability.refitLabels.filter((refit) => refit[first] >= 0 && refit[second] >= 0);
    return mean(both.map((refit) => +(refit[first] > 0 && refit[first] === refit[second])));
  });
  const members = { ids: shown.map((at) => ids[at]), labels: shown.map((at) => labels[at]) };
  return togetherHeatmap(values, members, {
    members: 'Members',
    group: noun,
    scale: 'Share of refits together',
  });
}

export function groupStabilityBlocks(run: Run, groups: Groups, stability: GroupStability): Block[] {
  const noun = groupNoun(run);
  const nameOf = (label: number) => (label > 0 ? run.groupName(label) : 'Unassigned');
  const thinned = groups.ids.length > MOST_IN_HEATMAP;
  return [
    {
      type: 'table',
      id: 'group-stability',
      title: `Stability of each ${noun.toLowerCase()}`,
      columns: [
        { title: noun },
        { title: 'Members', format: 'integer' },
        decimalColumn('Stability'),
        { title: 'Reading' },
      ],
      rows: groupSizes(groups).map((size, at) => {
        const jaccard = stability.jaccard[at];
        return [
          nameOf(at + 1),
          size,
          cellOf(jaccard),
          size > 0 ? describeStability(jaccard) : 'Empty',
        ];
      }),
      footnotes: [
        `${GUIDE} It is measured on those whom the refit ${stability.onLeftOut ? 'left out' : 'kept, as this method cannot place others'}.`,
      ],
    },
    {
      type: 'figure',
      id: 'stability-consensus',
      title: 'Who stays together',
      caption:
        'For each pair, the share of refits that placed both together, among the refits that ' +
        `included both. Solid blocks on the diagonal are stable.${thinned ? ` An evenly spaced ${MOST_IN_HEATMAP} are shown.` : ''}`,
      chart: consensusHeatmap(groups, stability, noun),
    },
    {
      type: 'table',
      id: 'member-confidence',
      title: 'Confidence in each assignment',
      columns: [
        { title: 'Id', format: 'id' },
        { title: noun },
        { title: 'Confidence', format: 'percent' },
      ],
      rows: indices(groups.ids.length)
        .sort((a, b) => (stability.confidence[a] || 0) - (stability.confidence[b] || 0))
        .map((at) => [groups.ids[at], nameOf(groups.labels[at]), cellOf(stability.confidence[at])]),
      footnotes: ['The share of refits that gave the same assignment, least certain first.'],
    },
  ];
}

export function featureStabilityBlocks(features: Scored[]): Block[] {
  if (features.length === 0) return [];
  return [
    {
      type: 'table',
      id: 'feature-confidence',
      title: 'Confidence in each selected feature',
      columns: [{ title: 'Feature' }, { title: 'Refits that selected it', format: 'percent' }],
      rows: features.map(({ id, score }) => [id, cellOf(score)]),
    },
  ];
}

function memberTable(kind: 'feature' | 'sample', members: Scored[][]): ResultTable {
  return {
    type: 'table',
    id: `bicluster-${kind}-confidence`,
    title: `Confidence in each ${kind}`,
    columns: [
      { title: 'Bicluster', format: 'integer' },
      kind === 'sample' ? { title: 'Sample', format: 'id' } : { title: 'Feature' },
      { title: 'Confidence', format: 'percent' },
    ],
    rows: members.flatMap((own, at) => own.map(({ id, score }) => [at + 1, id, cellOf(score)])),
    footnotes: ['The share of refits in which it belonged to the matching bicluster.'],
  };
}

function recoveryHeatmap(stabilities: BiclusterStability[]): Heatmap {
  const { samples } = stabilities[0];
  const firstHome = samples.map((_, sample) => {
    const home = stabilities.findIndex((own) => own.samples[sample].score >= 0.5);
    return home < 0 ? stabilities.length : home;
  });
  const shown = evenlySpaced(indices(samples.length).sort((a, b) => firstHome[a] - firstHome[b]));
  return {
    type: 'heatmap',
    values: fromRows(stabilities.map((own) => shown.map((sample) => own.samples[sample].score))),
    rowLabels: stabilities.map((_, at) => `Bicluster ${at + 1}`),
    columnLabels: shown.map((sample) => samples[sample].id),
    rowTitle: 'Biclusters',
    columnTitle: 'Samples',
    idsOn: 'columns',
    scale: { label: 'Share of refits', kind: 'sequential', limits: [0, 1] },
  };
}

export function biclusterStabilityBlocks(
  biclusters: Bicluster[],
  stabilities: BiclusterStability[],
): Block[] {
  const memberSamples = biclusters.map((bicluster, at) => {
    const members = new Set(bicluster.samples.map(({ id }) => id));
    return stabilities[at].samples.filter(({ id }) => members.has(id));
  });
  return [
    {
      type: 'table',
      id: 'bicluster-stability',
      title: 'Stability of each bicluster',
      columns: [
        { title: 'Bicluster', format: 'integer' },
        decimalColumn('Stability'),
        { title: 'Reading' },
      ],
      rows: stabilities.map(({ jaccard }, at) => [
        at + 1,
        cellOf(jaccard),
        describeStability(jaccard),
      ]),
      footnotes: [
        `${GUIDE} For a bicluster it is the geometric mean of the overlaps of its features and of its samples. A refit that makes the same split but names its other side is a match.`,
      ],
    },
    {
      type: 'figure',
      id: 'bicluster-consensus',
      title: 'Which samples return to each bicluster',
      caption: `The share of refits in which each sample belonged to the best match of each bicluster. At most ${MOST_IN_HEATMAP} evenly spaced samples are shown.`,
      chart: recoveryHeatmap(stabilities),
    },
    memberTable('sample', memberSamples),
    memberTable(
      'feature',
      stabilities.map((own) => own.features),
    ),
  ];
}
