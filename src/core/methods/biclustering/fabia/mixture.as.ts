// The passes over a term's loadings or factors, two values at a time. Pointers are in bytes. Each
// array has room for one value past its end, which is written but never counted.
import { exponential, logarithm } from '../../../numeric/kernels/exponentiate.as';
import { sumLanes } from '../../../numeric/kernels/lanes.as';

// A product of this many factors of at most 2 cannot overflow.
const PRODUCT_BYTES: usize = 512 * 16;

/** Clears the second lane when it lies past the end. */
function within(pair: v128, at: usize, end: usize): v128 {
  return at + 8 < end ? pair : f64x2.replace_lane(pair, 1, 0);
}

function logDensity(value: v128, mean: f64, rate: f64, height: f64): v128 {
  const gap = f64x2.sub(value, f64x2.splat(mean));
  return f64x2.sub(f64x2.splat(height), f64x2.mul(f64x2.splat(rate), f64x2.mul(gap, gap)));
}

/** Writes each value's probability of being from the slab, and returns the log-likelihood. */
export function weigh(
  values: usize,
  weights: usize,
  length: i32,
  spikeMean: f64,
  spikeRate: f64,
  spikeHeight: f64,
  slabMean: f64,
  slabRate: f64,
  slabHeight: f64,
): f64 {
  const end: usize = length * 8;
  const one = f64x2.splat(1);
  let total = f64x2.splat(0);
  for (let first: usize = 0; first < end; first += PRODUCT_BYTES) {
    const last = min(end, first + PRODUCT_BYTES);
    let product = one;
    for (let at = first; at < last; at += 16) {
      const value = v128.load(values + at);
      const spike = logDensity(value, spikeMean, spikeRate, spikeHeight);
      const slab = logDensity(value, slabMean, slabRate, slabHeight);
      const lesserOdds = within(exponential(f64x2.neg(f64x2.abs(f64x2.sub(slab, spike)))), at, end);
      const both = f64x2.add(one, lesserOdds);
      const slabOdds = v128.bitselect(one, lesserOdds, f64x2.gt(slab, spike));
      v128.store(weights + at, f64x2.div(slabOdds, both));
      total = f64x2.add(total, within(f64x2.pmax(spike, slab), at, end));
      product = f64x2.mul(product, both);
    }
    total = f64x2.add(total, logarithm(product));
  }
  return sumLanes(total);
}

/** Writes Σ w, Σ wx, Σ wx², Σ x and Σ x² to `sums`. */
export function moments(values: usize, weights: usize, length: i32, sums: usize): void {
  const end: usize = length * 8;
  let members = f64x2.splat(0);
  let slabTotal = members;
  let slabSquares = members;
  let total = members;
  let squares = members;
  for (let at: usize = 0; at < end; at += 16) {
    const value = within(v128.load(values + at), at, end);
    const weight = within(v128.load(weights + at), at, end);
    const weighted = f64x2.mul(weight, value);
    members = f64x2.add(members, weight);
    slabTotal = f64x2.add(slabTotal, weighted);
    slabSquares = f64x2.add(slabSquares, f64x2.mul(weighted, value));
    total = f64x2.add(total, value);
    squares = f64x2.add(squares, f64x2.mul(value, value));
  }
  store<f64>(sums, sumLanes(members));
  store<f64>(sums, sumLanes(slabTotal), 8);
  store<f64>(sums, sumLanes(slabSquares), 16);
  store<f64>(sums, sumLanes(total), 24);
  store<f64>(sums, sumLanes(squares), 32);
}

function towards(from: v128, to: v128, share: v128): v128 {
  return f64x2.add(from, f64x2.mul(share, f64x2.sub(to, from)));
}

/** Replaces each weight by the posterior mean. Writes Σ E[β²] and Σ E[(x − β)²] to `sums`. */
export function shrink(
  values: usize,
  weights: usize,
  length: i32,
  error: f64,
  spikeMean: f64,
  spikeTrust: f64,
  slabMean: f64,
  slabTrust: f64,
  sums: usize,
): void {
  const end: usize = length * 8;
  let squares = f64x2.splat(0);
  let misfit = squares;
  for (let at: usize = 0; at < end; at += 16) {
    const value = v128.load(values + at);
    const weight = v128.load(weights + at);
    const inSpike = towards(f64x2.splat(spikeMean), value, f64x2.splat(spikeTrust));
    const inSlab = towards(f64x2.splat(slabMean), value, f64x2.splat(slabTrust));
    const mean = towards(inSpike, inSlab, weight);
    const square = towards(
      f64x2.add(f64x2.mul(inSpike, inSpike), f64x2.splat(spikeTrust * error)),
      f64x2.add(f64x2.mul(inSlab, inSlab), f64x2.splat(slabTrust * error)),
      weight,
    );
    const crossed = f64x2.mul(value, f64x2.sub(value, f64x2.add(mean, mean)));
    v128.store(weights + at, mean);
    squares = f64x2.add(squares, within(square, at, end));
    misfit = f64x2.add(misfit, within(f64x2.add(crossed, square), at, end));
  }
  store<f64>(sums, sumLanes(squares));
  store<f64>(sums, sumLanes(misfit), 8);
}
