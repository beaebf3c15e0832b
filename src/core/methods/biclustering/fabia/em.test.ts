import { sparsenessOf } from '@core/models/sparseness';
import { cholesky, choleskySolve, logDeterminant } from '@core/numeric/cholesky';
import { columnOf, filledMatrix, matrixOf, rowOf, rowsOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { LOG_TWO_PI } from '@core/numeric/special';
import { dot, indices, median, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectation, fitByEm, maximisation } from './em';
import { measureScaling, standardise } from './standardise';
import { drawStart } from './start';

const LAPLACE = { rate: 0.05, sparseness: 0, loadingExponent: 0, factorExponent: 0.5 };
const STOPPING = { maxIterations: 30, tolerance: 0 };

function problem(seed) {
  const random = new Random(seed);
  const shiftOf = (feature, sample) =>
    (feature < 6 && sample < 5 ? 3 : 0) - (feature > 18 && sample > 11 ? 3 : 0);
  const values = matrixOf(25, 18, (feature, sample) => random.normal(shiftOf(feature, sample)));
  const data = standardise(values, measureScaling(values, median));
  return { data, start: drawStart(data, 3, random) };
}

/** Σ ln N(x; 0, Λ diag(ξ) Λᵀ + Ψ) + ½ Σ (ln ξ − ξ), with the whole covariance matrix. */
function naiveBound(data, { loadings, noise, variances }) {
  const parts = indices(data.columns).map((sample) => {
    const spreads = columnOf(variances, sample);
    const covariance = matrixOf(data.rows, data.rows, (a, b) => {
      const shared = sum(rowsOf(loadings).map((row, term) => row[a] * spreads[term] * row[b]));
      return a === b ? shared + noise[a] : shared;
    });
    const [factor, x] = [cholesky(covariance), columnOf(data, sample)];
    const misfit =
      data.rows * LOG_TWO_PI + logDeterminant(factor) + dot(x, choleskySolve(factor, x));
    return (sum(spreads.map((spread) => Math.log(spread) - spread)) - misfit) / 2;
  });
  return sum(parts);
}

describe('the variational EM', () => {
  it.each([1, 2, 3])('computes the exact bound, and never lowers it (seed %i)', (seed) => {
    const { data, start } = problem(seed);
    const factorPrior = { exponent: 0.5, tightness: new Float64Array(3).fill(1) };
    const state = { ...start, variances: filledMatrix(3, data.columns, 1), factorPrior };
    const threshold = 0.1;
    let last = -Infinity;
    for (let step = 0; step < 25; step++) {
      const posterior = expectation(data, state);
      if (step % 12 === 0) expect(posterior.bound).toBeCloseTo(naiveBound(data, state), 7);
      const penalty = threshold * data.columns * sum(state.loadings.values.map(Math.abs));
      expect(posterior.bound - penalty).toBeGreaterThanOrEqual(last - 1e-9 * Math.abs(last));
      last = posterior.bound - penalty;
      maximisation(data, state, posterior, LAPLACE, () => threshold);
    }
  });

  it.each([0.6, 0.85])('holds FABIAS to unit length and a sparseness of %d', (sparseness) => {
    const { data, start } = problem(1);
    const { loadings } = fitByEm(data, start, { ...LAPLACE, rate: null, sparseness }, STOPPING);
    for (const row of rowsOf(loadings)) {
      expect(sparsenessOf(row)).toBeGreaterThan(sparseness - 1e-6);
      expect(dot(row, row)).toBeCloseTo(1, 9);
    }
  });

  it('measures sparseness from 0, for equal entries, to 1, for a single one', () => {
    expect(sparsenessOf(Float64Array.of(2, -2, 2, 2))).toBeCloseTo(0, 12);
    expect(sparsenessOf(Float64Array.of(0, 0, -3, 0))).toBeCloseTo(1, 12);
    expect(sparsenessOf(Float64Array.of(3, 4, 0, 0))).toBeCloseTo(0.6, 12);
  });

  it('gives sparser loadings for a larger penalty or spl, and sparser factors for a larger spz', () => {
    const { data, start } = problem(2);
    const fit = (changes) => fitByEm(data, start, { ...LAPLACE, ...changes }, STOPPING);
    const used = ({ loadings }) => loadings.values.filter(Boolean).length;
    const sparseness = ({ factors }) =>
      sum(indices(3).map((at) => sparsenessOf(rowOf(factors, at))));
    const usual = fit({});
    expect(used(fit({ rate: 0.2 }))).toBeLessThan(used(usual));
    expect(used(fit({ loadingExponent: 1 }))).toBeLessThan(used(usual));
    expect(sparseness(fit({ factorExponent: 1 }))).toBeGreaterThan(sparseness(usual));
  });
});
