// eˣ and ln x for pairs of 64-bit values. Pointers are in bytes.

const LIMIT: f64 = 690;
const LOG2_E: f64 = 1.4426950408889634;
// ln 2 in two parts, so that n · LN2_HIGH is exact.
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
// Adding 1.5 · 2⁵² rounds to a whole number, which lands in the low bits with the exponent's bias.
const ROUNDER: f64 = 6755399441055744 + 1023;

function line(constant: f64, slope: f64, x: v128): v128 {
  return f64x2.add(f64x2.splat(constant), f64x2.mul(f64x2.splat(slope), x));
}

function join(low: v128, high: v128, power: v128): v128 {
  return f64x2.add(low, f64x2.mul(high, power));
}

/** As 2ⁿ · eʳ with |r| ≤ ln 2 / 2. */
export function exponential(value: v128): v128 {
  const x = f64x2.pmin(f64x2.pmax(value, f64x2.splat(-LIMIT)), f64x2.splat(LIMIT));
  const shifted = line(ROUNDER, LOG2_E, x);
  const n = f64x2.sub(shifted, f64x2.splat(ROUNDER));
  const r = join(join(x, f64x2.splat(-LN2_HIGH), n), f64x2.splat(-LN2_LOW), n);
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  // Taylor's series to r¹³, grouped so that the multiplications do not wait for each other.
  const from0 = join(line(1, 1, r), line(1.0 / 2, 1.0 / 6, r), r2);
  const from4 = join(line(1.0 / 24, 1.0 / 120, r), line(1.0 / 720, 1.0 / 5040, r), r2);
  const from8 = join(
    line(1.0 / 40320, 1.0 / 362880, r),
    line(1.0 / 3628800, 1.0 / 39916800, r),
    r2,
  );
  const from12 = line(1.0 / 479001600, 1.0 / 6227020800.0, r);
  const series = join(join(from0, from4, r4), join(from8, from12, r4), f64x2.mul(r4, r4));
  return f64x2.mul(series, i64x2.shl(shifted, 52));
}

/** Of positive, finite values, as ln(2ⁿ · m) with m between √½ and √2. */
export function logarithm(value: v128): v128 {
  const offset = i64x2.sub(value, f64x2.splat(0.7071067811865476));
  const power = i64x2.shr_s(offset, 52);
  const m = i64x2.sub(value, i64x2.shl(power, 52));
  const n = f64x2.sub(i64x2.add(f64x2.splat(ROUNDER), power), f64x2.splat(ROUNDER));
  const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
  const s2 = f64x2.mul(s, s);
  const s4 = f64x2.mul(s2, s2);
  const s8 = f64x2.mul(s4, s4);
  // ln m = 2 artanh s, to s¹⁹.
  const from1 = join(line(2, 2.0 / 3, s2), line(2.0 / 5, 2.0 / 7, s2), s4);
  const from9 = join(line(2.0 / 9, 2.0 / 11, s2), line(2.0 / 13, 2.0 / 15, s2), s4);
  const series = join(from1, join(from9, line(2.0 / 17, 2.0 / 19, s2), s8), s8);
  return join(join(f64x2.mul(s, series), f64x2.splat(LN2_LOW), n), f64x2.splat(LN2_HIGH), n);
}

export function exponentiate(values: usize, length: i32): void {
  const end = values + (length & ~1) * 8;
  for (let at = values; at < end; at += 16) v128.store(at, exponential(v128.load(at)));
  if (length & 1) store<f64>(end, f64x2.extract_lane(exponential(v128.load64_splat(end)), 0));
}
