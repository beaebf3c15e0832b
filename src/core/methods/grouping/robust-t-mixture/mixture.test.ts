import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import reference from '../../../../../test/reference/robust-t-mixture.json';
import { expectClose } from '../../../../../test/support/expect-close';
import method from '.';
import { countSelected, fitMixture, plainMixture, withMoments } from './mixture';
import { standardise } from './scaling';
import { PAPER_DESIGN, simulateDesign } from './simulate';
import { logDensityOf } from './student';

const small = { samples: 45, informative: 6, noise: 11, groups: 3, shift: 1, degrees: 4 };

function fitFromLabels(values, labels, k, degrees, settings) {
  const posterior = {
    memberships: matrixOf(k, labels.length, (group, at) => +(labels[at] === group + 1)),
    weights: matrixOf(k, labels.length, () => 1),
  };
  const start = plainMixture(k, values.rows, degrees);
  return withMoments(values, (moments) => fitMixture(moments, start, settings, posterior));
}

function fitSmall(seed, penalties, degrees = 20) {
  const { data, truth } = simulateDesign(small, new Random(seed));
  const { values } = standardise(data.matrix.values, { scaling: 'robust', distribution: 't' });
  const settings = { penalties, maxIterations: 40, relativeTolerance: 1e-12 };
  return fitFromLabels(values, truth.groups.labels, 3, degrees, settings);
}

describe('the penalised t mixture', () => {
  it('has the density of R’s t distribution', () => {
    const ours = reference.points.map((x) => logDensityOf(3.5, 1)(x * x));
    expectClose(ours, reference.logDensities, 1e-10);
  });

  it('equals mclust’s diagonal mixture without penalties or heavy tails', () => {
    const { values, labels, means, variances, logLikelihood } = reference;
    const matrix = { rows: 3, columns: labels.length, values: Float64Array.from(values) };
    const penalties = { location: 0, scale: 0 };
    const settings = {
      penalties,
      maxIterations: 2000,
      relativeTolerance: 1e-14,
      holdDegrees: true,
    };
    for (const degrees of [1e8, Infinity]) {
      const fit = fitFromLabels(matrix, labels, 2, degrees, settings);
      expectClose(fit.mixture.locations.values, means, 1e-4);
      expectClose(fit.mixture.scales.values, variances, 1e-4);
      expectClose(fit.logLikelihood, logLikelihood, 1e-6);
    }
  });

  it('never lowers the penalised log-likelihood', () => {
    const penalty = fc.integer({ min: 0, max: 12 });
    const climbs = (seed, location, scale, degrees) => {
      const { trace } = fitSmall(seed, { location, scale }, degrees);
      return trace.slice(1).every((value, at) => value >= trace[at] - 1e-8 * Math.abs(value));
    };
    const property = fc.property(fc.nat(), penalty, penalty, fc.constantFrom(20, Infinity), climbs);
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('selects nothing under very large penalties', () => {
    expect(countSelected(fitSmall(1, { location: 1e6, scale: 1e6 }).mixture)).toBe(0);
  });

  it('finds three plain groups and their number with its defaults', async () => {
    const design = {
      samples: 120,
      informative: 60,
      noise: 140,
      groups: 3,
      shift: 1.5,
      degrees: 1e4,
    };
    const { data, truth } = simulateDesign(design, new Random(2));
    const { fit } = await fitMethod(method, data);
    expect(fit.k).toBe(3);
    expect(adjustedRandIndex(fit.groups.labels, truth.groups.labels)).toBe(1);
    expect(new Set(fit.features.slice(0, 60).map(({ id }) => id))).toEqual(new Set(truth.features));
  }, 60_000);

  it('finds one group in heavy-tailed noise', async () => {
    const design = { ...PAPER_DESIGN, samples: 80, noise: 40, shift: 0, degrees: 4 };
    const { data } = simulateDesign(design, new Random(3));
    const { fit } = await fitMethod(method, data, { k: [1, 3], resamples: 20 });
    expect([fit.k, fit.features]).toEqual([1, []]);
  });

  it('keeps few noise genes when a group is so small that resamples often miss it', async () => {
    const design = { ...small, samples: 30, informative: 60, noise: 300, groups: 2, shift: 3 };
    const { data } = simulateDesign({ ...design, degrees: 1e4 }, new Random(5));
    const { values } = data.matrix;
    for (let gene = 0; gene < 30; gene++) {
      for (const sample of [0, 1, 2])
        rowOf(values, gene)[sample] = 12 + rowOf(values, gene + 60)[sample];
    }
    const { fit } = await fitMethod(method, data, { k: [3, 3], resamples: 40, gridSize: 3 });
    const keptNoise = fit.details.ranked.filter(({ row, kept }) => kept && row >= 60);
    expect(keptNoise.length).toBeLessThan(design.noise / 10);
    expect(fit.details.scaledInResamples).toBe(false);
  });

  it('gives an extreme sample the least say', async () => {
    const { data } = simulateDesign({ ...small, shift: 2, degrees: 1e4 }, new Random(4));
    const { values } = data.matrix;
    for (let gene = 0; gene < values.rows; gene++) rowOf(values, gene)[7] *= 20;
    const { fit } = await fitMethod(method, data, { k: [3, 3], resamples: 0 });
    expect(fit.details.weights.indexOf(Math.min(...fit.details.weights))).toBe(7);
    expect(fit.details.weights[7]).toBeLessThan(0.05);
  });
});
