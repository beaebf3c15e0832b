import { logarithm } from '../../../numeric/kernels/exponentiate.as';
import { sumLanes } from '../../../numeric/kernels/lanes.as';

const SMALLEST: f64 = 1e-100;

/** Overwrites each fitted value with count / fitted and returns Σ count · ln fitted. The length is even. */
export function divideCounts(counts: usize, fitted: usize, length: i32): f64 {
  const bytes: usize = length * 8;
  let total = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const count = v128.load(counts + at);
    const value = f64x2.pmax(v128.load(fitted + at), f64x2.splat(SMALLEST));
    total = f64x2.add(total, f64x2.mul(count, logarithm(value)));
    v128.store(fitted + at, f64x2.div(count, value));
  }
  return sumLanes(total);
}
