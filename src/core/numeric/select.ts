/** Reorders `values` so that none before `rank` is larger than the one there, and none after smaller. */
function partitionAt(values: Float64Array, rank: number): void {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const moved = values[left];
      values[left++] = values[right];
      values[right--] = moved;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
}

/** The median of values without gaps, which it reorders. For many rows, far faster than sorting. */
export function medianInPlace(values: Float64Array): number {
  const middle = values.length >> 1;
  partitionAt(values, middle);
  if (values.length % 2 === 1) return values[middle];
  let below = values[0];
  for (let at = 1; at < middle; at++) below = Math.max(below, values[at]);
  return (below + values[middle]) / 2;
}
