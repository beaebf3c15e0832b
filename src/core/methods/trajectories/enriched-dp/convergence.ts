// Chains can divide the subjects differently and still predict alike, so each is judged by itself.
import { convergenceWarnings, describeConvergence } from '@core/analysis/chain-sections';
import { formatCount, listed } from '@core/data/text';
import { HIGHEST_R_HAT, type ChainDiagnostics, type Trace } from '@core/models/chains';
import { mixtureMean, mixtureVariance, type Component } from '@core/models/normal-mixture';
import { indices, mean, median, variance } from '@core/numeric/vector';

export interface Mixing {
  diagnostics: ChainDiagnostics[];
  /** The different numbers of clusters at which chains have stuck; otherwise empty. */
  stuckCounts: number[];
  /** The share of subjects on whose prediction the chains agree; null with one chain. */
  predictionsAgreed: number | null;
}

const MOST_PREDICTIONS = 0.95;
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

const predictionsHold = ({ predictionsAgreed }: Mixing): boolean =>
  predictionsAgreed !== null && predictionsAgreed >= MOST_PREDICTIONS;

export function describePredictionAgreement({ predictionsAgreed }: Mixing): string {
  if (predictionsAgreed === null) return '';
  // Rounded down, so that a share short of the bar is not shown as reaching it.
  const percent = Math.floor(100 * predictionsAgreed);
  return `The chains agreed on the prediction for ${percent}% of subjects (R-hat for a new measurement at most ${HIGHEST_R_HAT}).`;
}

/** For the finding of a fit that has not converged. */
export function describeDoubt(mixing: Mixing, k: number): string {
  if (!predictionsHold(mixing))
    return 'The chains have not converged, so these results are provisional.';
  const rest = k > 1 ? 'the groups are' : 'the other results are';
  return `The chains agree on the predictions, but have not converged, so ${rest} provisional.`;
}

export function mixingWarnings(mixing: Mixing): string[] {
  const { diagnostics, stuckCounts } = mixing;
  const isStuck = stuckCounts.length > 0;
  if (diagnostics.every(({ converged }) => converged)) return [];
  if (!isStuck && !predictionsHold(mixing)) return convergenceWarnings(diagnostics);
  const onGroups = isStuck
    ? `Different chains stayed at ${listed(stuckCounts.map(formatCount))} clusters, which more sweeps are unlikely to change. ` +
      'Do not rely on the number of groups; “Who shares a cluster” shows which subjects stay together in every chain.'
    : 'Treat any groups and their curves as provisional, and run more sweeps.';
  const onPredictions = predictionsHold(mixing)
    ? 'The predictions can be used.'
    : 'The predictions are provisional too, though their intervals include the differences between chains.';
  const agreement = describePredictionAgreement(mixing);
  return [`${describeConvergence(diagnostics)} ${onGroups} ${agreement} ${onPredictions}`];
}
