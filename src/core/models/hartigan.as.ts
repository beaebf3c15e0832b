// AssemblyScript. All arrays are pointers to 64-bit floats, except `labels`, of 32-bit integers.

import { get, rowAt, set } from '../numeric/kernels/cells.as';
import { sumLanes } from '../numeric/kernels/lanes.as';

/** A gain below this share is rounding, and could cycle for ever. */
const ROUNDING: f64 = 1e-10;

function squaredDistance(first: usize, second: usize, width: i32): f64 {
  let totals = f64x2.splat(0);
  const end = (<usize>(width & ~1)) << 3;
  for (let at: usize = 0; at < end; at += 16) {
    const gaps = f64x2.sub(v128.load(first + at), v128.load(second + at));
    totals = f64x2.add(totals, f64x2.mul(gaps, gaps));
  }
  const last = width & 1 ? load<f64>(first + end) - load<f64>(second + end) : 0;
  return sumLanes(totals) + last * last;
}

/** Adds a point to a group (`sign` 1) or takes it out (−1). */
function shift(
  point: usize,
  group: i32,
  sign: f64,
  centres: usize,
  sizes: usize,
  width: i32,
): void {
  const size = get(sizes, group) + sign;
  const centre = rowAt(centres, group, width);
  const step = sign / size;
  set(sizes, group, size);
  for (let at = 0; at < width; at++)
    set(centre, at, get(centre, at) + step * (get(point, at) - get(centre, at)));
}

/** k-means++ from `k` uniform numbers. False when there are fewer than `k` distinct points. */
export function seed(
  points: usize,
  count: i32,
  width: i32,
  k: i32,
  uniforms: usize,
  nearest: usize,
  labels: usize,
): bool {
  let total: f64 = count;
  for (let row = 0; row < count; row++) set(nearest, row, 1);
  for (let group = 0; group < k; group++) {
    if (total == 0) return false;
    let chosen = 0;
    let left = total * get(uniforms, group);
    for (let row = 0; row < count && left > 0; row++) {
      if (get(nearest, row) > 0) chosen = row;
      left -= get(nearest, row);
    }
    total = 0;
    for (let row = 0; row < count; row++) {
      const distance = squaredDistance(
        rowAt(points, row, width),
        rowAt(points, chosen, width),
        width,
      );
      if (group == 0 || distance < get(nearest, row)) {
        set(nearest, row, distance);
        store<i32>(labels + 4 * row, group);
      }
      total += get(nearest, row);
    }
  }
  return true;
}

function longestMove(centres: usize, before: usize, k: i32, width: i32): f64 {
  let longest: f64 = 0;
  for (let group = 0; group < k; group++) {
    const move = squaredDistance(rowAt(centres, group, width), rowAt(before, group, width), width);
    longest = max(longest, move);
  }
  return sqrt(longest);
}

/**
 * Moves single points while that lowers the loss, and says whether they came to rest. A point is
 * passed over until the centres have travelled as far as it is `due`, since it cannot move before.
 * With a null `due`, none is passed over. `centres` has room for two sets of them.
 */
export function descend(
  points: usize,
  count: i32,
  width: i32,
  k: i32,
  labels: usize,
  centres: usize,
  sizes: usize,
  due: usize,
  sweeps: i32,
): bool {
  const bytes = (<usize>(k * width)) << 3;
  memory.fill(centres, 0, bytes);
  memory.fill(sizes, 0, (<usize>k) << 3);
  for (let row = 0; row < count; row++) {
    shift(rowAt(points, row, width), load<i32>(labels + 4 * row), 1, centres, sizes, width);
  }
  let travelled: f64 = 0;
  // Passing over points ignores the changing sizes, so rest needs a look at every one.
  let stayed = 0;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    if (due && travelled == 0) memory.fill(due, 0, (<usize>count) << 3);
    if (due) memory.copy(centres + bytes, centres, bytes);
    for (let row = 0; row < count; row++) {
      if (travelled > 0 && get(due, row) > travelled) {
        stayed = 0;
        continue;
      }
      if (stayed++ == count) return true;
      const point = rowAt(points, row, width);
      const own = load<i32>(labels + 4 * row);
      const size = get(sizes, own);
      if (size == 1) continue;
      const staying =
        (squaredDistance(point, rowAt(centres, own, width), width) * size) / (size - 1);
      const bar = staying * (1 - ROUNDING);
      let lowest: f64 = due ? Infinity : bar;
      let best = own;
      for (let group = 0; group < k; group++) {
        if (group == own) continue;
        const members = get(sizes, group);
        const cost = squaredDistance(point, rowAt(centres, group, width), width) * members;
        if (cost >= lowest * (members + 1)) continue;
        lowest = cost / (members + 1);
        best = group;
      }
      if (due) set(due, row, travelled + sqrt(lowest) - sqrt(staying));
      if (lowest >= bar) continue;
      shift(point, own, -1, centres, sizes, width);
      shift(point, best, 1, centres, sizes, width);
      store<i32>(labels + 4 * row, best);
      stayed = 0;
    }
    if (!due) continue;
    const move = longestMove(centres, centres + bytes, k, width);
    travelled = move == 0 ? 0 : travelled + 2 * move;
  }
  return stayed == count;
}

export function loss(points: usize, count: i32, width: i32, labels: usize, centres: usize): f64 {
  let total: f64 = 0;
  for (let row = 0; row < count; row++) {
    const centre = rowAt(centres, load<i32>(labels + 4 * row), width);
    total += squaredDistance(rowAt(points, row, width), centre, width);
  }
  return total;
}
