import { diagnoseTrace } from '@core/models/chains';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { agreeOnPrediction, describeDoubt, mixingWarnings, stuckCountsOf } from './convergence';

/** Each function gives one chain's number of clusters at a draw. */
function mixingOf(
  counts: ((draw: number) => number)[],
  agreements: boolean[] | null,
  sweeps = 4000,
) {
  const trace = { name: 'Clusters', chains: counts.map((count) => indices(400).map(count)) };
  const diagnostics = [diagnoseTrace(trace)];
  const stuckCounts = stuckCountsOf(trace, diagnostics[0].rHat, sweeps);
  return { diagnostics, stuckCounts, agreements };
}

const STUCK = [() => 6, () => 4, () => 4];

describe('enriched-dp’s chains', () => {
  it('that stay at different numbers of clusters are not told to run longer', () => {
    const mixing = mixingOf(STUCK, [true, true]);
    const [warning] = mixingWarnings(mixing);
    expect(warning).toMatch(/stayed at 4 and 6 clusters.*2 of 2 subjects.*can be used\.$/);
    expect(warning).not.toContain('run more sweeps');
  });

  it('vouch only for the predictions on which they agree', () => {
    const mixing = mixingOf(STUCK, [true, false, true]);
    expect(mixingWarnings(mixing)[0]).toMatch(/2 of 3 subjects.*marks the others/);
    expect(describeDoubt(mixing)).toMatch(/provisional, apart from the predictions for 2 of 3/);
    expect(describeDoubt({ ...mixing, agreements: null })).not.toContain('apart from');
  });

  it('are told to run longer when short, drifting or alone', () => {
    const falling = (draw: number) => 10 - Math.floor(draw / 100);
    for (const mixing of [
      mixingOf(STUCK, [true], 200),
      mixingOf([falling, () => 4], [true]),
      mixingOf([falling], null),
    ]) {
      expect(mixingWarnings(mixing)[0]).toContain('run more sweeps');
    }
  });

  it('get no warning when they move freely', () => {
    const random = new Random(1);
    const free = () => 4 + random.integer(2);
    expect(mixingWarnings(mixingOf([free, free, free], [true]))).toEqual([]);
  });

  it('agree on a prediction when they differ by little beside its spread', () => {
    const draws = (gap: number) =>
      [0, 0, gap, gap].map((mean) => [{ weight: 1, mean, deviation: 10 }]);
    // R-hat is 1.05 at a gap of 10 · √(2 · 0.1025), or 4.53.
    expect(agreeOnPrediction(draws(4.5), 2)).toBe(true);
    expect(agreeOnPrediction(draws(4.6), 2)).toBe(false);
  });
});
