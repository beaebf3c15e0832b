import type { Screened } from '../data/prepare/screen';
import { matrixOf, rowOf, selectRows } from '../numeric/matrix';
import { indices } from '../numeric/vector';
import type { Bicluster, Groups, SampleMap } from './results';

/** The samples that a fit never saw, and where they stood among all the others. */
export type Unfitted = Pick<Screened, 'setAside' | 'sampleIds'>;

interface Members {
  groups?: Groups;
  map?: SampleMap;
  biclusters?: Bicluster[];
}

/** `ids` with the unfitted among them, and the row that stands for each: −1 for an empty sample. */
function restored(ids: string[], { setAside, sampleIds }: Unfitted) {
  const rowById = new Map(ids.map((id, row) => [id, row]));
  for (const { id, copyOf } of setAside) {
    const row = copyOf === null ? -1 : rowById.get(copyOf);
    if (row !== undefined) rowById.set(id, row);
  }
  const all = sampleIds.filter((id) => rowById.has(id));
  // Where the members are subjects or features, they are no samples to be put back.
  if (all.length < rowById.size) return { ids, rows: indices(ids.length) };
  return { ids: all, rows: all.map((id) => rowById.get(id) ?? -1) };
}

function restoredGroups(groups: Groups, unfitted: Unfitted): Groups {
  const { ids, rows } = restored(groups.ids, unfitted);
  const extra = Object.entries(groups.extra ?? {}).map(
    ([name, cells]) => [name, rows.map((row) => cells[row] ?? null)] as const,
  );
  return {
    ...groups,
    ids,
    labels: rows.map((row) => groups.labels[row] ?? 0),
    probabilities: matrixOf(rows.length, groups.probabilities.columns, (at, group) =>
      rows[at] < 0 ? 0 : rowOf(groups.probabilities, rows[at])[group],
    ),
    ...(groups.extra && { extra: Object.fromEntries(extra) }),
  };
}

function restoredMap(map: SampleMap, unfitted: Unfitted): SampleMap {
  const { ids, rows } = restored(map.ids, unfitted);
  const placed = rows.filter((row) => row >= 0);
  const coordinates = selectRows(map.coordinates, placed);
  return { ...map, ids: ids.filter((_, at) => rows[at] >= 0), coordinates };
}

function restoredBicluster(bicluster: Bicluster, { setAside }: Unfitted): Bicluster {
  const samples = bicluster.samples.flatMap((member) => [
    member,
    ...setAside.filter(({ copyOf }) => copyOf === member.id).map(({ id }) => ({ ...member, id })),
  ]);
  return { ...bicluster, samples };
}

/** For the lists of members: an empty sample is unassigned, and a copy is where its original is. */
export function withUnfitted<Result extends Members>(result: Result, unfitted?: Unfitted): Result {
  if (!unfitted?.setAside.length) return result;
  const { groups, map, biclusters } = result;
  return {
    ...result,
    ...(groups && { groups: restoredGroups(groups, unfitted) }),
    ...(map && { map: restoredMap(map, unfitted) }),
    ...(biclusters && { biclusters: biclusters.map((one) => restoredBicluster(one, unfitted)) }),
  };
}
