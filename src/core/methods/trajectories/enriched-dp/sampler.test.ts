import { resolveOptions } from '@core/data/resolve-options';
import { visitsOf } from '@core/data/visits';
import { cholesky, choleskySolve, logDeterminant } from '@core/numeric/cholesky';
import { matrixOf, zeros } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { dot, indices, mean, sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { curveTerms } from './basis';
import { unmeasuredCourses } from './cohort';
import { coursesOf, designOf, problemOf } from './design';
import { targetRow } from './forecast';
import { readInput } from './input';
import { options as specs, type Options } from './options';
import { drawProfile, priorLogDensities } from './profiles';
import { reassignSubjects } from './reassign';
import {
  CoefficientPosterior,
  informationOf,
  logLikelihoodsOf,
  priorRegression,
  residualsOf,
} from './regression';
import { QUICK_SCENARIO, simulateScenario } from './simulate';
import { startingState, sweep, updateParameters } from './sweep';

function prepared(changes = {}) {
  const scenario = {
    ...QUICK_SCENARIO,
    subjects: 12,
    covariates: 4,
    visits: [1, 4] as [number, number],
  };
  const simulation = simulateScenario(scenario, new Random(3));
  const options = resolveOptions(specs, { ...simulation.options, knots: 5, ...changes }) as Options;
  const { visits } = readInput(simulation.data, options);
  const design = designOf(visits, options);
  return { visits, design, problem: problemOf(design, coursesOf(visits)) };
}

/** Without the N ln 2π term. */
function normalLogDensity(values: number[], covariance: (a: number, b: number) => number): number {
  const factor = cholesky(matrixOf(values.length, values.length, covariance));
  if (!factor) throw new Error('The covariance is singular.');
  return -0.5 * (logDeterminant(factor) + dot(values, choleskySolve(factor, values)));
}

describe('a cluster’s likelihood', () => {
  const { visits, design, problem } = prepared();
  const regression = priorRegression(problem, new Random(1));
  const subjects = indices(visits.ids.length);
  const owners = subjects.flatMap((subject) => visitsOf(visits, subject).map(() => subject));
  const rows = owners.map((subject, at) => targetRow(design, problem, subject, visits.times[at]));
  const { centre, scale } = design.response;
  const values = Array.from(visits.values.values, (value) => (value - centre) / scale);
  const covariance = (a: number, b: number) =>
    0.3 * +(owners[a] === owners[b]) + regression.noise * +(a === b);

  it('equals the dense normal density', () => {
    const residuals = residualsOf(problem, regression.coefficients);
    const ours = sum(logLikelihoodsOf(problem, residuals, regression.noise, 0.3));
    const errors = values.map((value, at) => value - dot(rows[at], regression.coefficients));
    const constant = (values.length * Math.log(2 * Math.PI)) / 2;
    expect(ours).toBeCloseTo(normalLogDensity(errors, covariance) - constant, 7);
  });

  it('integrates over the coefficients exactly', () => {
    const prior = (at: number) =>
      at < 2 ? 4 : regression[at < problem.terms ? 'spline' : 'effect'];
    const marginal = (a: number, b: number) =>
      covariance(a, b) + sum(rows[a].map((cell, at) => cell * prior(at) * rows[b][at]));
    const parts = [subjects.slice(0, 5), subjects.slice(5)].map((members) =>
      informationOf(problem, members, regression.noise, 0.3),
    );
    const { logEvidence } = new CoefficientPosterior(problem, regression, parts);
    expect(logEvidence).toBeCloseTo(normalLogDensity(values, marginal), 7);
  });

  it('gives covariates the density that the prior’s profiles average to', () => {
    const random = new Random(2);
    const densities = indices(8000).map(() =>
      Math.exp(dot(drawProfile(problem, [], random), problem.powers.values)),
    );
    expect(mean(densities) / Math.exp(priorLogDensities(problem)[0])).toBeCloseTo(1, 1);
  });

  it('has B-splines that sum to one', () => {
    const { basis } = prepared({ curve: 'b-spline' }).design;
    for (const time of visits.times)
      expect(sum(curveTerms(basis, time).slice(2))).toBeCloseTo(1, 12);
  });
});

describe('the sampler without data', () => {
  const subjects = 8;
  const { design } = prepared({ curve: 'linear', covariates: [] });
  const problem = problemOf(design, unmeasuredCourses({ ids: [], baseline: zeros(subjects, 0) }));

  it.each(['enriched', 'ordinary'] as const)(
    'has the prior’s number of clusters: %s',
    (mixture) => {
      const state = startingState(problem, mixture, 1, new Random(1));
      state.concentrations.outer = 1.5;
      const counts = indices(2000).map(() => {
        reassignSubjects(state);
        updateParameters(state);
        return state.clusters.length;
      });
      const expected = sum(indices(subjects).map((earlier) => 1.5 / (1.5 + earlier)));
      expect(Math.abs(mean(counts) / expected - 1)).toBeLessThan(0.05);
    },
  );

  it('returns both concentrations to their prior mean', () => {
    const state = startingState(problem, 'enriched', 1, new Random(1));
    const draws = indices(3000).map(() => {
      sweep(state);
      return { ...state.concentrations };
    });
    expect(Math.abs(mean(draws.map(({ outer }) => outer)) - 1)).toBeLessThan(0.15);
    expect(Math.abs(mean(draws.map(({ inner }) => inner)) - 1)).toBeLessThan(0.3);
  });
});
