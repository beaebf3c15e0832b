import type { Heatmap } from '../analysis/figures';
import type { Fit, Scored } from '../analysis/results';
import type { FeatureMatrix } from '../data/dataset';
import { columnOf, matrixOf } from '../numeric/matrix';
import { indices } from '../numeric/vector';

/** Lists each block's members not yet listed, then everything else, with a break after each block. */
function arrange(ids: string[], blocks: string[][]): { order: number[]; breaks: number[] } {
  const positionOf = new Map(ids.map((id, at) => [id, at]));
  const placed = new Set<number>();
  const breaks = new Set<number>();
  for (const block of blocks) {
    for (const id of block) {
      const position = positionOf.get(id);
      if (position !== undefined) placed.add(position);
    }
    if (placed.size > 0 && placed.size < ids.length) breaks.add(placed.size);
  }
  return { order: [...new Set([...placed, ...indices(ids.length)])], breaks: [...breaks] };
}

const idsOf = (members: Scored[]): string[] => members.map((member) => member.id);

/** Members that go up come before those that go down, so that a block looks like one. */
const bySign = (members: Scored[]): string[] =>
  idsOf(members.toSorted((first, second) => second.score - first.score));

/** Each sample's group, in the matrix's order. */
type Members = Map<string, number | null>;

function blocksOf(
  fit: Fit,
  members: Members,
  bicluster?: number,
): { rows: string[][]; columns: string[][] } {
  const shown = bicluster ? fit.biclusters?.slice(bicluster - 1, bicluster) : fit.biclusters;
  if (shown?.length) {
    return {
      rows: shown.map(({ features }) => bySign(features)),
      columns: shown.map(({ samples }) => idsOf(samples)),
    };
  }
  const { groups, map } = fit;
  if (map && !groups) {
    const firstAxis = columnOf(map.coordinates, 0);
    const order = indices(map.ids.length).sort((one, other) => firstAxis[one] - firstAxis[other]);
    return { rows: [], columns: [order.map((at) => map.ids[at])] };
  }
  const columns = indices(groups?.probabilities.columns ?? 0).map((at) =>
    [...members.keys()].filter((id) => members.get(id) === at + 1),
  );
  return { rows: [idsOf(fit.features ?? [])], columns };
}

/**
 * The whole matrix ordered by a result, or with one of its biclusters (from 1) at the top left.
 * Where the samples are visits, `subjects` names each one's subject, whose group it takes.
 */
export function resultHeatmap(
  matrix: FeatureMatrix,
  fit: Fit,
  bicluster?: number,
  subjects: (string | null)[] = [],
): Heatmap {
  const labelById = new Map(fit.groups?.ids.map((id, at) => [id, fit.groups?.labels[at] ?? 0]));
  const members: Members = new Map(
    matrix.sampleIds.map((id, at) => [id, labelById.get(subjects[at] ?? id) ?? null]),
  );
  const blocks = blocksOf(fit, members, bicluster);
  const rows = arrange(matrix.featureIds, blocks.rows);
  const columns = arrange(matrix.sampleIds, blocks.columns);
  const { values, columns: width } = matrix.values;
  const columnLabels = columns.order.map((at) => matrix.sampleIds[at]);
  const groupValues = columnLabels.map((id) => members.get(id) ?? null);
  return {
    type: 'heatmap',
    values: matrixOf(rows.order.length, width, (row, column) => {
      return values[rows.order[row] * width + columns.order[column]];
    }),
    rowLabels: rows.order.map((at) => {
      const symbol = matrix.symbols?.[at];
      const id = matrix.featureIds[at];
      return symbol && symbol !== id ? `${symbol} (${id})` : id;
    }),
    columnLabels,
    rowTitle: 'Features',
    columnTitle:
      fit.map && !fit.groups && !fit.biclusters
        ? `Samples, in order of ${fit.map.axes[0]}`
        : 'Samples',
    idsOn: 'columns',
    scale: { label: 'Standardised value', kind: 'diverging', limits: [-3, 3] },
    scaleRows: true,
    tracks: fit.groups ? [{ name: 'Group', values: groupValues, isGroups: true }] : [],
    rowBreaks: rows.breaks,
    columnBreaks: columns.breaks,
  };
}
