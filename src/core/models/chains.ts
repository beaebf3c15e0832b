// Convergence diagnostics for Markov chains, after Vehtari et al. (2021), Bayesian Analysis 16:667.
import { normalQuantile } from '../numeric/distributions';
import { extent, mean, median, quantile, ranks, variance } from '../numeric/vector';

/** One quantity's draws after the burn-in. It must not depend on how groups are numbered. */
export interface Trace {
  name: string;
  /** One series per chain, all of one length. */
  chains: ArrayLike<number>[];
}

/** Null marks a figure that is undefined: the quantity never changed, or has too few draws. */
export interface ChainDiagnostics {
  name: string;
  /** The rank-normalised split R-hat, or that of the distances from the median if larger. */
  rHat: number | null;
  /** The effective sample size for the centre of the distribution. */
  bulkSize: number | null;
  /** The effective sample size for the 5% and 95% quantiles, whichever is smaller. */
  tailSize: number | null;
  converged: boolean;
}

export const HIGHEST_R_HAT = 1.05;
export const LOWEST_EFFECTIVE_SIZE = 100;
const FEWEST_DRAWS = 12;
/** Chains stuck at different values have an infinite R-hat, which could not be saved or shown. */
const R_HAT_CEILING = 99;

const pooled = (chains: ArrayLike<number>[]): number[] =>
  chains.flatMap((chain) => Array.from(chain));

function isConstant(chains: ArrayLike<number>[]): boolean {
  const [low, high] = extent(pooled(chains));
  return low === high;
}

/** Each chain's two halves, so that a drift within a chain shows as disagreement. */
function halves(chains: ArrayLike<number>[]): number[][] {
  const half = Math.floor(chains[0].length / 2);
  return chains.flatMap((chain) => {
    const draws = Array.from(chain);
    return [draws.slice(0, half), draws.slice(draws.length - half)];
  });
}

function normalScores(chains: number[][]): number[][] {
  const { length } = chains[0];
  const total = length * chains.length;
  const scores = ranks(pooled(chains)).map((rank) =>
    normalQuantile((rank - 3 / 8) / (total + 1 / 4)),
  );
  return chains.map((_, chain) =>
    Array.from(scores.subarray(chain * length, (chain + 1) * length)),
  );
}

function varianceParts(chains: number[][]): { within: number; total: number } {
  const { length } = chains[0];
  const within = mean(chains.map((chain) => variance(chain)));
  const between = variance(chains.map((chain) => mean(chain)));
  return { within, total: (within * (length - 1)) / length + between };
}

function scaleReduction(chains: number[][]): number {
  if (isConstant(chains)) return 0;
  const { within, total } = varianceParts(normalScores(chains));
  return Math.min(Math.sqrt(total / within), R_HAT_CEILING);
}

/** By Geyer's initial monotone sequence of sums of neighbouring autocorrelations. */
function effectiveSize(chains: number[][]): number | null {
  if (isConstant(chains)) return null;
  const { length } = chains[0];
  const draws = length * chains.length;
  const { within, total } = varianceParts(chains);
  const centred = chains.map((chain) => {
    const centre = mean(chain);
    return Float64Array.from(chain, (value) => value - centre);
  });
  const autocorrelation = (lag: number) => {
    if (lag === 0) return 1;
    let products = 0;
    for (const chain of centred) {
      for (let at = lag; at < length; at++) products += chain[at] * chain[at - lag];
    }
    return 1 - (within - products / draws) / total;
  };
  let time = -1;
  let ceiling = Infinity;
  for (let lag = 0; ; lag += 2) {
    const even = autocorrelation(lag);
    const pair = even + autocorrelation(lag + 1);
    if (pair <= 0 || lag >= length - 5) {
      time += pair >= 0 ? even : Math.max(0, even);
      return draws / Math.max(time, 1 / Math.log10(draws));
    }
    ceiling = Math.min(ceiling, pair);
    time += 2 * ceiling;
  }
}

function tailSizeOf(split: number[][], all: number[]): number | null {
  const [low, high] = [0.05, 0.95].map((probability) => {
    const limit = quantile(all, probability);
    return effectiveSize(split.map((chain) => chain.map((value) => +(value <= limit))));
  });
  return low === null || high === null ? null : Math.min(low, high);
}

/** A quantity that every chain holds at one value, such as a count of groups, has converged. */
export function diagnoseTrace({ name, chains }: Trace): ChainDiagnostics {
  const blank = { name, rHat: null, bulkSize: null, tailSize: null };
  if (chains[0].length < FEWEST_DRAWS) return { ...blank, converged: false };
  const split = halves(chains);
  if (isConstant(split)) return { ...blank, converged: true };
  const all = pooled(chains);
  const centre = median(all);
  const folded = split.map((chain) => chain.map((value) => Math.abs(value - centre)));
  const rHat = Math.max(scaleReduction(split), scaleReduction(folded));
  const bulkSize = effectiveSize(normalScores(split));
  const converged = rHat <= HIGHEST_R_HAT && (bulkSize ?? 0) >= LOWEST_EFFECTIVE_SIZE;
  return { name, rHat, bulkSize, tailSize: tailSizeOf(split, all), converged };
}
