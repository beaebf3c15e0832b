// One pass of the mixture's likelihood over the subjects, two at a time. Pointers are in bytes.
// `summary-pass.ts` describes the layout of the subjects, the parameters and the sums.
//
// Woodbury's identity is written out for an intercept and a slope; an absent effect has variance 0.
// With Cov(b) = σ²D and Cov(y) = σ²W: W⁻¹ = I − ZAZᵀ, where A = (D⁻¹ + ZᵀZ)⁻¹, and B = ZᵀW⁻¹Z.
// The suffixes 00, 01 and 11 name the cells of symmetric 2 × 2 matrices.
import { exponential, logarithm } from '../../numeric/kernels/exponentiate.as';
import { sumLanes } from '../../numeric/kernels/lanes.as';

// A class's pairs of values, as byte offsets: constants, the current subjects, then running sums.
const PRECISION = 0;
const LOG_DEVIATION = 16;
const D00 = 32;
const D01 = 48;
const D11 = 64;
const DETERMINANT = 80;
const A00 = 96;
const A01 = 112;
const A11 = 128;
const B00 = 144;
const B01 = 160;
const B11 = 176;
const INVERSE_ROOT = 192;
const LEVEL = 208;
const SLOPE = 224;
const SQUARES = 240;
const WEIGHT = 256;
const PRIOR = 272;
const LOG_PRIOR = 288;
const EFFECT_SUMS = 304;
const MASS = 368;
const PRIOR_MASS = 384;
const FREEDOM = 400;
const COEFFICIENTS = 416;

const LOG_TWO_PI: f64 = 1.8378770664093453;
/** Far smaller probabilities would be subnormal numbers, which are slow. */
const LOWEST_LOG: f64 = -200;
/** Sums of squares are differences of products, so at wild parameters they are rounding error. */
const LOWEST_SQUARES: f64 = -1e-3;

// Sizes and offsets in bytes, set by each call.
let curveBytes: usize = 0;
let rowBytes: usize = 0;
let memberBytes: usize = 0;
let classBytes: usize = 0;
let logitsAt: usize = 0;
let residualsAt: usize = 0;
let scoreAt: usize = 0;
let logitScoreAt: usize = 0;
let informationAt: usize = 0;

function get(at: usize): v128 {
  return v128.load(at);
}

function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** a · b + c · d */
function twoProducts(a: v128, b: v128, c: v128, d: v128): v128 {
  return add(mul(a, b), mul(c, d));
}

function addTo(at: usize, value: v128): void {
  v128.store(at, add(get(at), value));
}

function shareOf(logShare: v128): v128 {
  const lowest = f64x2.splat(LOWEST_LOG);
  return v128.and(exponential(f64x2.pmax(logShare, lowest)), f64x2.gt(logShare, lowest));
}

function loadPriors(member: usize, first: usize, end: usize): void {
  let largest = f64x2.splat(-Infinity);
  for (let own = first; own < end; own += classBytes) {
    let logit = f64x2.splat(0);
    for (let at: usize = 0; at < memberBytes; at += 16) {
      logit = add(logit, mul(get(own + logitsAt + at), get(member + at)));
    }
    v128.store(own + LOG_PRIOR, logit);
    largest = f64x2.pmax(largest, logit);
  }
  let total = f64x2.splat(0);
  for (let own = first; own < end; own += classBytes) {
    const share = shareOf(sub(get(own + LOG_PRIOR), largest));
    v128.store(own + PRIOR, share);
    total = add(total, share);
  }
  const logTotal = add(largest, logarithm(total));
  for (let own = first; own < end; own += classBytes) {
    v128.store(own + PRIOR, f64x2.div(get(own + PRIOR), total));
    v128.store(own + LOG_PRIOR, sub(get(own + LOG_PRIOR), logTotal));
  }
}

