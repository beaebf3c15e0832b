/** The values in ascending order, without their gaps. */
export function sortedPresent(values: Float64Array): Float64Array {
  const sorted = values.slice().sort();
  let end = sorted.length;
  while (end > 0 && Number.isNaN(sorted[end - 1])) end--;
  return sorted.subarray(0, end);
}

function countBelow(sorted: Float64Array, value: number, orEqual: boolean): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value || (orEqual && sorted[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The rank, from 1, of a value that is among the sorted ones; ties share their mean rank. */
export function rankIn(sorted: Float64Array, value: number): number {
  const below = countBelow(sorted, value, false);
  if (sorted[below + 1] !== value) return below + 1;
  return (below + 1 + countBelow(sorted, value, true)) / 2;
}
