import { resolveOptions } from '@core/data/resolve-options';
import { Random } from '@core/numeric/random';
import { subjectLogDensities } from '@core/models/mixed/marginal';
import { indices, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { mixedModelOf, problemOf } from './design';
import { designOf, readInput } from './input';
import { Likelihood } from './likelihood';
import { options as specs } from './options';
import { positions } from './parameters';
import { simulateCohort, STANDARD_COHORT } from './simulate';

const cohort = simulateCohort({ ...STANDARD_COHORT, subjects: 20, dropout: 0.3 }, new Random(1));

function setUp(extra: object) {
  const options = resolveOptions(specs, { ...cohort.options, ...extra });
  const input = readInput(cohort.data, options);
  const problem = problemOf(input.visits, designOf(input, options, 2));
  const likelihood = new Likelihood(problem, 3);
  const gradient = new Float64Array(likelihood.layout.size);
  const valueAt = (point: Float64Array) => likelihood.evaluate(point, gradient);
  return { problem, layout: likelihood.layout, gradient, valueAt };
}

describe.each([
  { random: 'none' },
  { random: 'intercept', classResidual: true },
  { random: 'slope' },
  { random: 'slope', classCovariance: 'proportional' },
  { random: 'slope', classCovariance: 'separate', classResidual: true },
])('the mixture likelihood with %o', (extra) => {
  const { problem, layout, gradient, valueAt } = setUp(extra);
  const random = new Random(2);
  const point = gradient.map(() => random.normal(0, 0.5));

  it('is the weighted sum of the general mixed model’s densities', () => {
    const { structure, statistics } = problem;
    const classes = layout.toClasses(point);
    const odds = classes.map((row) => Math.exp(row[positions(structure).logits]));
    const logs = classes.map((row) =>
      subjectLogDensities(statistics, mixedModelOf(structure, row)),
    );
    const densities = indices(20).map((subject) =>
      sum(logs.map((own, group) => (Math.exp(own[subject]) * odds[group]) / sum(odds))),
    );
    expectClose(valueAt(point), sum(densities.map(Math.log)), 1e-10);
  });

  it('has the gradient that differences give', () => {
    const differences = point.map((value, at) => {
      return (valueAt(point.with(at, value + 1e-6)) - valueAt(point.with(at, value - 1e-6))) / 2e-6;
    });
    valueAt(point);
    expectClose(gradient, differences, 1e-5);
  });

  it('never takes rounding error at huge parameters for a good fit', () => {
    const far = indices(200).map((at) => point.map(() => random.normal(0, 10 ** (1 + at / 10))));
    expect(far.map(valueAt).filter((value) => value > 0)).toEqual([]);
  });
});
