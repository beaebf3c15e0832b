// One sweep of Hartigan's rule. Pointers and the width of a row are in bytes.
import { sumLanes } from '../../../numeric/kernels/lanes.as';

/** A gain below this share is rounding, and could cycle for ever. */
const ROUNDING: f64 = 1e-10;

function squaredDistance(point: usize, centre: usize, width: usize): f64 {
  let total = f64x2.splat(0);
  const paired = width & ~15;
  for (let at: usize = 0; at < paired; at += 16) {
    const gap = f64x2.sub(v128.load(point + at), v128.load(centre + at));
    total = f64x2.add(total, f64x2.mul(gap, gap));
  }
  const last = paired < width ? load<f64>(point + paired) - load<f64>(centre + paired) : 0;
  return sumLanes(total) + last * last;
}

/** Adds a point to a cluster (1), or takes it away (−1). */
function resize(point: usize, centre: usize, width: usize, size: usize, change: f64): void {
  store<f64>(size, load<f64>(size) + change);
  const step = change / load<f64>(size);
  for (let at: usize = 0; at < width; at += 8) {
    const old = load<f64>(centre + at);
    store<f64>(centre + at, old + step * (load<f64>(point + at) - old));
  }
}

/**
 * Moves each point wherever that lowers the sum of squares, and returns how many moved. A point is
 * passed over until the centres have `travelled` as far as it is `due`, since it cannot move before.
 */
export function sweep(
  points: usize,
  rows: i32,
  width: usize,
  centres: usize,
  k: i32,
  sizes: usize,
  labels: usize,
  due: usize,
  travelled: f64,
): i32 {
  let moves = 0;
  for (let row = 0; row < rows; row++) {
    if (load<f64>(due + 8 * row) > travelled) continue;
    const point = points + width * row;
    const own = load<i32>(labels + 4 * row);
    const ownSize = load<f64>(sizes + 8 * own);
    if (ownSize == 1) continue;
    const staying =
      (squaredDistance(point, centres + width * own, width) * ownSize) / (ownSize - 1);
    let lowest: f64 = Infinity;
    let best = own;
    for (let cluster = 0; cluster < k; cluster++) {
      if (cluster == own) continue;
      const size = load<f64>(sizes + 8 * cluster);
      const joining =
        (squaredDistance(point, centres + width * cluster, width) * size) / (size + 1);
      if (joining >= lowest) continue;
      lowest = joining;
      best = cluster;
    }
    store<f64>(due + 8 * row, travelled + sqrt(lowest) - sqrt(staying));
    if (lowest >= staying * (1 - ROUNDING)) continue;
    resize(point, centres + width * own, width, sizes + 8 * own, -1);
    resize(point, centres + width * best, width, sizes + 8 * best, 1);
    store<i32>(labels + 4 * row, best);
    moves++;
  }
  return moves;
}
