// Chains can divide the subjects differently and still predict alike, so each is judged by itself.
import { convergenceWarnings, describeConvergence } from '@core/analysis/blocks/chain-sections';
import { counted, formatCount, listed } from '@core/data/text';
import { HIGHEST_R_HAT, type ChainDiagnostics, type Trace } from '@core/models/chains';
import { mixtureMean, mixtureVariance, type Component } from '@core/models/normal-mixture';
import { indices, mean, median, variance } from '@core/numeric/vector';

export interface Mixing {
  diagnostics: ChainDiagnostics[];
  /** The different numbers of clusters at which chains have stuck; otherwise empty. */
  stuckCounts: number[];
  /** Whether the chains agree on each subject's prediction; null with one chain. */
  agreements: boolean[] | null;
}

/** A shorter run may simply not have left its start yet. */
const FEWEST_SWEEPS_TO_STICK = 1000;
/** Chains that move freely between two numbers can have different medians by chance. */
const STUCK_R_HAT = 1.2;

/** R-hat for one subject's next measurement. `byDraw` holds the chains' draws, one after another. */
export function agreeOnPrediction(byDraw: Component[][], chains: number): boolean {
  const length = byDraw.length / chains;
  const own = indices(chains).map((at) => byDraw.slice(at * length, (at + 1) * length).flat());
  const excess = variance(own.map(mixtureMean)) / mean(own.map(mixtureVariance));
  return Math.sqrt(1 + excess) <= HIGHEST_R_HAT;
}

/** A chain has settled when its two halves have the same median number of clusters. */
export function stuckCountsOf(counts: Trace, rHat: number | null, keptSweeps: number): number[] {
  if (keptSweeps < FEWEST_SWEEPS_TO_STICK || (rHat ?? 1) < STUCK_R_HAT) return [];
  const settled = counts.chains.flatMap((chain) => {
    const draws = Array.from(chain);
    const half = Math.floor(draws.length / 2);
    const [early, late] = [draws.slice(0, half), draws.slice(half)].map(median).map(Math.floor);
    return early === late ? [late] : [];
  });
  const distinct = [...new Set(settled)].sort((first, second) => first - second);
  return distinct.length > 1 ? distinct : [];
}

function agreedFor(agreements: boolean[]): string {
  const agreed = formatCount(agreements.filter(Boolean).length);
  return `the predictions for ${agreed} of ${counted(agreements.length, 'subject')}`;
}

export function describeAgreement({ agreements }: Mixing): string {
  if (!agreements) return '';
  return `The chains agreed on ${agreedFor(agreements)} (R-hat for a new measurement at most ${HIGHEST_R_HAT}).`;
}

/** For the finding of a fit that has not converged. */
export function describeDoubt({ agreements }: Mixing): string {
  const rest = agreements ? `, apart from ${agreedFor(agreements)}, on which they agree` : '';
  return `The chains have not converged, so these results are provisional${rest}.`;
}

export function mixingWarnings(mixing: Mixing): string[] {
  const { diagnostics, stuckCounts, agreements } = mixing;
  if (!agreements || diagnostics.every(({ converged }) => converged))
    return convergenceWarnings(diagnostics);
  const onGroups =
    stuckCounts.length > 0
      ? `Different chains stayed at ${listed(stuckCounts.map(formatCount))} clusters, which more sweeps are unlikely to change. ` +
        'Do not rely on the number of groups; “Who shares a cluster” shows who stays together in every chain.'
      : 'Treat the curves and any groups as provisional, and run more sweeps.';
  const marked = agreements.includes(false) ? '; the table of predictions marks the others' : '';
  const onPredictions = `${describeAgreement(mixing)} Those can be used${marked}.`;
  return [`${describeConvergence(diagnostics)} ${onGroups} ${onPredictions}`];
}
