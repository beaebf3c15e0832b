// Matrix products on row-major 64-bit data. Pointers and strides are in bytes.
import { sumLanes } from './lanes.as';

// A panel of this many rows of B stays in the first-level cache while the rows of A pass over it.
const DEPTH_BLOCK = 128;
const ROW_BLOCK = 64;
const CACHE_BYTES: usize = 32768;

function addPair(target: usize, pair: v128): void {
  v128.store(target, f64x2.add(v128.load(target), pair));
}

function tile4x4(
  a: usize,
  aRow: usize,
  aStep: usize,
  b: usize,
  c: usize,
  width: usize,
  depth: i32,
): void {
  let c00 = f64x2.splat(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  for (let left = depth; left > 0; left--) {
    const b0 = v128.load(b);
    const b1 = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    c00 = f64x2.add(c00, f64x2.mul(factor, b0));
    c01 = f64x2.add(c01, f64x2.mul(factor, b1));
    factor = v128.load64_splat(a + aRow);
    c10 = f64x2.add(c10, f64x2.mul(factor, b0));
    c11 = f64x2.add(c11, f64x2.mul(factor, b1));
    factor = v128.load64_splat(a + 2 * aRow);
    c20 = f64x2.add(c20, f64x2.mul(factor, b0));
    c21 = f64x2.add(c21, f64x2.mul(factor, b1));
    factor = v128.load64_splat(a + 3 * aRow);
    c30 = f64x2.add(c30, f64x2.mul(factor, b0));
    c31 = f64x2.add(c31, f64x2.mul(factor, b1));
    a += aStep;
    b += width;
  }
  addPair(c, c00);
  addPair(c + 16, c01);
  addPair(c + width, c10);
  addPair(c + width + 16, c11);
  addPair(c + 2 * width, c20);
  addPair(c + 2 * width + 16, c21);
  addPair(c + 3 * width, c30);
  addPair(c + 3 * width + 16, c31);
}

/** y += factor · x */
export function addScaled(y: usize, x: usize, factor: f64, length: i32): void {
  const pair = f64x2.splat(factor);
  const pairedBytes: usize = (length & ~1) * 8;
  for (let at: usize = 0; at < pairedBytes; at += 16) {
    addPair(y + at, f64x2.mul(pair, v128.load(x + at)));
  }
  if (length & 1) {
    store<f64>(y + pairedBytes, load<f64>(y + pairedBytes) + factor * load<f64>(x + pairedBytes));
  }
}

/** y += Σ weights[p] · rows[p], over consecutive rows. Four at a time, so y is stored less often. */
export function addCombination(
  y: usize,
  rows: usize,
  weights: usize,
  weightStep: usize,
  count: i32,
  length: i32,
): void {
  const row: usize = length * 8;
  const pairedBytes = row & ~15;
  for (; count >= 4; count -= 4, rows += 4 * row, weights += 4 * weightStep) {
    const w0 = v128.load64_splat(weights);
    const w1 = v128.load64_splat(weights + weightStep);
    const w2 = v128.load64_splat(weights + 2 * weightStep);
    const w3 = v128.load64_splat(weights + 3 * weightStep);
    for (let at: usize = 0; at < pairedBytes; at += 16) {
      const x = rows + at;
      let total = f64x2.add(v128.load(y + at), f64x2.mul(w0, v128.load(x)));
      total = f64x2.add(total, f64x2.mul(w1, v128.load(x + row)));
      total = f64x2.add(total, f64x2.mul(w2, v128.load(x + 2 * row)));
      v128.store(y + at, f64x2.add(total, f64x2.mul(w3, v128.load(x + 3 * row))));
    }
    for (let p = 0; length & 1 && p < 4; p++) {
      addScaled(
        y + pairedBytes,
        rows + row * p + pairedBytes,
        load<f64>(weights + weightStep * p),
        1,
      );
    }
  }
  for (let p = 0; p < count; p++) {
    addScaled(y, rows + row * p, load<f64>(weights + weightStep * p), length);
  }
}

function stridedDot(x: usize, xStep: usize, y: usize, yStep: usize, length: i32): f64 {
  let total: f64 = 0;
  for (let left = length; left > 0; left--) {
    total += load<f64>(x) * load<f64>(y);
    x += xStep;
    y += yStep;
  }
  return total;
}

/** C (m × n) = A (m × k) · B (k × n), where A's cell (i, p) is at a + i·aRow + p·aStep. */
export function multiply(
  a: usize,
  aRow: usize,
  aStep: usize,
  b: usize,
  c: usize,
  m: i32,
  k: i32,
  n: i32,
): void {
  const width: usize = n * 8;
  const tiledRows = m & ~3;
  const tiledColumns = n & ~3;
  memory.fill(c, 0, width * m);
  for (let first = 0; first < k; first += DEPTH_BLOCK) {
    const depth = min(DEPTH_BLOCK, k - first);
    const aPanel = a + aStep * first;
    const bPanel = b + width * first;
    for (let top = 0; top < tiledRows; top += ROW_BLOCK) {
      const bottom = min(tiledRows, top + ROW_BLOCK);
      for (let j = 0; j < tiledColumns; j += 4) {
        for (let i = top; i < bottom; i += 4) {
          const target = c + width * i + j * 8;
          tile4x4(aPanel + aRow * i, aRow, aStep, bPanel + j * 8, target, width, depth);
        }
      }
      for (let j = tiledColumns; j < n; j++) {
        for (let i = top; i < bottom; i++) {
          const target = c + width * i + j * 8;
          const part = stridedDot(aPanel + aRow * i, aStep, bPanel + j * 8, width, depth);
          store<f64>(target, load<f64>(target) + part);
        }
      }
    }
    for (let i = tiledRows; i < m; i++) {
      addCombination(c + width * i, bPanel, aPanel + aRow * i, aStep, depth, n);
    }
  }
}

export function dot(x: usize, y: usize, length: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  const tiledBytes: usize = (length & ~3) * 8;
  for (let at: usize = 0; at < tiledBytes; at += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(x + at), v128.load(y + at)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(x + at, 16), v128.load(y + at, 16)));
  }
  const rest = stridedDot(x + tiledBytes, 8, y + tiledBytes, 8, length & 3);
  return sumLanes(f64x2.add(even, odd)) + rest;
}

