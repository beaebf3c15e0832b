import { asMatrixData } from '@core/data/dataset';
import { columnOf, matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { logNormalDensity } from '@core/numeric/special';
import { indices, mean, sum, variance } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { alphaDerivatives, alphaObjective, drawBlends, expectedLogs, fitAlpha } from './dirichlet';
import { climb } from './em';
import { itemLogLikelihoods } from './held-out';
import { NO_PRIOR } from './processes';
import { simulateBlends } from './simulate';
import { randomStart, startFrom, startingWeights, trainingOf } from './start';

const PRIOR = { meanVariance: 0.1, varianceScale: 0.1 };
const steps = (maxIterations) => ({ maxIterations, tolerance: 0 });

/** An odd number of samples, so that the kernels' padding is exercised. */
function training(seed, gapShare = 0) {
  const random = new Random(seed);
  const { values } = asMatrixData(simulateBlends(random, 'quick').data).matrix;
  return trainingOf(
    matrixOf(values.rows, 29, (row, at) =>
      random.uniform() < gapShare ? NaN : rowOf(values, row)[at],
    ),
  );
}

function clusteredStart(own, k, prior) {
  return startFrom(own, startingWeights(own, k, 0, new Random(1)), prior);
}

describe('variational EM', () => {
  it.each([
    ['maximum likelihood', NO_PRIOR, 0],
    ['priors', PRIOR, 0],
    ['priors and gaps', PRIOR, 0.1],
  ])('never lowers the bound with %s', (_, prior, gapShare) => {
    for (const seed of [1, 2]) {
      const own = training(seed, gapShare);
      for (const start of [
        clusteredStart(own, 5, prior),
        randomStart(own, 3, prior, new Random(seed)),
      ]) {
        const { trace } = climb(own.data, start, prior, steps(60));
        const falls = trace.slice(1).map((value, at) => (trace[at] - value) / Math.abs(value));
        expect(Math.max(...falls)).toBeLessThan(1e-8);
        expect(trace.at(-1)).toBeGreaterThan(trace[0]);
      }
    }
  });

  it('takes the step that the equations give, skipping gaps', () => {
    const own = training(3, 0.1);
    const start = clusteredStart(own, 3, NO_PRIOR);
    const logs = expectedLogs(start.gamma);
    const shareOf = (gene, sample, process) => {
      const value = rowOf(own.data, gene)[sample];
      const terms = rowOf(logs, sample).map((log, k) =>
        Math.exp(
          log +
            logNormalDensity(value, rowOf(start.means, gene)[k], rowOf(start.variances, gene)[k]),
        ),
      );
      return terms[process] / sum(terms) || 0;
    };
    const next = climb(own.data, start, NO_PRIOR, steps(1));
    const gamma = matrixOf(
      29,
      3,
      (sample, k) => 1 + sum(indices(60).map((gene) => shareOf(gene, sample, k))),
    );
    const means = matrixOf(60, 3, (gene, k) => {
      const shares = indices(29).map((sample) => shareOf(gene, sample, k));
      return sum(shares.map((share, at) => share * rowOf(own.data, gene)[at] || 0)) / sum(shares);
    });
    expectClose(next.gamma.values, gamma.values, 1e-10);
    expectClose(next.means.values, means.values, 1e-10);
  });

  it('gives each sample a γ that sums to Σα plus the number of genes', () => {
    const own = training(1);
    const { gamma } = climb(own.data, clusteredStart(own, 3, PRIOR), PRIOR, steps(1));
    for (const sample of indices(gamma.rows)) expectClose(sum(rowOf(gamma, sample)), 63, 1e-12);
  });

  it('is one Gaussian per gene with one process', () => {
    const own = training(1);
    const fitted = climb(own.data, clusteredStart(own, 1, NO_PRIOR), NO_PRIOR, steps(2));
    const genes = indices(60).map((gene) => rowOf(own.data, gene));
    const variances = genes.map((cells) => (variance(cells) * 28) / 29);
    const exact = sum(variances.map((own) => (-29 * (Math.log(2 * Math.PI * own) + 1)) / 2));
    expectClose(fitted.means.values, genes.map(mean), 1e-10);
    expectClose(fitted.variances.values, variances, 1e-10);
    expectClose(sum(itemLogLikelihoods(own.data, fitted, 20, new Random(1))), exact, 1e-8);
    expectClose(fitted.objective, exact, 1e-8);
  });

  it('matches maximum likelihood under flat priors', () => {
    const own = training(2);
    const start = clusteredStart(own, 3, NO_PRIOR);
    const [flat, none] = [{ meanVariance: 1e12, varianceScale: 0 }, NO_PRIOR].map((prior) =>
      climb(own.data, start, prior, steps(1)),
    );
    expectClose(flat.means.values, none.means.values, 1e-6);
    expectClose(flat.variances.values, none.variances.values, 1e-6);
  });

  it('estimates the held-out likelihood of a sample as quadrature does', () => {
    const data = matrixOf(4, 1, (gene) => [0.3, -1, NaN, 2][gene]);
    const means = matrixOf(4, 2, (gene, k) => (k === 0 ? -1 : gene / 2));
    const model = { alpha: Float64Array.of(1, 1), means, variances: matrixOf(4, 2, () => 0.5) };
    const likelihoods = indices(1000).map((step) => {
      const share = (step + 0.5) / 1000;
      const density = (gene, k) =>
        Math.exp(logNormalDensity(data.values[gene], rowOf(means, gene)[k], 0.5));
      return [0, 1, 3].reduce(
        (all, gene) => all * (share * density(gene, 0) + (1 - share) * density(gene, 1)),
        1,
      );
    });
    const estimate = itemLogLikelihoods(data, model, 20_000, new Random(1));
    expectClose(estimate, [Math.log(mean(likelihoods))], 0.005);
  });
});

describe('the Dirichlet parameters', () => {
  const alpha = Float64Array.of(0.3, 1.2, 4);
  const meanLogs = Float64Array.of(-3, -1.5, -0.6);

  it('have the gradient and Hessian of finite differences', () => {
    const { gradient, diagonal, constant } = alphaDerivatives(alpha, meanLogs);
    for (const at of indices(3)) {
      const [up, down] = [1e-5, -1e-5].map((step) => alpha.with(at, alpha[at] + step));
      const slope = (alphaObjective(up, meanLogs) - alphaObjective(down, meanLogs)) / 2e-5;
      const [above, below] = [up, down].map((point) => alphaDerivatives(point, meanLogs).gradient);
      const row = indices(3).map((other) => constant + (other === at ? diagonal[at] : 0));
      expectClose(gradient[at], slope, 1e-5);
      expectClose(
        above.map((own, other) => (own - below[other]) / 2e-5),
        row,
        1e-5,
      );
    }
  });

  it('are recovered from their expected logarithms, from a distant start', () => {
    const logs = expectedLogs({ rows: 1, columns: 3, values: alpha }).values;
    expectClose(fitAlpha(Float64Array.of(20, 20, 0.01), logs), alpha, 1e-4);
  });

  it('give draws with the right mean even when tiny', () => {
    const blends = drawBlends(Float64Array.of(1e-6, 3e-6), 4000, new Random(1));
    expectClose(mean(columnOf(blends, 0)), 0.25, 0.03);
  });
});
