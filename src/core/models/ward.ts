import type { Matrix } from '../numeric/matrix';
import { indices } from '../numeric/vector';

/** Two clusters join, each named by one of its members. */
export interface Merge {
  first: number;
  second: number;
  height: number;
}

/** R's `hclust(method = "ward.D2")`, by chains of nearest neighbours. The lowest merge is first. */
export function wardTree({ rows: count, values }: Matrix): Merge[] {
  const squares = values.map((distance) => distance ** 2);
  const sizes = new Int32Array(count).fill(1);
  const merges: Merge[] = [];
  const chain: number[] = [];
  while (merges.length < count - 1) {
    if (chain.length === 0) chain.push(sizes.findIndex((size) => size > 0));
    const first = chain[chain.length - 1];
    const previous = chain.at(-2);
    // On a tie the previous link wins, so that the chain cannot go round in a circle.
    let second = previous ?? -1;
    let least = previous === undefined ? Infinity : squares[first * count + previous];
    for (let other = 0; other < count; other++) {
      if (other === first || sizes[other] === 0 || squares[first * count + other] >= least)
        continue;
      second = other;
      least = squares[first * count + other];
    }
    if (second !== previous) {
      chain.push(second);
      continue;
    }
    chain.length -= 2;
    merges.push({ first, second, height: Math.sqrt(least) });
    for (let other = 0; other < count; other++) {
      const size = sizes[other];
      const joined =
        (sizes[first] + size) * squares[first * count + other] +
        (sizes[second] + size) * squares[second * count + other] -
        size * least;
      squares[first * count + other] = squares[other * count + first] =
        joined / (sizes[first] + sizes[second] + size);
    }
    sizes[first] += sizes[second];
    sizes[second] = 0;
  }
  return merges.sort((a, b) => a.height - b.height);
}

/** Each item's cluster, numbered from 0 in order of first appearance. */
export function cutTree(merges: Merge[], k: number): number[] {
  let owners = indices(merges.length + 1);
  for (const { first, second } of merges.slice(0, merges.length + 1 - k)) {
    const [kept, absorbed] = [owners[first], owners[second]];
    owners = owners.map((owner) => (owner === absorbed ? kept : owner));
  }
  const distinct = [...new Set(owners)];
  return owners.map((owner) => distinct.indexOf(owner));
}