/** The dot products of four rows of A with two rows of B, over the whole pairs of each row. */
function dots4x2(a: usize, b: usize, row: usize, c: usize, width: usize): void {
  let c00 = f64x2.splat(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  for (const end = a + (row & ~15); a < end; a += 16, b += 16) {
    const b0 = v128.load(b);
    const b1 = v128.load(b + row);
    let pair = v128.load(a);
    c00 = f64x2.add(c00, f64x2.mul(pair, b0));
    c01 = f64x2.add(c01, f64x2.mul(pair, b1));
    pair = v128.load(a + row);
    c10 = f64x2.add(c10, f64x2.mul(pair, b0));
    c11 = f64x2.add(c11, f64x2.mul(pair, b1));
    pair = v128.load(a + 2 * row);
    c20 = f64x2.add(c20, f64x2.mul(pair, b0));
    c21 = f64x2.add(c21, f64x2.mul(pair, b1));
    pair = v128.load(a + 3 * row);
    c30 = f64x2.add(c30, f64x2.mul(pair, b0));
    c31 = f64x2.add(c31, f64x2.mul(pair, b1));
  }
  v128.store(c, f64x2(sumLanes(c00), sumLanes(c01)));
  v128.store(c + width, f64x2(sumLanes(c10), sumLanes(c11)));
  v128.store(c + 2 * width, f64x2(sumLanes(c20), sumLanes(c21)));
  v128.store(c + 3 * width, f64x2(sumLanes(c30), sumLanes(c31)));
  if (row & 8) {
    const last = f64x2(load<f64>(b), load<f64>(b + row));
    for (let i = 0; i < 4; i++) {
      addPair(c + width * i, f64x2.mul(v128.load64_splat(a + row * i), last));
    }
  }
}

/** C (m × n) = A (m × k) · Bᵀ, with B n × k. */
export function multiplyByTransposed(a: usize, b: usize, c: usize, m: i32, k: i32, n: i32): void {
  const row: usize = k * 8;
  const width: usize = n * 8;
  const tiledColumns = m < 4 ? 0 : n & ~1;
  // A · Aᵀ is symmetric, so what lies below its diagonal is copied.
  const symmetric = a == b && m == n;
  // When all of A fits in the first-level cache, B is best read straight through.
  const block = row * m <= CACHE_BYTES ? 2 : ROW_BLOCK;
  for (let left = 0; left < tiledColumns; left += block) {
    const right = min(tiledColumns, left + block);
    for (let top = 0; top < m; top += 4) {
      // The last tile overlaps the one before, which is faster than taking its rows singly.
      const i = min(top, m - 4);
      for (let j = symmetric ? max(left, top) : left; j < right; j += 2) {
        dots4x2(a + row * i, b + row * j, row, c + width * i + j * 8, width);
      }
    }
  }
  for (let i = 0; i < m; i++) {
    for (let j = tiledColumns; j < n; j++) {
      store<f64>(c + width * i + j * 8, dot(a + row * i, b + row * j, k));
    }
  }
  for (let i = 0; symmetric && i < m; i++) {
    for (let j = 0; j < i; j++) store<f64>(c + width * i + j * 8, load<f64>(c + width * j + i * 8));
  }
}
