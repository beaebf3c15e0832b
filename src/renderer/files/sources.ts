import { mapInputs } from '@core/data/inputs';
import type { DataSpec, InputSpec } from '@main/host/api';

/** The files of a data set while they are still being chosen. */
export type Sources = Omit<DataSpec, 'data' | 'preparation'> & { data?: InputSpec };

export function noSources(shape: DataSpec['shape']): Sources {
  return { shape, matching: {}, addedColumns: [] };
}

/** The data as read, before any preparation; null until there is a data file. */
export function unprepared(sources: Sources): DataSpec | null {
  const { shape, data, matching, addedColumns, where } = sources;
  if (!data) return null;
  const inputs = mapInputs({ ...sources, data }, (input) => input);
  return {
    shape,
    ...inputs,
    matching,
    addedColumns,
    ...(where?.length && { where }),
    preparation: {},
  };
}
