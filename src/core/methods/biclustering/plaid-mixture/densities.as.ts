// Normal log densities of one sample's cells. `profile` holds three vectors of `length` numbers:
// the means, half the precisions, and the log normalising constants.
import { sumLanes } from '../../../numeric/kernels/lanes.as';

function pairAt(cells: usize, shift: v128, profile: usize, bytes: usize): v128 {
  const residual = f64x2.sub(f64x2.sub(v128.load(cells), shift), v128.load(profile));
  const cost = f64x2.mul(f64x2.mul(residual, residual), v128.load(profile + bytes));
  return f64x2.sub(v128.load(profile + 2 * bytes), cost);
}

function singleAt(cells: usize, shift: f64, profile: usize, bytes: usize): f64 {
  const residual = load<f64>(cells) - shift - load<f64>(profile);
  return load<f64>(profile + 2 * bytes) - residual * residual * load<f64>(profile + bytes);
}

/** Σ weight · log density */
export function totalLogDensity(
  weights: usize,
  cells: usize,
  shift: f64,
  profile: usize,
  length: i32,
): f64 {
  const bytes: usize = length * 8;
  const pairedBytes: usize = (length & ~1) * 8;
  const shifts = f64x2.splat(shift);
  let totals = f64x2.splat(0);
  for (let at: usize = 0; at < pairedBytes; at += 16) {
    const densities = pairAt(cells + at, shifts, profile + at, bytes);
    totals = f64x2.add(totals, f64x2.mul(densities, v128.load(weights + at)));
  }
  const total = sumLanes(totals);
  if (!(length & 1)) return total;
  const last = singleAt(cells + pairedBytes, shift, profile + pairedBytes, bytes);
  return total + last * load<f64>(weights + pairedBytes);
}

/** target += factor · log density */
export function addLogDensities(
  target: usize,
  factor: f64,
  cells: usize,
  shift: f64,
  profile: usize,
  length: i32,
): void {
  const bytes: usize = length * 8;
  const pairedBytes: usize = (length & ~1) * 8;
  const shifts = f64x2.splat(shift);
  const factors = f64x2.splat(factor);
  for (let at: usize = 0; at < pairedBytes; at += 16) {
    const densities = pairAt(cells + at, shifts, profile + at, bytes);
    v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(densities, factors)));
  }
  if (length & 1) {
    const last = singleAt(cells + pairedBytes, shift, profile + pairedBytes, bytes);
    store<f64>(target + pairedBytes, load<f64>(target + pairedBytes) + factor * last);
  }
}