function loadEffects(products: usize, own: usize): void {
  const z00 = get(products);
  const z01 = get(products + 16);
  const z11 = get(products + rowBytes + 16);
  const d00 = get(own + D00);
  const d01 = get(own + D01);
  const d11 = get(own + D11);
  const determinant = get(own + DETERMINANT);
  const spread = f64x2.pmax(sub(mul(z00, z11), mul(z01, z01)), f64x2.splat(0));
  const trace = add(twoProducts(d00, z00, d11, z11), mul(add(d01, d01), z01));
  const one = f64x2.splat(1);
  const inverse = f64x2.div(one, add(add(one, trace), mul(determinant, spread)));
  v128.store(own + A00, mul(add(d00, mul(determinant, z11)), inverse));
  v128.store(own + A01, mul(sub(d01, mul(determinant, z01)), inverse));
  v128.store(own + A11, mul(add(d11, mul(determinant, z00)), inverse));
  v128.store(own + B00, mul(add(z00, mul(spread, d11)), inverse));
  v128.store(own + B01, mul(sub(z01, mul(spread, d01)), inverse));
  v128.store(own + B11, mul(add(z11, mul(spread, d00)), inverse));
  v128.store(own + INVERSE_ROOT, f64x2.sqrt(inverse));
}

/** Stores Xᵀr and AZᵀr, and returns rᵀW⁻¹r/σ². */
function loadResiduals(products: usize, own: usize, effects: usize): v128 {
  const coefficients = own + COEFFICIENTS;
  const residuals = own + residualsAt;
  const count = curveBytes;
  let squares = get(products + (count >> 4) * rowBytes + count);
  for (let column: usize = 0, row = products; column < count; column += 16, row += rowBytes) {
    const response = get(row + count);
    let rest = response;
    for (let at: usize = 0; at < count; at += 16) {
      rest = sub(rest, mul(get(row + at), get(coefficients + at)));
    }
    v128.store(residuals + column, rest);
    squares = sub(squares, mul(get(coefficients + column), add(response, rest)));
  }
  const first = get(residuals);
  const second = get(residuals + 16);
  const level = twoProducts(get(effects + A00), first, get(effects + A01), second);
  const slope = twoProducts(get(effects + A01), first, get(effects + A11), second);
  v128.store(own + LEVEL, level);
  v128.store(own + SLOPE, slope);
  return mul(sub(squares, twoProducts(level, first, slope, second)), get(own + PRECISION));
}

function addScore(products: usize, own: usize, effects: usize, weight: v128, visits: v128): void {
  const residuals = own + residualsAt;
  const level = get(own + LEVEL);
  const slope = get(own + SLOPE);
  for (let at: usize = 0; at < curveBytes; at += 16) {
    const absorbed = twoProducts(get(products + at), level, get(products + rowBytes + at), slope);
    const rest = sub(get(residuals + at), absorbed);
    v128.store(residuals + at, rest);
    addTo(own + scoreAt + at, mul(weight, rest));
  }
  const first = get(residuals);
  const second = get(residuals + 16);
  const scaled = mul(first, get(own + PRECISION));
  const last = mul(mul(second, second), get(own + PRECISION));
  addTo(own + EFFECT_SUMS, mul(weight, sub(mul(scaled, first), get(effects + B00))));
  addTo(own + EFFECT_SUMS + 16, mul(weight, sub(mul(scaled, second), get(effects + B01))));
  addTo(own + EFFECT_SUMS + 32, mul(weight, sub(last, get(effects + B11))));
  addTo(own + EFFECT_SUMS + 48, mul(weight, sub(get(own + SQUARES), visits)));
}

function addInformation(
  products: usize,
  own: usize,
  effects: usize,
  weight: v128,
  visits: v128,
): void {
  const a00 = get(effects + A00);
  const a01 = get(effects + A01);
  const a11 = get(effects + A11);
  const second = products + rowBytes;
  let target = own + informationAt;
  for (let column: usize = 0, row = products; column < curveBytes; column += 16, row += rowBytes) {
    const level = twoProducts(a00, get(products + column), a01, get(second + column));
    const slope = twoProducts(a01, get(products + column), a11, get(second + column));
    for (let at: usize = 0; at <= column; at += 16, target += 16) {
      const absorbed = twoProducts(level, get(products + at), slope, get(second + at));
      addTo(target, mul(weight, sub(get(row + at), absorbed)));
    }
  }
  const diagonal = twoProducts(a00, get(products), a11, get(second + 16));
  const usedUp = add(diagonal, mul(add(a01, a01), get(products + 16)));
  addTo(own + FREEDOM, mul(weight, sub(visits, usedUp)));
}

