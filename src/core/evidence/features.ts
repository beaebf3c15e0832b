/** Where each id stands in `among`; −1 when it is not there. */
export function positionsOf(ids: readonly string[], among: readonly (string | null)[]): number[] {
  const positions = new Map(among.map((id, at) => [id, at]));
  return ids.map((id) => positions.get(id) ?? -1);
}
