import { convergenceWarnings } from '@core/analysis/blocks/chain-sections';
import { diagnoseTrace } from '@core/models/chains';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import cases from './chains.json';

const stuckAt = (...values: number[]) =>
  diagnoseTrace({ name: 'Groups', chains: values.map((value) => new Array(40).fill(value)) });

describe('chain diagnostics', () => {
  it.each(cases)("equal R's posterior package for $name chains", (expected) => {
    const { rHat, bulkSize, tailSize } = diagnoseTrace(expected);
    expectClose(
      [rHat, bulkSize, tailSize],
      [expected.rHat, expected.bulkSize, expected.tailSize],
      1e-8,
    );
  });

  it('warn of chains that disagree, and of no others', () => {
    const [mixing, , , shifted] = cases.map(diagnoseTrace);
    expect(convergenceWarnings([mixing])).toEqual([]);
    expect(convergenceWarnings([mixing, shifted])[0]).toMatch(/not converged: “shifted” failed/);
  });

  it('accept a constant only when all chains share it', () => {
    expect(stuckAt(3, 3)).toMatchObject({ rHat: null, converged: true });
    expect(stuckAt(3, 4)).toMatchObject({ rHat: 99, converged: false });
  });

  it('do not pass a chain too short to judge', () => {
    expect(diagnoseTrace({ name: 'Level', chains: [[1, 2, 3]] }).converged).toBe(false);
  });
});