export function setSizes(columns: i32, membership: i32): usize {
  curveBytes = 16 * columns;
  rowBytes = curveBytes + 16;
  memberBytes = 16 * membership;
  logitsAt = COEFFICIENTS + curveBytes;
  residualsAt = logitsAt + memberBytes;
  scoreAt = residualsAt + rowBytes;
  logitScoreAt = scoreAt + curveBytes;
  informationAt = logitScoreAt + memberBytes;
  classBytes = informationAt + 8 * columns * (columns + 1);
  return classBytes;
}

/**
 * Returns the log-likelihood, or −∞ when it is lost in rounding error. `order` is how many
 * derivatives to sum. With 0, each pair's log-densities and probabilities go to `output` instead.
 */
export function pass(
  subjects: usize,
  pairs: i32,
  first: usize,
  k: i32,
  shared: bool,
  order: i32,
  output: usize,
): f64 {
  const end = first + k * classBytes;
  const productBytes = (rowBytes >> 4) * rowBytes;
  let logLikelihood = f64x2.splat(0);
  let leastSquares = f64x2.splat(0);
  for (let pair = 0, products = subjects; pair < pairs; pair++) {
    const member = products + productBytes;
    const visits = get(member + memberBytes);
    const present = get(member + memberBytes + 16);
    if (pair == 0 || memberBytes > 16) loadPriors(member, first, end);
    let largest = f64x2.splat(-Infinity);
    for (let own = first; own < end; own += classBytes) {
      if (own == first || !shared) inline.always(loadEffects(products, own));
      const squares = inline.always(loadResiduals(products, own, shared ? first : own));
      const cost = twoProducts(f64x2.splat(0.5), squares, visits, get(own + LOG_DEVIATION));
      const logWeight = sub(get(own + LOG_PRIOR), cost);
      v128.store(own + SQUARES, squares);
      v128.store(own + WEIGHT, logWeight);
      largest = f64x2.pmax(largest, logWeight);
      leastSquares = f64x2.min(leastSquares, squares);
    }
    let total = f64x2.splat(0);
    for (let own = first; own < end; own += classBytes) {
      const share = inline.always(shareOf(sub(get(own + WEIGHT), largest)));
      const weight = mul(share, get((shared ? first : own) + INVERSE_ROOT));
      v128.store(own + WEIGHT, weight);
      total = add(total, weight);
    }
    const constant = mul(f64x2.splat(0.5 * LOG_TWO_PI), visits);
    const logDensity = sub(add(largest, inline.always(logarithm(total))), constant);
    logLikelihood = add(logLikelihood, mul(present, logDensity));
    if (order == 0) v128.store(output, logDensity);
    const scale = f64x2.div(present, total);
    for (let own = first; own < end; own += classBytes) {
      const weight = mul(get(own + WEIGHT), scale);
      if (order == 0) {
        v128.store((output += 16), weight);
        continue;
      }
      const prior = mul(get(own + PRIOR), present);
      addTo(own + MASS, weight);
      addTo(own + PRIOR_MASS, prior);
      for (let at: usize = 0; at < memberBytes; at += 16) {
        addTo(own + logitScoreAt + at, mul(sub(weight, prior), get(member + at)));
      }
      inline.always(addScore(products, own, shared ? first : own, weight, visits));
      if (order == 2) addInformation(products, own, shared ? first : own, weight, visits);
    }
    output += 16;
    products = member + memberBytes + 32;
  }
  const sound = i64x2.all_true(f64x2.ge(leastSquares, f64x2.splat(LOWEST_SQUARES)));
  return sound ? sumLanes(logLikelihood) : -Infinity;
}
