import { searchDesign } from '@core/families/trajectories/covariate-classes';
import { fitMethod } from '@core/analysis/run';
import { numberColumn, tableOf } from '@core/data/table';
import { readVisits, visitOptions } from '@core/data/visits';
import { resolveOptions } from '@core/data/resolve-options';
import ljcr from '@core/methods/trajectories/ljcr';
import { profileLogDensities } from '@core/methods/trajectories/ljcr/profile-model';
import { buildProfiles } from '@core/methods/trajectories/ljcr/profiles';
import { ridgeCoefficients } from '@core/methods/trajectories/ljcr/ridge';
import penalized from '@core/methods/trajectories/penalized-mixed-mixture';
import { improveCoefficients } from '@core/methods/trajectories/penalized-mixed-mixture/fixed-effects';
import { graphicalLasso } from '@core/models/graphical-lasso';
import { Covariance } from '@core/models/wide-mixed/covariance';
import { membersBy } from '@core/models/wide-mixed/design';
import { cholesky, choleskyInverse, logDeterminant } from '@core/numeric/cholesky';
import { fromRows, matrixOf, zeros } from '@core/numeric/matrix';
import { sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import reference from './covariate-classes.json';

const columns = Object.entries(reference.data).map(([name, values]) => numberColumn(name, values));
const data = { shape: 'table', table: tableOf('cohort.csv', columns), clinical: null };
const layout = { subject: 'id', time: 'time', value: ['y'], repeatedVisits: 'keep' };
const covariates = ['dose', 'weight', 'noise'];
const unpenalised = { ...layout, covariates, k: [1, 1], lambda: 0 };

function expectSlopes({ recipe }, { coefficients }, expected) {
  const scales = [recipe.basis, ...recipe.covariates].map(
    ({ scale }) => recipe.response.scale / scale,
  );
  expectClose(
    scales.map((scale, at) => scale * coefficients[at + 1]),
    expected.coefficients.slice(1),
    1e-3,
  );
}

describe('one class without a penalty, against lme4', () => {
  it.each([
    ['slope', []],
    ['randomDose', ['dose']],
  ])('penalized-mixed-mixture: %s', async (name, randomCovariates) => {
    const { fit } = await fitMethod(penalized, data, {
      ...unpenalised,
      randomLambda: 0,
      randomCovariates,
    });
    expect(Math.abs(fit.logLikelihood - reference[name].logLikelihood)).toBeLessThan(1e-4);
    expectSlopes(fit.model, fit.model.classes[0], reference[name]);
  });

  it('ljcr, apart from its model of the covariates', async () => {
    const { fit, input } = await fitMethod(ljcr, data, { ...unpenalised, holdOut: false });
    const { profileRecipe, classes } = fit.model;
    const standardised = profileLogDensities(
      buildProfiles(input.visits, profileRecipe),
      classes[0].profile,
    );
    const ofCovariates =
      sum(standardised) -
      standardised.length * sum(profileRecipe.amounts.map(({ scale }) => Math.log(scale)));
    expect(Math.abs(fit.logLikelihood - ofCovariates - reference.slope.logLikelihood)).toBeLessThan(
      1e-4,
    );
    expectSlopes(fit.model, classes[0], reference.slope);
  });

  it('ljcr’s refit, after a strong penalty', async () => {
    const { fit } = await fitMethod(ljcr, data, {
      ...unpenalised,
      lambda: 100,
      refit: true,
      holdOut: false,
    });
    expectSlopes(fit.model, fit.model.classes[0].refitted, reference.slope);
  });
});

describe('without random effects', () => {
  const { design } = searchDesign(
    readVisits(data, resolveOptions(visitOptions, layout), { covariates }),
    1,
  );
  const members = membersBy(new Float64Array(design.offsets.length - 1).fill(1));
  const covarianceWith = (residual) =>
    new Covariance(design, { effects: [], factor: zeros(0, 0), residual }, members.subjects);

  it('the ridge step is ridge regression', () => {
    const ridge = { lambda: 30, free: 2, settledGain: 0 };
    expectClose(
      ridgeCoefficients(covarianceWith(0.3), members, new Float64Array(5), ridge),
      reference.ridge,
      1e-8,
    );
  });

  it('the lasso step equals glmnet', () => {
    const scales = new Float64Array(5).fill(1);
    const penalty = { kind: 'lasso', lambda: 0.1 * design.terms.rows, scales, pilots: scales };
    const step = (start) => improveCoefficients(covarianceWith(1), start, members, penalty);
    expectClose(step(step(new Float64Array(5))), reference.lasso, 1e-6);
  });
});

describe('the graphical lasso', () => {
  const covariance = fromRows(reference.covariance);
  const size = covariance.rows;
  const dense = ({ diagonal, links }) => {
    const matrix = matrixOf(size, size, (row, column) => (row === column ? diagonal[row] : 0));
    for (const { first, second, value } of links)
      matrix.values[first * size + second] = matrix.values[second * size + first] = value;
    return matrix;
  };

  it('equals glasso', () => {
    expectClose(dense(graphicalLasso(covariance, 0.2)).values, reference.precision.flat(), 1e-4);
  });

  it.each([0, 0.02, 0.2, 5])('is positive definite and optimal at a penalty of %s', (penalty) => {
    const precision = graphicalLasso(covariance, penalty);
    const matrix = dense(precision);
    const factor = cholesky(matrix);
    expectClose(precision.logDeterminant, logDeterminant(factor), 1e-10);
    choleskyInverse(factor).values.forEach((implied, at) => {
      const slope = implied - covariance.values[at];
      const level = at % (size + 1) === 0 ? 0 : penalty;
      const cell = matrix.values[at];
      expect(
        cell === 0 ? Math.abs(slope) - level : Math.abs(slope - level * Math.sign(cell)),
      ).toBeLessThan(1e-4);
    });
  });
});
