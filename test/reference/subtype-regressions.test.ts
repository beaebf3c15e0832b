import { fitMethod } from '@core/analysis/run';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import ogclust from '@core/methods/subtyping/ogclust';
import { continuousErrors } from '@core/models/class-regression/continuous';
import { ClassRegression } from '@core/models/class-regression/regression';
import { Descent } from '@core/models/multinomial/descent';
import { fitMultinomial } from '@core/models/multinomial/fit';
import {
  classIndicators,
  classProbabilities,
  elasticNet,
  emptyModel,
  knownClasses,
} from '@core/models/multinomial/model';
import { LogLogisticErrors } from '@core/models/survival/log-logistic';
import { fromRows, rowOf, selectColumns, selectRows, zeros } from '@core/numeric/matrix';
import { withWorkspace } from '@core/numeric/workspace';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import expected from './subtype-regressions.json';

const design = fromRows(expected.design);
const covariates = selectRows(design, [0, 1]);
const weights = Float64Array.from(expected.weights);

describe('penalised multinomial regression', () => {
  it.each(expected.multinomial)('equals glmnet: grouped $grouped, mixing $mixing', (glmnet) => {
    const fit = withWorkspace((space) => {
      const descent = new Descent(space, space.copy(design), 3, weights);
      const penalty = elasticNet(glmnet.lambda, glmnet.mixing, glmnet.grouped);
      const problem = { descent, penalty, observations: knownClasses(expected.labels, 3) };
      return fitMultinomial(problem, emptyModel(3), { maxIterations: 1000, tolerance: 1e-13 });
    });
    const coefficients = zeros(design.rows, 3);
    fit.features.forEach((feature, at) =>
      rowOf(coefficients, feature).set(rowOf(fit.coefficients, at)),
    );
    expectClose(coefficients.values, glmnet.coefficients.flat(), 1e-5);
    expect(Array.from(coefficients.values, Boolean)).toEqual(
      glmnet.coefficients.flat().map(Boolean),
    );
    const firstSamples = selectColumns(selectRows(design, fit.features), [0, 1, 2, 3]);
    expectClose(classProbabilities(fit, firstSamples).values, glmnet.probabilities.flat(), 1e-5);
  });
});

describe('regression on classes', () => {
  const regress = (errors, classes, memberships) =>
    withWorkspace((space) =>
      new ClassRegression(space, errors, covariates, classes).fit(memberships),
    );
  const memberships = classIndicators(expected.labels, 3).map(
    (member, cell) => member * weights[cell % weights.length],
  );
  const y = Float64Array.from(expected.y);

  it('equals weighted least squares, as does the Huber loss with a far cut-off', () => {
    for (const errors of [continuousErrors(y, 'squared'), continuousErrors(y, 'huber', 50)]) {
      expectClose(regress(errors, 3, memberships).parameters.slice(0, 5), expected.linear, 1e-6);
    }
  });

  it.each(['huber', 'adaptive-huber', 'median-truncated'])(
    'resists a wild value with the %s loss',
    (loss) => {
      const shift = (name) => {
        const [clean, wild] = [y, y.with(0, 80)].map((values) =>
          regress(continuousErrors(values, name), 3, memberships),
        );
        return Math.abs(wild.parameters[expected.labels[0]] - clean.parameters[expected.labels[0]]);
      };
      expect(shift(loss)).toBeLessThan(shift('squared') / 4);
    },
  );

  it("equals survreg's weighted log-logistic model", () => {
    const errors = new LogLogisticErrors(
      Float64Array.from(expected.time),
      Uint8Array.from(expected.event),
    );
    const fit = regress(errors, 1, weights);
    expectClose(fit.parameters, expected.logLogistic.parameters, 1e-6);
    expectClose(fit.logLikelihood, expected.logLogistic.logLikelihood, 1e-8);
  });
});

it('ogClust with one subtype equals lm', async () => {
  const sampleIds = expected.y.map((_, at) => `S${at}`);
  const data = {
    shape: 'matrix',
    matrix: { name: 'genes', featureIds: ['G'], sampleIds, values: selectRows(design, [5]) },
    clinical: tableOf('clinical', [
      textColumn('id', sampleIds),
      numberColumn('y', expected.y),
      ...['a', 'b'].map((name, at) => numberColumn(name, expected.design[at])),
    ]),
  };
  const { fit, options } = await fitMethod(ogclust, data, {
    outcome: 'y',
    covariates: ['a', 'b'],
    k: [1, 1],
  });
  expectClose(
    fit.model.outcome.covariates.map(({ effect }) => effect),
    expected.plain.coefficients.slice(1),
    1e-6,
  );
  expectClose(
    [fit.logLikelihood, fit.bic],
    [expected.plain.logLikelihood, expected.plain.bic],
    1e-8,
  );
  expectClose(
    ogclust.predict(fit.model, data, options).groups.extra.predicted,
    expected.plain.fitted,
    1e-6,
  );
});
