import { fitMethod } from '@core/analysis/run';
import { numberColumn } from '@core/data/table';
import riskScore from '@core/methods/subtyping/risk-score';
import { fromRows } from '@core/numeric/matrix';
import { expect, it } from 'vitest';
import reference from './risk-score.json';

const featureIds = reference.genes.map((_, at) => `G${at}`);
const sampleIds = reference.genes[0].map((_, at) => `S${at}`);
const data = {
  shape: 'matrix',
  matrix: { name: 'genes', featureIds, sampleIds, values: fromRows(reference.genes) },
  clinical: {
    name: 'patients',
    columns: Object.entries(reference.clinical).map(([name, values]) => numberColumn(name, values)),
    lines: sampleIds.map((_, at) => at + 2),
  },
};

const OUTCOMES = {
  gaussian: { outcome: 'y' },
  binomial: { outcome: 'responded' },
  cox: { survival: ['months', 'status'], event: ['1'] },
};

it.each(reference.fits)('$family with mixing $mixing equals glmnet', async (expected) => {
  const { family, mixing, lambda, adjusted, coefficients } = expected;
  const given = {
    ...OUTCOMES[family],
    mixing,
    lambda,
    covariates: adjusted ? ['age', 'male'] : [],
  };
  const { fit, options } = await fitMethod(riskScore, data, given);
  const { genes, weights, covariates } = fit.model;
  const perUnit = new Map(genes.map(({ id, deviation }, at) => [id, weights[at] / deviation]));
  const ours = [
    ...featureIds.map((id) => perUnit.get(id) ?? 0),
    ...covariates.map(({ effect }) => effect),
  ];
  expect(fit.converged).toBe(true);
  expect(ours.map(Boolean)).toEqual(coefficients.map(Boolean));
  const largest = Math.max(...coefficients.map(Math.abs));
  ours.forEach((value, at) => expect((value - coefficients[at]) / largest).toBeCloseTo(0, 3));
  const { extra } = riskScore.predict(fit.model, data, options).groups;
  const predicted = family === 'cox' ? extra.riskBy24 : extra.predicted;
  expected.predicted.forEach((value, at) => expect(predicted[at] / value).toBeCloseTo(1, 3));
});
