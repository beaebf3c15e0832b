// Coordinate descent for multinomial regression. Pointers are in bytes. The design is
// features × samples, scores and residuals are classes × samples, and coefficients are
// chosen features × classes.
import { sumLanes } from '../../numeric/kernels/lanes.as';

function dot(x: usize, y: usize, bytes: usize): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  let at: usize = 0;
  for (; at + 64 <= bytes; at += 64) {
    const left = x + at;
    const right = y + at;
    first = f64x2.add(first, f64x2.mul(v128.load(left), v128.load(right)));
    second = f64x2.add(second, f64x2.mul(v128.load(left, 16), v128.load(right, 16)));
    third = f64x2.add(third, f64x2.mul(v128.load(left, 32), v128.load(right, 32)));
    fourth = f64x2.add(fourth, f64x2.mul(v128.load(left, 48), v128.load(right, 48)));
  }
  let total = sumLanes(f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
  for (; at < bytes; at += 8) total += load<f64>(x + at) * load<f64>(y + at);
  return total;
}

/** y += factor · x */
function accumulate(y: usize, x: usize, factor: f64, bytes: usize): void {
  const pair = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 64 <= bytes; at += 64) {
    const to = y + at;
    const from = x + at;
    v128.store(to, f64x2.add(v128.load(to), f64x2.mul(pair, v128.load(from))));
    v128.store(to, f64x2.add(v128.load(to, 16), f64x2.mul(pair, v128.load(from, 16))), 16);
    v128.store(to, f64x2.add(v128.load(to, 32), f64x2.mul(pair, v128.load(from, 32))), 32);
    v128.store(to, f64x2.add(v128.load(to, 48), f64x2.mul(pair, v128.load(from, 48))), 48);
  }
  for (; at < bytes; at += 8) store<f64>(y + at, load<f64>(y + at) + factor * load<f64>(x + at));
}

function multiplyCells(x: usize, y: usize, result: usize, bytes: usize): void {
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    v128.store(result + at, f64x2.mul(v128.load(x + at), v128.load(y + at)));
    v128.store(result + at, f64x2.mul(v128.load(x + at, 16), v128.load(y + at, 16)), 16);
  }
  for (; at < bytes; at += 8) store<f64>(result + at, load<f64>(x + at) * load<f64>(y + at));
}

/** A sample's residuals sum to zero over the classes, so the last slope follows from the rest. */
function slopesOf(feature: usize, residuals: usize, slopes: usize, row: usize, classes: i32): void {
  let total: f64 = 0;
  for (let k = 0; k < classes - 1; k++) {
    const slope = dot(feature, residuals + row * k, row);
    store<f64>(slopes + 8 * k, slope);
    total += slope;
  }
  store<f64>(slopes + 8 * (classes - 1), -total);
}

/** What the penalty's threshold is compared with: the length, or the largest entry. */
function sizeOf(values: usize, classes: i32, grouped: bool): f64 {
  let size: f64 = 0;
  for (let k = 0; k < classes; k++) {
    const value = load<f64>(values + 8 * k);
    size = grouped ? size + value * value : max(size, value * value);
  }
  return sqrt(size);
}

/** How hard the residuals pull on each feature. `slopes` is scratch, one per class. */
export function pulls(
  design: usize,
  features: i32,
  samples: i32,
  classes: i32,
  residuals: usize,
  grouped: bool,
  slopes: usize,
  result: usize,
): void {
  const row: usize = samples * 8;
  for (let feature = 0; feature < features; feature++) {
    slopesOf(design + row * feature, residuals, slopes, row, classes);
    store<f64>(result + 8 * feature, sizeOf(slopes, classes, grouped));
  }
}

/** Adds the chosen features' part of each class's score, measured from the last class's. */
export function addScores(
  design: usize,
  chosen: usize,
  count: i32,
  samples: i32,
  classes: i32,
  coefficients: usize,
  scores: usize,
): void {
  const row: usize = samples * 8;
  for (let at = 0; at < count; at++) {
    const feature = design + row * load<i32>(chosen + 4 * at);
    const own = coefficients + 8 * classes * at;
    const last = load<f64>(own + 8 * (classes - 1));
    for (let k = 0; k < classes - 1; k++) {
      const coefficient = load<f64>(own + 8 * k) - last;
      if (coefficient != 0) accumulate(scores + row * k, feature, coefficient, row);
    }
  }
}

/** Moves one feature's coefficients, and leaves their changes, less the mean, in `slopes`. */
function shrink(
  own: usize,
  slopes: usize,
  classes: i32,
  curvature: f64,
  threshold: f64,
  ridge: f64,
  grouped: bool,
): void {
  for (let k = 0; k < classes; k++) {
    store<f64>(slopes + 8 * k, load<f64>(slopes + 8 * k) + curvature * load<f64>(own + 8 * k));
  }
  const length = sizeOf(slopes, classes, true);
  let meanChange: f64 = 0;
  for (let k = 0; k < classes; k++) {
    const pull = load<f64>(slopes + 8 * k);
    const size = grouped ? length : abs(pull);
    const next = size > threshold ? (pull * (1 - threshold / size)) / (curvature + ridge) : 0;
    const change = next - load<f64>(own + 8 * k);
    store<f64>(own + 8 * k, next);
    store<f64>(slopes + 8 * k, change);
    meanChange += change / classes;
  }
  for (let k = 0; k < classes; k++) {
    store<f64>(slopes + 8 * k, load<f64>(slopes + 8 * k) - meanChange);
  }
}

/**
 * One pass over the chosen features, on the quadratic with one curvature per sample. The last
 * class's residuals are neither read nor kept. `scratch` holds samples + classes values.
 */
export function sweep(
  design: usize,
  chosen: usize,
  count: i32,
  samples: i32,
  classes: i32,
  coefficients: usize,
  residuals: usize,
  curvatures: usize,
  threshold: f64,
  ridge: f64,
  grouped: bool,
  scratch: usize,
): void {
  const row: usize = samples * 8;
  const slopes = scratch + row;
  for (let at = 0; at < count; at++) {
    const feature = design + row * load<i32>(chosen + 4 * at);
    const own = coefficients + 8 * classes * at;
    slopesOf(feature, residuals, slopes, row, classes);
    if (sizeOf(own, classes, false) == 0 && sizeOf(slopes, classes, grouped) <= threshold) continue;
    multiplyCells(feature, curvatures, scratch, row);
    shrink(own, slopes, classes, dot(feature, scratch, row), threshold, ridge, grouped);
    for (let k = 0; k < classes - 1; k++) {
      accumulate(residuals + row * k, scratch, -load<f64>(slopes + 8 * k), row);
    }
  }
}
