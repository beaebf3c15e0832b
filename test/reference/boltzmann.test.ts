import { fitConditional } from '@core/methods/study-tools/boltzmann/conditionals';
import { fitExactly } from '@core/methods/study-tools/boltzmann/full';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import expected from './boltzmann.json';

describe('full Boltzmann machine', () => {
  const states = expected.counts.flatMap((count, state) => indices(count).map(() => state));
  const values = matrixOf(states.length, 4, (patient, item) => (states[patient] >> item) & 1);
  const pairsOf = (matrix) => indices(4).flatMap((row) => [...rowOf(matrix, row).subarray(0, row)]);

  it("equals R's log-linear glm without the prior", () => {
    const { weights, variances, logLikelihood } = fitExactly(values, 0);
    expectClose(pairsOf(weights), expected.weights, 1e-4);
    expectClose(pairsOf(variances).map(Math.sqrt), expected.errors, 1e-4);
    expect(logLikelihood).toBeCloseTo(expected.logLikelihood, 6);
  });

  it('is near it with the prior, by either likelihood', () => {
    expectClose(pairsOf(fitExactly(values).weights), expected.weights, 0.03);
    expectClose(fitConditional(values, 3).weights.subarray(0, 3), expected.weights.slice(3), 0.03);
  });
});
