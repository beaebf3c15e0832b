import type { Random } from './random';

/** Wider than this, an interval around zero holds about half of all normal draws or more. */
const WIDE = 2;

/** A standard normal draw between two limits, which may be infinite or far out in a tail. */
export function truncatedNormal(random: Random, low: number, high: number): number {
  if (!(low < high)) return low;
  if (high < 0) return -truncatedNormal(random, -high, -low);
  if (low > 0) return fromTail(random, low, high);
  for (;;) {
    if (high - low > WIDE) {
      const draw = random.normal();
      if (draw > low && draw < high) return draw;
    } else {
      const draw = low + (high - low) * random.uniform();
      if (random.uniform() < Math.exp((-draw * draw) / 2)) return draw;
    }
  }
}

/** Rejection from the exponential distribution that fits the tail best. */
function fromTail(random: Random, low: number, high: number): number {
  const rate = (low + Math.hypot(low, 2)) / 2;
  const mass = -Math.expm1(-rate * (high - low));
  for (;;) {
    const draw = low - Math.log1p(-mass * random.uniform()) / rate;
    if (random.uniform() < Math.exp(-((draw - rate) ** 2) / 2)) return draw;
  }
}
