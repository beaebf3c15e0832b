import type { Fit, Groups, Prediction } from '../analysis/results';
import type { Block, Cell, ResultTable, Section, TableColumn } from '../analysis/sections';
import { rowOf } from '../numeric/matrix';
import { indices } from '../numeric/vector';

type GroupName = (group: number) => string;

/** "groupFromGenes" becomes "Group from genes". */
function titleOf(key: string): string {
  return (
    key[0].toUpperCase() + key.slice(1).replace(/[A-Z]/g, (upper) => ` ${upper.toLowerCase()}`)
  );
}

function assignmentsTable(groups: Groups, groupName: GroupName): ResultTable {
  const label = (group: Cell) => (group ? groupName(Number(group)) : 'Unassigned');
  const extra = Object.entries(groups.extra ?? {}).map(([key, values]) => {
    const cells: Cell[] = key.startsWith('group') ? values.map(label) : values;
    const format = cells.some((cell) => typeof cell === 'string') ? 'text' : 'number';
    return { column: { title: titleOf(key), format } satisfies TableColumn, cells };
  });
  const probabilityColumns = indices(groups.probabilities.columns).map((at): TableColumn => ({
    title: `P(${groupName(at + 1)})`,
    format: 'number',
    decimals: 3,
  }));
  return {
    type: 'table',
    id: 'members-assignments',
    title: `Group of each ${groups.memberNoun ?? 'sample or subject'}`,
    columns: [
      groups.memberNoun ? { title: titleOf(groups.memberNoun) } : { title: 'Id', format: 'id' },
      { title: 'Group' },
      ...probabilityColumns,
      ...extra.map(({ column }) => column),
    ],
    rows: groups.ids.map((id, row) => [
      id,
      label(groups.labels[row]),
      ...rowOf(groups.probabilities, row),
      ...extra.map(({ cells }) => cells[row]),
    ]),
  };
}

function biclusterTable(fit: Partial<Fit>, side: 'features' | 'samples'): ResultTable {
  return {
    type: 'table',
    id: `members-bicluster-${side}`,
    title: `${titleOf(side)} of each bicluster`,
    columns: [
      { title: 'Bicluster', format: 'integer' },
      side === 'samples' ? { title: 'Sample', format: 'id' } : { title: 'Feature' },
      { title: 'Score', format: 'number' },
    ],
    rows: (fit.biclusters ?? []).flatMap((bicluster, at) =>
      bicluster[side].map(({ id, score }) => [at + 1, id, score]),
    ),
  };
}

/** The member lists that any result of its kind has; empty when it has none. */
export function memberSections(fit: Partial<Fit> | Prediction, groupName: GroupName): Section[] {
  const blocks: Block[] = [];
  if (fit.groups) blocks.push(assignmentsTable(fit.groups, groupName));
  if ('biclusters' in fit && fit.biclusters?.length) {
    blocks.push(biclusterTable(fit, 'samples'), biclusterTable(fit, 'features'));
  }
  if ('features' in fit && fit.features?.length) {
    blocks.push({
      type: 'table',
      id: 'members-features',
      title: 'Selected features, strongest first',
      columns: [{ title: 'Feature' }, { title: 'Score', format: 'number' }],
      rows: fit.features.map(({ id, score }) => [id, score]),
    });
  }
  if (fit.map) {
    const { ids, axes, coordinates } = fit.map;
    blocks.push({
      type: 'table',
      id: 'members-coordinates',
      title: 'Position of each sample',
      columns: [
        { title: 'Id', format: 'id' },
        ...axes.map((title): TableColumn => ({ title, format: 'number' })),
      ],
      rows: ids.map((id, row) => [id, ...rowOf(coordinates, row)]),
    });
  }
  return blocks.length > 0 ? [{ id: 'members', title: 'Members', blocks }] : [];
}
