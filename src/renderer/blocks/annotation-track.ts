import type { Track } from '@core/analysis/figures';
import { toRaw } from 'vue';
import type { Annotations } from './types';

/** A clinical column's values for the given samples, in their order. */
export function annotationTrack(annotations: Annotations, name: string, ids: string[]): Track {
  const { ids: known, columns } = toRaw(annotations);
  const rows = new Map(known.map((id, row) => [id, row]));
  const values = columns.find((column) => column.name === name)?.values ?? [];
  return { name, values: ids.map((id) => values[rows.get(id) ?? -1] ?? null) };
}
