import type { Matrix } from '../../numeric/matrix';
import { indices } from '../../numeric/vector';
import type { Heatmap } from '../figures';

/** The positions at which a new group begins, for labels in the order drawn. */
export function breaksBetween(labels: number[]): number[] {
  return indices(labels.length).filter((at) => at > 0 && labels[at] !== labels[at - 1]);
}

/** How often each pair of members was placed together. Members come group by group. */
export function togetherHeatmap(
  shares: Matrix,
  { ids, labels }: { ids: string[]; labels: number[] },
  titles: { members: string; group: string; scale: string },
): Heatmap {
  const breaks = breaksBetween(labels);
  return {
    type: 'heatmap',
    values: shares,
    rowLabels: ids,
    columnLabels: ids,
    rowTitle: titles.members,
    columnTitle: titles.members,
    idsOn: 'both',
    scale: { label: titles.scale, kind: 'sequential', limits: [0, 1] },
    tracks: [{ name: titles.group, values: labels, isGroups: true }],
    rowBreaks: breaks,
    columnBreaks: breaks,
  };
}
