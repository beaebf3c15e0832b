// Results are stored with a mark where each group's name goes. Renaming a group then needs no
// method code, and neither does opening a result that an earlier version saved.
const MARK = /\uE000(\d+)\uE001/g;

export function groupMark(group: number): string {
  return `\uE000${group}\uE001`;
}

/** A copy of plain data with every mark replaced by its group's name. */
export function withGroupNames<Data>(data: Data, nameOf: (group: number) => string): Data {
  const named = (value: unknown): unknown => {
    if (typeof value === 'string') return value.replace(MARK, (_, group) => nameOf(Number(group)));
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) return value.map(named);
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, named(inner)]));
  };
  return named(data) as Data;
}

/** The analyst's names where given, else "Class 1", "Class 2", … */
export function groupNamer(names: readonly string[], noun = 'Group'): (group: number) => string {
  return (group) => (group === 0 ? 'Unassigned' : names[group - 1] || `${noun} ${group}`);
}
