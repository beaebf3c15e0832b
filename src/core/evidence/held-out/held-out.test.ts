import { defineMethod } from '@core/analysis/method';
import { groupSizes } from '@core/analysis/results';
import { Context } from '@core/analysis/tasks';
import { numberColumn } from '@core/data/table';
import ogclust from '@core/methods/subtyping/ogclust';
import screenedKMeans from '@core/methods/subtyping/screened-kmeans';
import { concordance } from '@core/models/survival/concordance';
import { rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { blockOf, checksOf, recordsOf, runOf } from '../../../../test/support/runs';
import { outcomeDesign } from '../../../../test/support/verdict-designs';
import { interpretResult, survivalByGroup } from '..';
import { splitIntoFolds } from '../folds';
import { asFollowUp, outcomeOptionsOf } from '../outcomes';
import { cautions } from '../verdict/cautions';
import { alignSubtypes } from './alignment';
import { cohortOf } from './check';
import { foldTask } from './fold';
import { forwardSplits } from './forward-test';
import { judgeContinuum, judgePrediction } from './wording';

const SPLIT = { key: 'fold', train: indices(70), test: indices(90).slice(70) };
const PREPARED = { steps: { topVariable: 12, scale: true } };

const design = (name, settings?) => outcomeDesign(name, new Random(1, name), settings);
const foldOf = (run) => foldTask.run(cohortOf(run), SPLIT, new Context(new Random(2)));

describe('a fold', () => {
  it.each([ogclust, screenedKMeans])(
    'of $id says the same of its held-out patients whatever their outcome',
    async (method) => {
      const { data, options } = design('planted');
      const run = await runOf(method, data, { ...options, k: [3, 3] }, PREPARED);
      const altered = structuredClone(data);
      const outcomes = altered.clinical.columns.at(-1).numbers.fill(50, SPLIT.train.length);
      altered.clinical.columns.splice(-1, 1, numberColumn('y', outcomes));
      const [before, after] = [await foldOf(run), await foldOf({ ...run, raw: altered })];
      const said = ({ patients }) => patients.map((patient) => ({ ...patient, logDensity: 0 }));
      expect(new Set(before.patients.map(({ label }) => label)).size).toBe(3);
      expect(said(after)).toEqual(said(before));
      expect(after.patients[0].logDensity).toBeLessThan(before.patients[0].logDensity);
    },
  );

  it('is untouched by a protected column that restates the outcome', async () => {
    const { data, options } = design('planted');
    const { columns } = data.clinical;
    const batches = indices(90).map((at) => at % 3);
    columns.push(numberColumn('copy', columns.at(-1).numbers), numberColumn('run', batches));
    const steps = { removeBatch: 'run', batchMethod: 'combat', protect: ['copy'] };
    const run = await runOf(screenedKMeans, data, { ...options, k: [3, 3] }, { steps });
    const foldWith = (change) => foldOf({ ...run, preparation: { ...steps, ...change } });
    const fold = await foldWith({});
    expect(fold).toEqual(await foldWith({ protect: [] }));
    expect(fold).not.toEqual(await foldWith({ protect: [], batchMethod: 'means' }));
  });

  it('filters and scales on its training patients alone, and hides the outcome', async () => {
    const seen = {};
    const watched = defineMethod({
      ...screenedKMeans,
      id: 'watched-kmeans',
      read: (data, options) => screenedKMeans.read((seen.trained = data), options),
      predict: (model, data, options) =>
        screenedKMeans.predict(model, (seen.asked = data), options),
    });
    const { data, options } = design('planted');
    // The last gene varies in the held-out patients only.
    const last = rowOf(data.matrix.values, 19);
    last.set(last.map((value, sample) => value * (SPLIT.test.includes(sample) ? 100 : 0.01)));
    const run = await runOf(watched, data, options, PREPARED);
    expect(run.data.matrix.featureIds).toContain('G20');
    await foldOf(run);
    expect(seen.trained.matrix.sampleIds).toHaveLength(70);
    expect(seen.trained.matrix.featureIds).not.toContain('G20');
    expect(mean(rowOf(seen.trained.matrix.values, 0))).toBeCloseTo(0, 10);
    expect(seen.asked.clinical.columns.map(({ name }) => name)).toEqual(['sample', 'age']);
  });
});

it('the forward test never trains on a patient whom it has yet to test', () => {
  const splits = forwardSplits(indices(20).map((patient) => patient % 5));
  splits.forEach(({ train }, at) => {
    const later = splits.slice(at).flatMap(({ test }) => test);
    expect(train.filter((patient) => later.includes(patient))).toEqual([]);
  });
  expect(splits.map(({ train }) => train.length)).toEqual([8, 12, 16]);
});

it('subtypes from different folds are matched by their order of outcome', () => {
  const subtypes = (...levels) => levels.map((level) => ({ level, share: 1 / levels.length }));
  expect(alignSubtypes(subtypes(5, -5, 0), subtypes(-1, 0, 1))).toEqual([0, 3, 1, 2]);
  expect(alignSubtypes(subtypes(5, -5), subtypes(-1, 0, 1))).toEqual([0, 3, 1]);
  expect(alignSubtypes(subtypes(0), subtypes(-1, 1))).toEqual([0, 0]);
});

describe.each(['continuous', 'survival', 'binary'])('with a %s outcome', (kind) => {
  const fitted = (name, k, permuted = false) => {
    const { data, options } = design(name, { kind, permuted });
    return runOf(screenedKMeans, data, { ...options, k: [k, k] });
  };

  it('planted subtypes are supported, with their gain over the covariates', async () => {
    const { verdict, sections } = await checksOf(await fitted('planted', 3));
    expect(verdict).toBe('supported');
    const gain = recordsOf(blockOf(sections, 'held-out-performance')).at(-1);
    expect(gain['Lower 95%']).toBeGreaterThan(0);
    const members = recordsOf(blockOf(sections, 'held-out-subtypes')).map((row) => row.Members);
    expect(members.reduce((total, count) => total + count)).toBe(90);
  });

  it('a permuted outcome is not supported, and in-sample figures get no p-value', async () => {
    const run = await fitted('planted', 2, true);
    expect((await checksOf(run)).verdict).not.toBe('supported');
    const inSample = [
      ...interpretResult(run).sections,
      survivalByGroup(run, outcomeOptionsOf(run.options)),
    ];
    expect(JSON.stringify(inSample)).not.toMatch(/"format":"p"|p [<=]/);
  });
});

it('slices of a gradient predict the outcome, and are called that', async () => {
  const { data, options } = design('gradient');
  const checks = await checksOf(await runOf(screenedKMeans, data, { ...options, k: [2, 2] }));
  expect(checks.summary.heldOutP).toBeLessThan(0.01);
  expect(checks.verdict).toBe('weak');
  expect(checks.reasons.join()).toContain('continuous gene score');
});

it('samples that the analyst left out do not stop the checks', async () => {
  const { data, options } = design('planted');
  const steps = { excludeSamples: data.matrix.sampleIds.slice(0, 2) };
  const checks = await checksOf(
    await runOf(screenedKMeans, data, { ...options, k: [3, 3] }, { steps }),
  );
  expect(checks.columns.groupHeldOut).toHaveLength(88);
});

it('ranges of a score are not called distinct for predicting well', () => {
  const heldOut = {
    noun: 'subtype',
    kind: 'survival',
    rival: { value: 0.6 },
    continuum: { beatsScore: true },
  };
  expect(judgeContinuum({ ...heldOut, areRanges: false }).reply).toBe('yes');
  expect(judgeContinuum({ ...heldOut, areRanges: true }).reply).toBe('no');
});

it('a skewed outcome comes with a warning', async () => {
  const { data, options } = design('gradient');
  const { columns } = data.clinical;
  columns.push(numberColumn('y', columns.pop().numbers.map(Math.exp)));
  const { warnings } = await checksOf(await runOf(screenedKMeans, data, { ...options, k: [2, 2] }));
  expect(warnings.join()).toContain('The outcome "y" is skewed');
});

it('saved groups as the outcome come with a warning', async () => {
  const { data, options } = design('planted', { kind: 'binary' });
  const run = await runOf(screenedKMeans, data, { ...options, k: [2, 2] });
  expect(cautions(run)).toEqual([]);
  run.data.clinical.columns.find(({ name }) => name === options.outcome).isSavedGroups = true;
  expect(cautions(run).join()).toContain('earlier analysis');
});

describe('the checks of graded subtypes', async () => {
  const { data, options } = design('gradient', { kind: 'survival' });
  const given = { ...options, covariates: [], k: [2, 2], lambda: 0.1, refit: 'never' };
  const run = await runOf(ogclust, data, { ...given, bootstraps: 0 });
  const checks = await checksOf(run);
  const { groupHeldOut } = checks.columns;

  it('give the labels and the score each its own concordance', () => {
    const { heldOutLabels, heldOut } = checks.summary;
    const foldOf = splitIntoFolds(data.matrix.sampleIds, new Random(1, 'checks').fork('folds'));
    const followUp = asFollowUp(run.input.outcome);
    expect(heldOutLabels).toBeCloseTo(concordance(followUp, groupHeldOut, foldOf).value, 10);
    expect(heldOut).toBeGreaterThan(heldOutLabels + 0.02);
    expect(checks.reasons[0]).toContain(`subtype labels is ${heldOutLabels.toFixed(2)}`);
    expect(checks.reasons[0]).toContain(`continuous score is ${heldOut.toFixed(2)}`);
  });

  it('measure stability on the patients who were left out', () => {
    const { labels } = run.fit.groups;
    const table = recordsOf(blockOf(checks.sections, 'group-stability'));
    expect(table.map((row) => row.Members)).toEqual(groupSizes(run.fit.groups));
    const both = labels.filter((label, at) => label === 1 && groupHeldOut[at] === 1).length;
    const either = labels.filter((label, at) => label === 1 || groupHeldOut[at] === 1).length;
    expect(both).toBeLessThan(either);
    expect(table[0].Stability).toBeCloseTo(both / either, 10);
  });
});

it('subtypes are not credited with what only their score predicts', () => {
  const figure = (value, p) => {
    const gain = { value: value - 0.5, interval: [value - 0.6, value - 0.4] };
    return { value, interval: [value - 0.1, value + 0.1], gain, p };
  };
  const { reply, detail, advice } = judgePrediction({
    ...{ kind: 'survival', hasCovariates: false, hasScore: true, k: 2, counts: [2, 1, 3, 2, 2] },
    noun: 'subtype',
    ...{ labels: figure(0.56, 0.3), score: figure(0.78, 0.001) },
  });
  expect(reply).toBe('no');
  expect(detail).toContain('2 did not find 2 subtypes but none or 3');
  expect(advice).toContain('continuous score does predict');
});

it('ranges of a score that gains are not dismissed', () => {
  const figure = (low) => ({
    value: 0.7,
    interval: [0.6, 0.8],
    gain: { value: 0.1, interval: [low, 0.2] },
    p: 0.2,
  });
  const heldOut = {
    kind: 'survival',
    noun: 'risk group',
    counts: [],
    labels: figure(-0.01),
    score: figure(0.01),
  };
  expect(judgePrediction({ ...heldOut, areRanges: true }).reply).toBe('unclear');
  expect(judgePrediction({ ...heldOut, areRanges: false }).reply).toBe('no');
});
