// The two halves of one variable's E-step, either side of the exponential. Pointers are in bytes.
// `cells` holds an even number of items, NaN for a gap; `shares` is processes × items.
import { sumLanes } from '../../../numeric/kernels/lanes.as';

// Shares below e⁻²⁰⁰ are held there, so that their products stay clear of subnormal numbers.
const LOWEST: f64 = -200;

function addTo(target: usize, pair: v128): void {
  v128.store(target, f64x2.add(v128.load(target), pair));
}

/**
 * Writes ln N(x) + E[ln θ], less its largest value over the processes, and returns the sum of
 * those largest values. `terms` holds each process's mean, 1/(2σ²) and −½ ln(2πσ²).
 */
export function logShares(
  cells: usize,
  terms: usize,
  logBlends: usize,
  shares: usize,
  items: i32,
  processes: i32,
): f64 {
  const width: usize = items * 8;
  const end: usize = width * processes;
  let peaks = f64x2.splat(0);
  for (let item: usize = 0; item < width; item += 16) {
    const raw = v128.load(cells + item);
    const known = f64x2.eq(raw, raw);
    const x = v128.and(raw, known);
    let peak = f64x2.splat(-1e300);
    for (let at = item, term = terms; at < end; at += width, term += 24) {
      const gap = f64x2.sub(x, v128.load64_splat(term));
      const fall = f64x2.mul(f64x2.mul(gap, gap), v128.load64_splat(term, 8));
      const top = f64x2.add(v128.load64_splat(term, 16), v128.load(logBlends + at));
      const value = f64x2.sub(top, fall);
      v128.store(shares + at, value);
      peak = f64x2.pmax(peak, value);
    }
    for (let at = item; at < end; at += width) {
      const relative = f64x2.sub(v128.load(shares + at), peak);
      v128.store(shares + at, f64x2.pmax(relative, f64x2.splat(LOWEST)));
    }
    peaks = f64x2.add(peaks, v128.and(peak, known));
  }
  return sumLanes(peaks);
}

/**
 * Normalises the exponentiated shares into Q. Adds Q to `counts` (processes × items), multiplies
 * each item's normaliser into `products`, and writes ΣQ, ΣQx and ΣQx² per process to `moments`.
 */
export function gatherShares(
  cells: usize,
  shares: usize,
  scales: usize,
  products: usize,
  counts: usize,
  moments: usize,
  items: i32,
  processes: i32,
): void {
  const width: usize = items * 8;
  const end: usize = width * processes;
  const one = f64x2.splat(1);
  for (let item: usize = 0; item < width; item += 16) {
    const raw = v128.load(cells + item);
    const known = f64x2.eq(raw, raw);
    let total = f64x2.splat(0);
    for (let at = item; at < end; at += width) total = f64x2.add(total, v128.load(shares + at));
    const factor = v128.bitselect(total, one, known);
    v128.store(products + item, f64x2.mul(v128.load(products + item), factor));
    v128.store(scales + item, v128.and(f64x2.div(one, total), known));
  }
  for (let row: usize = 0; row < end; row += width, moments += 24) {
    let weight = f64x2.splat(0);
    let first = weight;
    let second = weight;
    for (let item: usize = 0; item < width; item += 16) {
      const raw = v128.load(cells + item);
      const x = v128.and(raw, f64x2.eq(raw, raw));
      const share = f64x2.mul(v128.load(shares + row + item), v128.load(scales + item));
      const weighted = f64x2.mul(share, x);
      addTo(counts + row + item, share);
      weight = f64x2.add(weight, share);
      first = f64x2.add(first, weighted);
      second = f64x2.add(second, f64x2.mul(weighted, x));
    }
    store<f64>(moments, sumLanes(weight));
    store<f64>(moments, sumLanes(first), 8);
    store<f64>(moments, sumLanes(second), 16);
  }
}
