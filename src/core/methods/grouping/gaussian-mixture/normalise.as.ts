import { exponential, logarithm } from '../../../numeric/kernels/exponentiate.as';
import { sumLanes } from '../../../numeric/kernels/lanes.as';

// Smaller probabilities would make denormal products, which are slow.
const LOWEST_EXPONENT: f64 = -200;

/**
 * Turns each column of log weights (groups × samples, an even number of them) into probabilities,
 * and returns the sum over samples of the log of their total weight.
 */
export function normalise(logs: usize, groups: i32, samples: i32): f64 {
  const width: usize = samples * 8;
  const end = logs + width * groups;
  const floor = f64x2.splat(LOWEST_EXPONENT);
  let logLikelihood = f64x2.splat(0);
  for (let top = logs; top < logs + width; top += 16) {
    let largest = v128.load(top);
    for (let at = top + width; at < end; at += width) largest = f64x2.pmax(largest, v128.load(at));
    let total = f64x2.splat(0);
    for (let at = top; at < end; at += width) {
      const weight = exponential(f64x2.pmax(f64x2.sub(v128.load(at), largest), floor));
      v128.store(at, weight);
      total = f64x2.add(total, weight);
    }
    const scale = f64x2.div(f64x2.splat(1), total);
    for (let at = top; at < end; at += width) v128.store(at, f64x2.mul(v128.load(at), scale));
    logLikelihood = f64x2.add(logLikelihood, f64x2.add(largest, logarithm(total)));
  }
  return sumLanes(logLikelihood);
}
