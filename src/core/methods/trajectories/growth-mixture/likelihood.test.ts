import { resolveOptions } from '@core/data/resolve-options';
import { numberColumn, tableOf } from '@core/data/table';
import { drawValues } from '@core/models/latent-class/draw';
import { expectationOf, latentMoments } from '@core/models/latent-class/expected';
import { Likelihood } from '@core/models/latent-class/likelihood';
import { summariesOf } from '@core/models/latent-class/summary-pass';
import { covarianceFactor, positions, residualVariance } from '@core/models/latent-class/structure';
import { VisitPass } from '@core/models/latent-class/visit-pass';
import { oneClassStart } from '@core/models/latent-class/working-values';
import { subjectLogDensities } from '@core/models/mixed/marginal';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { clamp, indices, mean, standardDeviation, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../../test/support/expect-close';
import { designOf, problemOf } from './design';
import { firstForm, menuOf } from './form';
import { readInput } from './input';
import { options as specs } from './options';

const SUBJECTS = 24;
const maker = new Random(1);
const rows = indices(SUBJECTS).flatMap((id) => {
  const [level, entry, age] = [maker.normal(), maker.uniform(), maker.normal(60, 5)];
  const ending = { entry, exit: entry + 5 * maker.uniform(), status: id % 3, age };
  return indices(1 + (id % 6)).map((visit) => {
    const y = level + maker.normal();
    const measured = {
      y,
      positive: Math.exp(y),
      limited: clamp(Math.exp(y), 0.4, 3),
      score: clamp(Math.round(6 + 4 * y), 0, 14),
      yes: +(y > 0),
      grade: clamp(Math.round(y + 1), 0, 3),
      count: maker.uniform() < 0.2 ? 0 : maker.poisson(Math.exp(1.5 + 1.5 * y)),
      gappy: id % 5 === 0 || visit === 1 ? NaN : y ** 3,
    };
    return {
      id,
      t: visit + (id % 2) * maker.uniform(),
      days: 1 + maker.uniform(),
      ...ending,
      ...measured,
    };
  });
});
const columns = Object.keys(rows[0]).map((name) =>
  numberColumn(
    name,
    rows.map((row) => row[name]),
  ),
);
const data = { shape: 'table', table: tableOf('visits.csv', columns), clinical: null };

function setUp(extra) {
  const options = resolveOptions(specs, {
    subject: 'id',
    time: 't',
    value: ['y'],
    degree: 2,
    ...extra,
  });
  const input = readInput(data, options);
  const problem = problemOf(input, designOf(input, options, firstForm(menuOf(input, options))));
  const { layout } = new Likelihood(problem, 3);
  const random = new Random(2);
  const start = oneClassStart(problem);
  const point = layout.toPoint([start, start, start]).map((value) => random.normal(value, 0.3));
  return { problem, layout, point, classes: layout.toClasses(point), random };
}

const PLAIN = [
  { random: 'none' },
  { random: 'intercept', classResidual: true },
  { random: 'slope' },
  { random: 'slope', classCovariance: 'proportional' },
  { random: 'slope', classCovariance: 'separate', classResidual: true },
];
const JOINT = { survival: ['exit', 'status'], event: ['1'], competing: ['2'] };
const KINDS = [
  { value: ['positive'], kind: 'log' },
  { value: ['positive'], kind: 'spline', serial: 'autoregressive' },
  { random: 'curve', serial: 'brownian', classCovariance: 'proportional', classResidual: true },
  { value: ['score'], kind: 'bounded', random: 'curve', classResidual: true },
  { value: ['score'], kind: 'bounded-spline' },
  { value: ['limited'], kind: 'bounded-log', random: 'none' },
  { value: ['limited'], kind: 'bounded-spline' },
  { value: ['yes'], kind: 'yes-no', classCovariance: 'separate' },
  { value: ['yes'], kind: 'yes-no', random: 'none', membershipCovariates: ['age'] },
  { value: ['grade'], kind: 'ordered', random: 'intercept' },
  { value: ['grade'], kind: 'ordered', random: 'curve', covariates: ['age'] },
  { value: ['count'], kind: 'poisson', exposure: 'days' },
  { value: ['count'], kind: 'negative-binomial', classResidual: true },
  { value: ['count'], kind: 'zero-inflated-poisson', random: 'intercept' },
  { value: ['count'], kind: 'zero-inflated-negative-binomial' },
];
const COMBINED = [
  { value: ['gappy', 'yes', 'count'], kinds: ['yes=yes-no', 'count=poisson'], ...JOINT },
  { ...JOINT, hazard: 'weibull', entry: 'entry', eventCovariates: ['age'] },
  { ...JOINT, hazard: 'piecewise', entry: 'entry', membershipCovariates: ['age'] },
];

describe('the likelihood', () => {
  it.each([...PLAIN, ...KINDS, ...COMBINED])(
    'has the gradient that differences give: %j',
    (extra) => {
      const { problem, point } = setUp(extra);
      for (const accuracy of extra.random === 'intercept' ? ['coarse', 'fine'] : ['coarse']) {
        const { evaluate } = new Likelihood(problem, 3, { accuracy });
        const gradient = point.slice();
        // A coarse pass finds each subject's mode roughly, and the next one refines it.
        evaluate(point, gradient);
        const valueAt = (at, step) => evaluate(point.with(at, point[at] + step), gradient);
        const differences = point.map((_, at) => (valueAt(at, 1e-6) - valueAt(at, -1e-6)) / 2e-6);
        evaluate(point, gradient);
        expectClose(gradient, differences, 1e-5);
      }
    },
  );

  it.each(PLAIN)('is the weighted sum of the general mixed model’s densities: %j', (extra) => {
    const { problem, classes } = setUp(extra);
    const { structure, series } = problem;
    const { statistics } = summariesOf(problem);
    const odds = classes.map((row) => Math.exp(row[positions(structure).logits]));
    const logs = classes.map((row) => {
      const [variance, factor] = [
        residualVariance(structure, row),
        covarianceFactor(structure, row),
      ];
      const { randomCount } = statistics;
      return subjectLogDensities(statistics, {
        coefficients: row.slice(0, structure.columns),
        residualVariance: variance,
        relativeFactor: matrixOf(randomCount, randomCount, (a, b) =>
          b > a ? 0 : factor[a + b] / Math.sqrt(variance),
        ),
      });
    });
    const densities = indices(SUBJECTS).map((subject) =>
      sum(logs.map((own, group) => (Math.exp(own[subject]) * odds[group]) / sum(odds))),
    );
    const expected =
      sum(densities.map(Math.log)) - rows.length * Math.log(standardDeviation(series[0].values));
    for (const pass of [new Likelihood(problem, 3), new VisitPass(problem, 3, 'fine')])
      expectClose(sum(pass.posterior(classes).logDensities), expected, 1e-10);
  });

  it.each([...PLAIN, ...KINDS])(
    'never takes rounding error at huge parameters for a good fit: %j',
    (extra) => {
      const { problem, point, random } = setUp(extra);
      const { evaluate } = new Likelihood(problem, 3, { accuracy: 'coarse' });
      const [draws, reach] = PLAIN.includes(extra) ? [200, 20] : [20, 2.5];
      const far = indices(draws).map((at) =>
        point.map(() => random.normal(0, 10 ** (1 + (reach * at) / draws))),
      );
      const values = far.map((one) => evaluate(one, point.slice()));
      expect(values.filter((value) => !(value <= 0))).toEqual([]);
    },
  );
});

describe('simulation', () => {
  it.each(KINDS)('has the means that the curves show: %j', (extra) => {
    const { problem, classes, random } = setUp(extra);
    const { structure, series } = problem;
    const [{ rows: design, times, logExposures }] = series;
    const expected = expectationOf(structure, classes[0], 0);
    const means = times.map((time, visit) => {
      const [centre, variance] = latentMoments(
        structure,
        classes[0],
        0,
        rowOf(design, visit),
        time,
      );
      return expected(centre + (logExposures?.[visit] ?? 0), variance);
    });
    const ratios = indices(200).map(() => {
      const [values] = drawValues(problem, [classes[0]], random);
      return mean(
        values.map((value, visit) => (value - means[visit]) / (1 + Math.abs(means[visit]))),
      );
    });
    expect(Math.abs(mean(ratios))).toBeLessThan((4 * standardDeviation(ratios)) / Math.sqrt(200));
  });
});
