import type { Fit } from '../analysis/results';
import type { Dataset } from '../data/dataset';
import type { OptionValues } from '../data/options';
import { counted } from '../data/text';
import { indices } from '../numeric/vector';
import type { Annotations } from './document';

export function describeSize(data: Dataset): string {
  if (data.shape === 'table') return counted(data.table.lines.length, 'row');
  const { rows, columns } = data.matrix.values;
  return `${counted(rows, 'feature')} × ${counted(columns, 'sample')}`;
}

/** The clinical columns that a figure's samples can be coloured by. */
export function annotationsOf(data: Dataset): Annotations {
  if (data.shape === 'table' || !data.clinical) return { ids: [], columns: [] };
  const columns = data.clinical.columns.slice(1).map(({ name, type, cells, numbers }) => ({
    name,
    values: cells.map((cell, row) => (cell !== null && type === 'number' ? numbers[row] : cell)),
  }));
  return { ids: data.matrix.sampleIds, columns };
}

/**
 * Where samples are the visits of subjects, results speak of the subjects. So each subject is
 * annotated too, with the columns that never change within a subject.
 */
export function withSubjects(annotations: Annotations, subjects: (string | null)[]): Annotations {
  const sampleIds = new Set(annotations.ids);
  const added = [...new Set(subjects)].filter(
    (id): id is string => id !== null && !sampleIds.has(id),
  );
  const columns = annotations.columns.map(({ name, values }) => {
    const known = indices(values.length).filter((row) => values[row] !== null);
    const bySubject = new Map(known.map((row) => [subjects[row], values[row]]));
    const isConstant = known.every((row) => bySubject.get(subjects[row]) === values[row]);
    const own = added.map((id) => (isConstant ? (bySubject.get(id) ?? null) : null));
    return { name, values: [...values, ...own] };
  });
  return { ids: [...annotations.ids, ...added], columns };
}

/** The subject of each of a matrix's samples; empty when the samples are not visits. */
export function subjectsOfSamples(data: Dataset, options: OptionValues): (string | null)[] {
  if (data.shape === 'table') return [];
  return data.clinical?.columns.find(({ name }) => name === options.subject)?.cells ?? [];
}

/** Adds, as further columns, the groupings that say something of these samples. */
export function withGroupings(
  annotations: Annotations,
  sampleIds: string[],
  groupings: { name: string; ids: string[]; values: string[] }[],
): Annotations {
  const ids = annotations.ids.length > 0 ? annotations.ids : sampleIds;
  const added = groupings
    .map((grouping) => {
      const groupById = new Map(grouping.ids.map((id, at) => [id, grouping.values[at]]));
      return { name: grouping.name, values: ids.map((id) => groupById.get(id) ?? null) };
    })
    .filter(({ values }) => values.some((value) => value !== null));
  return added.length > 0 ? { ids, columns: [...annotations.columns, ...added] } : annotations;
}

/** Every id that an export might show, including those of subjects who were left out. */
export function subjectIdsOf(
  data: Dataset,
  options: OptionValues,
  result: Partial<Fit>,
  joinedIds: string[] = [],
): string[] {
  const tables = data.shape === 'table' ? [data.table, data.clinical] : [data.clinical];
  const subjectColumns = tables
    .flatMap((table) => table?.columns ?? [])
    .filter((column) => column.name === options.subject);
  const lists = [
    result.groups && !result.groups.memberNoun ? result.groups.ids : [],
    data.shape === 'matrix' ? data.matrix.sampleIds : [],
    ...subjectColumns.map((column) => column.cells),
    data.clinical?.columns[0]?.cells ?? [],
    joinedIds,
  ];
  return [...new Set(lists.flat())].filter((id) => id !== null);
}
