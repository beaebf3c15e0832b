import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import { resolveOptions } from '@core/data/resolve-options';
import { numberColumn } from '@core/data/table';
import { cholesky, choleskySolve, logDeterminant } from '@core/numeric/cholesky';
import { columnOf, matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { correlation, dot, indices, mean, standardDeviation, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { asTable, COLUMNS, yesNoCohort } from '../../../../../test/support/class-relations';
import { mixedCohort } from '../../../../../test/support/mixed-cohorts';
import method from '.';
import { correlationAt, SubjectView } from './course';
import { logDensity } from './forecast';
import { Classifier } from './membership';
import { LAGS, problemOf } from './problem';
import { simulateStudy, STUDY_A } from './simulate';

const cohort = (value, classes = 2, shared = 0) =>
  mixedCohort({ subjects: 80, classes, value, shared }, new Random(1));
const fitOf = ({ data, options }, settings) =>
  fitMethod(method, data, { ...options, starts: 4, ...settings });
const inputOf = ({ data, options }) => method.read(data, resolveOptions(method.options, options));
const problemFor = (simulation) =>
  problemOf(inputOf(simulation).visits, inputOf(simulation).design);
const courseOf = (coefficients, spread) => ({
  coefficients: Float64Array.from(coefficients),
  noise: 0.5,
  rho: 0,
  level: 0,
  cross: 0,
  trend: 0,
  ...spread,
});

describe('robust latent classes', () => {
  it('equals least squares with one class and independent visits', async () => {
    const { fit, input } = await fitOf(cohort(['score']), {
      k: [1, 1],
      degree: 1,
      correlation: 'independent',
    });
    const [x, y] = [input.visits.times, input.visits.values.values];
    const slope = (correlation(x, y) * standardDeviation(y)) / standardDeviation(x);
    const [intercept, fitted] = fit.details.courses[0][0].coefficients;
    expect(fitted.value).toBeCloseTo(slope, 8);
    expect(intercept.value).toBeCloseTo(mean(y) - slope * mean(x), 8);
  });

  it.each([{ rho: 0.6 }, { rho: -0.4 }, { level: 0.7, cross: -0.2, trend: 0.3 }])(
    'solves as a dense covariance does, with %o',
    (spread) => {
      const [series] = problemFor(cohort(['score'])).series;
      const course = courseOf([0.1, -0.2], spread);
      const view = new SubjectView(series, course);
      view.load(3);
      const times = series.times.subarray(view.from);
      const covariance = matrixOf(view.count, view.count, (row, column) => {
        const lags = series.lags.subarray(
          view.from + Math.min(row, column) + 1,
          view.from + Math.max(row, column) + 1,
        );
        const fading = [...lags].reduce(
          (product, lag) => product * correlationAt(course.rho, LAGS[lag]),
          1,
        );
        return (
          course.noise * fading +
          course.level +
          course.cross * (times[row] + times[column]) +
          course.trend * times[row] * times[column]
        );
      });
      const factor = cholesky(covariance);
      choleskySolve(factor, view.residuals.subarray(0, view.count)).forEach((value, at) =>
        expect(view.weighted[at]).toBeCloseTo(value, 10),
      );
      expect(view.logDeterminant()).toBeCloseTo(logDeterminant(factor), 10);
    },
  );

  it('has a working distribution for yes/no items that sums to 1', () => {
    const [series] = problemFor(cohort(['symptom'])).series;
    const view = new SubjectView(series, courseOf([0.3, 1], { level: 0.5 }));
    const visits = series.offsets[1];
    const chances = indices(2 ** visits).map((pattern) => {
      series.values.set(indices(visits).map((visit) => (pattern >> visit) & 1));
      view.load(0);
      return Math.exp(logDensity(view));
    });
    expect(sum(chances)).toBeCloseTo(1, 10);
  });

  it('has a linear deviance that is the normal log ratio for equal covariances, and changes sign with the classes', () => {
    const problem = problemFor(cohort(['score']));
    const ratios = (rule, courses) => {
      const scores = new Classifier(problem, 2, rule).setCourses([courses]).logRatios();
      return indices(scores.rows).map((subject) => dot(rowOf(scores, subject), [-1, 1]));
    };
    const equal = [courseOf([0.5, 0], { rho: 0.3 }), courseOf([-0.5, 0.4], { rho: 0.3 })];
    const exact = ratios('likelihood', equal);
    ratios('linear-deviance', equal).forEach((value, at) =>
      expect(value).toBeCloseTo(exact[at], 10),
    );
    const unequal = [equal[0], { ...equal[1], noise: 2 }];
    const swapped = ratios('linear-deviance', unequal.toReversed());
    ratios('linear-deviance', unequal).forEach((value, at) =>
      expect(value).toBeCloseTo(-swapped[at], 10),
    );
  });

  it('places a subject on a class’s curve in that class, however far the first class is', () => {
    const problem = problemFor(cohort(['score']));
    problem.series[0].values.fill(10);
    const courses = [
      courseOf([0], { noise: 1 }),
      courseOf([10], { noise: 1 }),
      courseOf([15], { noise: 4 }),
    ];
    const probabilities = new Classifier(problem, 3, 'linear-deviance')
      .setCourses([courses])
      .probabilities(matrixOf(3, 1, () => 0));
    expect(Math.min(...columnOf(probabilities, 1))).toBeGreaterThan(0.99);
  });

  it('infers each type, and finds the classes and their number from irregular visits', async () => {
    const simulation = cohort(['score', 'events', 'symptom'], 3);
    const { fit, input } = await fitOf(simulation, {
      k: [2, 4],
      degree: 1,
      iterations: 40,
      errors: 'none',
    });
    expect(input.warnings.join()).toContain(
      '"score" as continuous, "events" as a count and "symptom" as yes/no',
    );
    expect(fit.k).toBe(3);
    expect(adjustedRandIndex(fit.groups.labels, simulation.truth.groups.labels)).toBeGreaterThan(
      0.9,
    );
  });

  it('does not slice one continuum that shows in two measures, and keeps it in its null data', async () => {
    const { fit, input, options } = await fitOf(cohort(['score', 'marker'], 1, 0.9), { k: [1, 2] });
    expect(fit.k).toBe(1);
    const model = await method.checks.fitNull(input, options, new Context(new Random(1)));
    const { values } = method.checks.drawNull(input, model, new Random(2)).visits;
    expect(correlation(columnOf(values, 0), columnOf(values, 1))).toBeGreaterThan(0.3);
  });

  it('gives like standard errors by sandwich and bootstrap, in the units of the data', async () => {
    const simulation = simulateStudy(STUDY_A.slice(0, 1), [70, 50], new Random(1));
    const errorsBy = async (errors) => {
      const { details } = (
        await fitOf(simulation, {
          k: [2, 2],
          criterion: 'ceq-bic',

          errors,
          resamples: 60,
        })
      ).fit;
      const courses = details.courses[0].flatMap((course) => [
        ...course.coefficients,
        course.dispersion,
        course.correlation,
      ]);
      return [...courses, ...details.odds].map(({ error }) => error);
    };
    const resampled = await errorsBy('bootstrap');
    (await errorsBy('sandwich')).forEach((error, at) =>
      expect(Math.abs(Math.log(error / resampled[at]))).toBeLessThan(0.35),
    );
  });

  it('refuses values that the fitted type cannot take', async () => {
    const simulation = cohort(['symptom']);
    const { fit, options } = await fitOf(simulation, { k: [1, 1] });
    const { columns } = simulation.data.table;
    columns[2] = numberColumn(
      'symptom',
      columns[2].numbers.map((value) => value + 1),
    );
    expect(() => method.predict(fit.model, simulation.data, options)).toThrow(
      'must be 0 or 1, but it holds 2',
    );
    await expect(fitOf(cohort(['score']), { counts: ['score'] })).rejects.toThrow('a whole number');
  });
});

describe('one yes/no measurement', () => {
  const countIn = async (data) =>
    (await fitOf({ data, options: COLUMNS }, { errors: 'none', k: [1, 4] })).fit.k;

  it('has four classes when they are never, falling, rising and always', async () => {
    // How many of 600 subjects gave each run of six answers, read as a binary number from its end.
    const counts =
      '255 23 16 25 13 7 4 20 17 2 0 8 1 3 2 8 16 4 2 5 2 2 2 2 5 0 1 2 1 2 3 5 15 1 5 2 5 1 1 1 6 1 1 0 2 1 1 5 8 1 0 1 7 0 4 3 11 3 2 4 4 4 13 29'.split(
        ' ',
      );
    const runs = counts.flatMap((count, run) => indices(+count).map(() => run));
    const visits = indices(6 * runs.length);
    const [id, t] = [visits.map((at) => Math.floor(at / 6)), visits.map((at) => at % 6)];
    const y = visits.map((at) => (runs[id[at]] >> t[at]) & 1);
    expect(await countIn(asTable({ id, t, y }))).toBe(4);
  });

  it('has one when subjects differ by degree', async () => {
    const design = { subjects: 200, spread: 2, classes: [[1, -1, 0.3]] };
    expect(await countIn(yesNoCohort(new Random(1), design))).toBe(1);
  });
});
