import { Random } from '@core/numeric/random';
import { sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { featureMembers } from './feature-members';
import { shrink, weigh } from './mixture';
import { absorbedByNoise } from './spike-and-slab';

const PRIOR = { share: 0.2, spike: { mean: -0.3, variance: 0.05 }, slab: { mean: 2, variance: 1 } };
const ERROR = 0.2;

const density = (x, mean, variance) =>
  Math.exp(-((x - mean) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);

/** The spike's and the slab's part of the density, with added error. */
const partsAt = (x, error) => [
  (1 - PRIOR.share) * density(x, PRIOR.spike.mean, PRIOR.spike.variance + error),
  PRIOR.share * density(x, PRIOR.slab.mean, PRIOR.slab.variance + error),
];

describe('the spike-and-slab posterior', () => {
  it('weighs values as the two densities do', () => {
    const values = Float64Array.of(-9, -1, 0, 0.8, 2, 20, 0.1);
    const parts = Array.from(values, (x) => partsAt(x, ERROR));
    const { weights, logLikelihood } = weigh(values, PRIOR, ERROR);
    parts.forEach((part, at) => expect(weights[at]).toBeCloseTo(part[1] / sum(part), 10));
    expect(logLikelihood).toBeCloseTo(sum(parts.map((part) => Math.log(sum(part)))), 9);
  });

  it.each([-1, 0.9, 3])('agrees with numerical integration at %d', (seen) => {
    const step = 0.005;
    const grid = Array.from({ length: 3000 }, (_, at) => -6 + at * step);
    const joint = grid.map((x) => step * sum(partsAt(x, 0)) * density(seen, x, ERROR));
    const total = sum(joint);
    const expected = (of) => sum(grid.map((x, at) => joint[at] * of(x))) / total;
    const belief = shrink(Float64Array.of(seen), ERROR, PRIOR, 'factors');
    expect(belief.means[0]).toBeCloseTo(
      expected((x) => x),
      8,
    );
    expect(belief.squares).toBeCloseTo(
      expected((x) => x * x),
      8,
    );
    expect(belief.divergence).toBeCloseTo(
      expected((x) => Math.log(density(seen, x, ERROR) / total)),
      8,
    );
  });

  it.each([2, 7, 5001])('gives %d values together what it gives each alone', (count) => {
    // Near 0.9 the odds are even, so the long case would overflow a single product.
    const random = new Random(count);
    const values = Float64Array.from({ length: count }, () => 0.9 + 0.1 * random.normal());
    const together = shrink(values, ERROR, PRIOR, 'factors');
    const alone = Array.from(values, (x) => shrink(Float64Array.of(x), ERROR, PRIOR, 'factors'));
    expect([...together.means]).toEqual(alone.map((belief) => belief.means[0]));
    expect(together.squares).toBeCloseTo(sum(alone.map((belief) => belief.squares)), 7);
    expect(together.divergence).toBeCloseTo(sum(alone.map((belief) => belief.divergence)), 7);
  });

  it.each([8, 9])('takes the next prior from the weighted moments of %d values', (count) => {
    const values = Float64Array.of(-0.4, 0.1, 5, -0.9, 0.5, -0.2, 1.5, -1.3, 3).slice(0, count);
    const { weights } = weigh(values, PRIOR, ERROR);
    const average = (of) => sum(values.map((x, at) => weights[at] * of(x))) / sum(weights);
    const centre = average((x) => x);
    const { share, slab } = shrink(values, ERROR, PRIOR, 'factors').prior;
    expect(share).toBeCloseTo(sum(weights) / count, 10);
    expect(slab.mean).toBeCloseTo(centre, 10);
    expect(slab.variance).toBeCloseTo(average((x) => (x - centre) ** 2) - ERROR, 10);
  });

  it('sums more logarithms than one product could hold', () => {
    // Every feature's noise doubles, and two samples make the total Σ 1 − ln 2.
    const ones = new Float64Array(5000).fill(1);
    const absorbed = absorbedByNoise({ means: ones, estimates: ones, error: 0.5 }, 2);
    expect(absorbed).toBeCloseTo(5000 - 5000 * Math.LN2, 8);
  });
});

describe('member features', () => {
  it('are those of a separate mode, on either side', () => {
    const random = new Random(1);
    const centres = Array.from({ length: 400 }, (_, at) => (at < 60 ? 8 * (-1) ** at : 0));
    const loadings = Float64Array.from(centres, (centre) => random.normal(centre));
    expect(featureMembers(loadings, 1)).toEqual(centres.map(Boolean));
  });

  it('are the strongest twentieth where every feature loads a little', () => {
    const random = new Random(1);
    const loadings = Float64Array.from({ length: 2000 }, () => random.normal());
    expect(sum(featureMembers(loadings, 0.01).map(Number)) / 2000).toBeCloseTo(0.05, 1);
  });
});
