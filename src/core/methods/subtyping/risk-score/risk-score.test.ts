import { groupSizes } from '@core/analysis/results';
import { fitMethod } from '@core/analysis/run';
import { numberColumn, numbersOf, textColumn } from '@core/data/table';
import { validatePrediction } from '@core/evidence';
import { offeredSize } from '@core/evidence/held-out/short-signature';
import { observedRisk } from '@core/evidence/validation/calibration';
import { rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { sum } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { blockOf, checksOf, recordsOf, runOf } from '../../../../../test/support/runs';
import riskScore from '.';
import { simulateSurvival } from './simulate';

const cohort = (seed, samples = 150) => simulateSurvival(new Random(seed), 30, samples);

describe('a risk score of five true genes', async () => {
  const { data, options, truth } = cohort(1);
  const run = await runOf(riskScore, data, options);
  const checks = await checksOf(run);

  it('predicts, and is never called distinct kinds or subtypes', () => {
    expect(checks.assessment.answers.predictive.reply).toBe('yes');
    expect(checks.assessment.answers.separate.reply).toBe('no');
    expect(JSON.stringify([checks.reasons, checks.advice])).not.toMatch(/subtype/i);
    expect(Math.min(...groupSizes(run.fit.groups))).toBeGreaterThan(35);
  });

  it('can be worked out by hand from its tables', () => {
    const sections = riskScore.sections(run);
    const valueOf = (gene) => rowOf(data.matrix.values, data.matrix.featureIds.indexOf(gene))[0];
    const genes = recordsOf(blockOf(sections, 'signature-genes'));
    const score = sum(genes.map(({ Gene, Weight, Centre }) => Weight * (valueOf(Gene) - Centre)));
    const { labels, extra } = riskScore.predict(run.fit.model, data, run.options).groups;
    expect(score).toBeCloseTo(extra.score[0], 10);
    const [, from, upTo] = blockOf(sections, 'score-cuts').rows[labels[0] - 1];
    expect(score > (from ?? -Infinity) && score < (upTo ?? Infinity)).toBe(true);
    const [[, weight, centre], ...constants] = blockOf(sections, 'score-prediction').rows;
    const total = score + weight * (numbersOf(data.clinical, 'age')[0] - centre);
    const [, constant] = constants.find(([name]) => name === 'Constant at 36 months');
    expect(1 - constant ** Math.exp(total)).toBeCloseTo(extra.riskBy36[0], 10);
  });

  it('offers a short signature with the true signs, which --genes reproduces', async () => {
    const genes = checks.summary.shortSignatureGenes;
    const offered = recordsOf(blockOf(checks.sections, 'short-signature'));
    const signs = new Map(offered.map(({ Gene, Weight }) => [Gene, Math.sign(Weight)]));
    expect(genes).toBeLessThanOrEqual(8);
    expect(truth.features.map((id) => signs.get(id))).toEqual([1, -1, 1, -1, 1]);
    const { model } = (await fitMethod(riskScore, data, { ...options, genes })).fit;
    expect(model.genes.map(({ id }) => id)).toEqual(offered.map(({ Gene }) => Gene));
    model.genes.forEach(({ deviation }, at) =>
      expect(model.weights[at] / deviation).toBeCloseTo(offered[at].Weight, 3),
    );
  });

  it('is calibrated, and beats the clinical model, in a new cohort', () => {
    const fresh = cohort(2, 500).data;
    const { model } = run.fit;
    const risksBy = (time) => riskScore.forecast.risksBy(time, model, fresh, run.options);
    const prediction = riskScore.predict(model, fresh, run.options);
    const sections = validatePrediction(prediction, fresh, run.options, String, undefined, {
      risksBy,
    });
    const rows = recordsOf(blockOf(sections, 'validation-accuracy'));
    const at36 = (name) => rows.find((row) => row.By === '36 months' && row.Measure === name);
    expect(Math.abs(at36('Calibration slope').Value - 1)).toBeLessThan(0.4);
    expect(Math.abs(at36('Observed ÷ predicted events').Value - 1)).toBeLessThan(0.15);
    expect(at36('Gain in AUC over the clinical model')['Lower 95%']).toBeGreaterThan(0.1);
  });

  it('keeps its validation when the new cohort lacks a covariate', () => {
    const fresh = cohort(2).data;
    fresh.clinical.columns = fresh.clinical.columns.filter(({ name }) => name !== 'age');
    const { model } = run.fit;
    const risksBy = (time) => riskScore.forecast.risksBy(time, model, fresh, run.options);
    const prediction = riskScore.predict(model, fresh, run.options);
    const sections = validatePrediction(prediction, fresh, run.options, String, undefined, {
      risksBy,
    });
    const { rows, footnotes } = blockOf(sections, 'validation-accuracy');
    expect(footnotes[0]).toContain('no comparison with age');
    expect(rows.flat()).not.toContain(null);
  });

  it('has its events counted among the twenty REMARK items', () => {
    const { rows } = blockOf(checks.sections, 'remark-items');
    expect(rows).toHaveLength(20);
    expect(rows[11][2]).toContain(
      `150 samples, with ${sum(numbersOf(data.clinical, 'status'))} events`,
    );
  });
});

it('a category without events gets a warning, and the rest of the result', async () => {
  const { data, options } = cohort(1);
  const status = numbersOf(data.clinical, 'status');
  const sites = Array.from(status, (event, at) => (!event && at % 2 ? 'remote' : 'central'));
  const twice = numbersOf(data.clinical, 'age').map((age) => 2 * age);
  data.clinical.columns.push(textColumn('site', sites), numberColumn('twice', twice));
  const covariates = ['age', 'twice', 'site'];
  const { fit, input } = await fitMethod(riskScore, data, { ...options, covariates });
  expect(fit.warnings.join()).toMatch(/The effect of site.* too large to be estimated/);
  expect(input.warnings.join()).toContain('repeated others: twice');
  expect(fit.k).toBe(3);
});

it('a group without events has the binomial upper limit for those followed so long', () => {
  const followUp = { times: [1, 5, 5, 6, 7], events: [0, 0, 0, 1, 0] };
  const { value, interval } = observedRisk({ followUp, time: 3, label: '' }, [0, 1, 2, 3, 4]);
  // binom.test(0, 4)
  expect([value, ...interval]).toEqual([0, 0, expect.closeTo(0.6023646, 6)]);
});

it('the smallest signature within one standard error is offered, unless no genes do as well', () => {
  const at = (size, value) => ({ size, value, influence: Float64Array.of(0.03, 0.04) });
  const curve = { lassos: [at(1, 0.6), at(2, 0.66), at(3, 0.7)], whole: at(900, 0.69) };
  expect(offeredSize({ ...curve, covariates: at(0, 0.5) }).size).toBe(2);
  expect(offeredSize({ ...curve, covariates: at(0, 0.66) })).toBeUndefined();
  expect(offeredSize({ ...curve, whole: at(900, 0.8), covariates: at(0, 0.5) })).toBeUndefined();
});
