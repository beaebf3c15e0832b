import { diagnoseTrace } from '@core/models/chains';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { agreeOnPrediction, describeDoubt, mixingWarnings, stuckCountsOf } from './convergence';

/** Each function gives one chain's number of clusters at a draw. */
function mixingOf(counts: ((draw: number) => number)[], agreed: number | null, sweeps = 4000) {
  const trace = { name: 'Clusters', chains: counts.map((count) => indices(400).map(count)) };
  const diagnostics = [diagnoseTrace(trace)];
  const stuckCounts = stuckCountsOf(trace, diagnostics[0].rHat, sweeps);
  return { diagnostics, stuckCounts, predictionsAgreed: agreed };
}

const STUCK = [() => 6, () => 4, () => 4];

describe('enriched-dp’s chains', () => {
  it('that stay at different numbers of clusters are not told to run longer', () => {
    const mixing = mixingOf(STUCK, 0.99);
    const [warning] = mixingWarnings(mixing);
    expect(warning).toMatch(/stayed at 4 and 6 clusters.*99% of subjects.*can be used/);
    expect(warning).not.toContain('run more sweeps');
    expect(describeDoubt(mixing, 4)).toMatch(/agree on the predictions.*groups are provisional/);
  });

  it('do not vouch for predictions on which they differ', () => {
    const mixing = mixingOf(STUCK, 0.949);
    expect(mixingWarnings(mixing)[0]).toMatch(/94% of subjects.*predictions are provisional/);
    expect(describeDoubt(mixing, 4)).toContain('these results are provisional');
  });

  it('are told to run longer when short, drifting or alone', () => {
    const falling = (draw: number) => 10 - Math.floor(draw / 100);
    for (const mixing of [
      mixingOf(STUCK, 0.99, 200),
      mixingOf([falling, () => 4], 0.99),
      mixingOf([falling], null),
    ]) {
      expect(mixingWarnings(mixing)[0]).toContain('run more sweeps');
    }
  });

  it('get no warning when they move freely', () => {
    const random = new Random(1);
    const free = () => 4 + random.integer(2);
    expect(mixingWarnings(mixingOf([free, free, free], 1))).toEqual([]);
  });

  it('agree on a prediction when they differ by little beside its spread', () => {
    const draws = (gap: number) =>
      [0, 0, gap, gap].map((mean) => [{ weight: 1, mean, deviation: 10 }]);
    // R-hat is 1.05 at a gap of 10 · √(2 · 0.1025), or 4.53.
    expect(agreeOnPrediction(draws(4.5), 2)).toBe(true);
    expect(agreeOnPrediction(draws(4.6), 2)).toBe(false);
  });
});
