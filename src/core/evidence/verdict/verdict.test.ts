import { toJson } from '@core/analysis/serialise';
import { InputError } from '@core/data/errors';
import { defineMethod } from '@core/analysis/method';
import { textColumn } from '@core/data/table';
import fabia from '@core/methods/biclustering/fabia';
import growthMixture from '@core/methods/trajectories/growth-mixture';
import kMeans from '@core/methods/grouping/kmeans';
import { matrixOf, rowOf, selectColumns } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../../../../test/support/expect-close';
import { blockOf, checksOf, recordsOf, runOf } from '../../../../test/support/runs';
import { onePopulation } from '../../../../test/support/single-populations';
import {
  biclusterDesign,
  matrixData,
  sampleDesign,
  visitDesign,
} from '../../../../test/support/verdict-designs';
import { Context } from '@core/analysis/tasks';
import { groupsFromLabels } from '@core/analysis/results';
import { beatsNull, testAgainstNull } from './null-test';
import { drawWithoutGroups, nullSourceOf } from '@core/models/rotation-null';
import { biclusterStability, groupStability } from './stability';

const design = (name, size?) => sampleDesign(name, new Random(1, name), size);
const judge = async (data, k, method = kMeans) =>
  checksOf(await runOf(method, data, { k: [k, k] }));

describe('data without groups', () => {
  const { values } = design('planted', { features: 30, samples: 12 }).matrix;

  it.each(['gaussian', 'even'] as const)('keep the means and covariance exactly (%s)', (shape) => {
    const drawn = drawWithoutGroups(values, nullSourceOf(values, false), shape, new Random(2));
    const [ours, theirs] = [drawn, values].map((one) => multiplyByTransposed(one, one).values);
    expectClose(ours, theirs, 1e-8);
    expect(Math.abs(drawn.values[0] - values.values[0])).toBeGreaterThan(1e-3);
  });

  it('keep each feature’s own counts and gaps', () => {
    const counts = design('planted', { features: 8, samples: 30, scale: 'counts' }).matrix.values;
    counts.values[3] = NaN;
    const drawn = drawWithoutGroups(counts, nullSourceOf(counts, true), 'gaussian', new Random(2));
    expect(drawn.values[3]).toBeNaN();
    expect(drawn.values).not.toEqual(counts.values);
    for (const row of indices(counts.rows)) {
      expect(rowOf(drawn, row).toSorted()).toEqual(rowOf(counts, row).toSorted());
    }
  });
});

it('the sequential test keeps its level, and stops early when the answer is clear', async () => {
  const random = new Random(3);
  const against = (observed) =>
    testAgainstNull(
      observed,
      async (draws) => draws.map(() => random.normal()),
      new Context(random),
    );
  const tests = [];
  while (tests.length < 3000) tests.push(await against(random.normal()));
  expectClose(tests.filter(beatsNull).length / tests.length, 0.05, 0.012);
  expect((await against(-3)).draws).toHaveLength(10);
  expect((await against(30)).draws).toHaveLength(19);
});

it('one refused draw does not leave the sequential test with too few', async () => {
  const drawNulls = async (draws) => draws.map((draw) => (draw === 3 ? null : 1));
  const test = await testAgainstNull(0, drawNulls, new Context(new Random(1)));
  expect(test.draws).toHaveLength(18);
});

it('stability is the overlap with the best match, among those whom a refit saw', () => {
  const groups = groupsFromLabels([...'abcdef'], [1, 1, 1, 2, 2, 2], 2);
  const ids = [...'abcde'];
  const refit = { ids, groups: groupsFromLabels(ids, [2, 2, 1, 1, 1], 2) };
  const { jaccard, confidence } = groupStability(groups, [refit]);
  expectClose(jaccard, [2 / 3, 2 / 3], 1e-12);
  expect(confidence).toEqual([1, 1, 0, 1, 1, NaN]);
});

it('stability is measured on those left out, where a refit can place them', () => {
  const groups = groupsFromLabels([...'abcdefg'], [1, 1, 1, 2, 2, 2, 2], 2);
  const ids = [...'abde'];
  const leftOut = { ids: [...'cfg'], labels: [2, 2, 1] };
  const refit = { ids, groups: groupsFromLabels(ids, [2, 2, 1, 1], 2), leftOut };
  expect(groupStability(groups, [refit]).jaccard).toEqual([1 / 2, 1 / 2]);
});

describe('sample groups', () => {
  const size = { features: 100, samples: 60 };

  it.each([
    ['noise', ['nothing']],
    ['gradient', ['strata']],
    ['skewed', ['strata', 'uncertain', 'nothing']],
    ['heavy-tailed', ['strata', 'uncertain', 'nothing']],
  ])('in one population (%s) are %s', async (name, allowed) => {
    const { assessment } = await judge(onePopulation(name, new Random(1), size), 2);
    expect(allowed).toContain(assessment.conclusion);
  });

  it('are placed by a classifier when the method cannot place them', async () => {
    const unplacing = defineMethod({ ...kMeans, id: 'unplacing-kmeans', predict: undefined });
    const { assessment, reasons } = await judge(design('planted'), 3, unplacing);
    expect(assessment.conclusion).toBe('distinct');
    expect(reasons.join()).toContain('among those left out');
  });

  it('say why the checks could not finish', async () => {
    const demanding = defineMethod({
      ...kMeans,
      id: 'demanding-kmeans',
      read(data, options) {
        if (data.matrix.sampleIds.length < 50) throw new InputError('x', 'It needs 50 samples.');
        return kMeans.read(data, options);
      },
    });
    const { verdict, reasons } = await judge(design('planted'), 3, demanding);
    expect(verdict).toBe('unchecked');
    expect(reasons[0]).toMatch(/refused 10 of 10 refits.*It needs 50 samples/);
  });

  it('are supported when planted, the same every time, with stability for all', async () => {
    const checks = await judge(design('planted'), 3);
    expect(checks.verdict).toBe('supported');
    expect(toJson(await judge(design('planted'), 3))).toBe(toJson(checks));
    expect(blockOf(checks.sections, 'member-confidence').rows).toHaveLength(50);
    expect(blockOf(checks.sections, 'stability-consensus').chart.values.rows).toBe(50);
  });

  it.each(['noise', 'correlated'])('are not supported in %s data', async (name) => {
    expect((await judge(design(name), 2)).verdict).not.toBe('supported');
  });

  it('are not supported on a gradient, however stable its halves', async () => {
    const { verdict, summary } = await judge(design('gradient'), 2);
    expect(summary.meanStability).toBeGreaterThan(0.85);
    expect(verdict).not.toBe('supported');
  });

  it('are not supported on a gradient in yes/no data', async () => {
    const data = design('gradient', { features: 80, samples: 80, scale: 'binary' });
    expect((await judge(data, 2)).verdict).not.toBe('supported');
  });

  it('are not vouched for where a gradient is cut beside a real gap', async () => {
    const random = new Random(6);
    const courses = indices(90).map(() => random.normal(0, 2));
    const values = matrixOf(10, 90, (feature, sample) =>
      random.normal(feature < 5 ? 15 * +(sample < 20) : courses[sample]),
    );
    const { reasons } = await judge(matrixData(values), 3);
    expect(reasons.join()).toMatch(/no clear gap between Group \d and Group \d\./);
  });

  it('are judged for a method that takes only positive values', async () => {
    const positive = defineMethod({
      ...kMeans,
      id: 'positive-kmeans',
      read(data, options) {
        if (data.matrix.values.values.some((value) => value < 0)) throw new InputError('x', 'No.');
        return kMeans.read(data, options);
      },
    });
    const data = design('planted');
    data.matrix.values.values = data.matrix.values.values.map((value) => Math.max(0, value));
    const { verdict, methodsParagraph } = await judge(data, 3, positive);
    expect(verdict).toBe('supported');
    expect(methodsParagraph).toContain('copula');
  });

  it('are not made of one patient’s repeated samples', async () => {
    const random = new Random(4);
    const patients = indices(60).map((sample) => Math.floor(sample / 5));
    const copies = selectColumns(design('noise').matrix.values, patients);
    copies.values = copies.values.map((value) => random.normal(value, 0.3));
    const { verdict, warnings } = await judge(
      matrixData(copies, [textColumn('patient_id', patients.map(String))]),
      2,
    );
    expect(verdict).not.toBe('supported');
    expect(warnings.join()).toContain('"patient_id"');
  });

  it('come with a warning when the measurements are skewed', async () => {
    const random = new Random(5);
    const skewed = matrixOf(20, 50, () => Math.exp(random.normal()));
    expect((await judge(matrixData(skewed), 2)).warnings.join()).toContain('skewed');
    expect((await judge(design('noise'), 2)).warnings).toEqual([]);
  });

  it('name a batch that they follow, in the verdict itself', async () => {
    const { values } = design('planted').matrix;
    const { fit } = await runOf(kMeans, matrixData(values), { k: [3, 3] });
    const batch = textColumn('Batch', fit.groups.labels.map(String));
    const { reasons, assessment, verdict } = await judge(matrixData(values, [batch]), 3);
    expect(reasons.at(-1)).toContain('"Batch"');
    expect([assessment.conclusion, verdict]).toEqual(['artefact', 'weak']);
  });

  it('get the verdict none when there is only one', async () => {
    expect((await judge(design('noise'), 1)).verdict).toBe('none');
  });
});

it('biclusters are supported when planted, and not in correlated noise', async () => {
  const planted = await judge(biclusterDesign('planted', new Random(1)), 2, fabia);
  expect(planted.verdict).toBe('supported');
  const features = recordsOf(blockOf(planted.sections, 'bicluster-feature-confidence'));
  expect(features[0].Confidence).toBeGreaterThan(0.8);
  expect((await judge(biclusterDesign('correlated', new Random(1)), 3, fabia)).verdict).not.toBe(
    'supported',
  );
});

it('a bicluster of half the samples is supported, whichever half a refit names', async () => {
  const random = new Random(1);
  const values = matrixOf(40, 80, (gene, sample) =>
    random.normal(gene < 10 ? 3 * (sample % 2) : 0),
  );
  const { verdict, summary, methodsParagraph } = await judge(matrixData(values), 2, fabia);
  expect(verdict).toBe('supported');
  expect(summary.meanStability).toBeGreaterThan(0.9);
  expect(methodsParagraph).toContain('geometric mean');
});

it.each([
  ['the other half, with opposite signs', 'efgh', -1, 1],
  ['the other half, with the same signs', 'efgh', 1, 0],
  ['only the far end', 'gh', -1, 0],
])('a refit that names %s has its due overlap', (_, samples, sign, expected) => {
  const scored = (ids, score) => [...ids].map((id) => ({ id, score }));
  const shown = { features: scored('xy', 1), samples: scored('abcd', 1) };
  const found = { features: scored('xy', sign), samples: scored(samples, 1) };
  const ids = [...'abcdefgh'];
  expect(biclusterStability(shown, ids, [{ ids, biclusters: [found] }]).jaccard).toBe(expected);
});

it.each([
  ['planted', true],
  ['correlated', false],
  ['gradient', false],
])('two trajectory classes in %s data are supported: %s', async (name, supported) => {
  const { data, options } = visitDesign(name, new Random(1, name));
  const run = await runOf(growthMixture, data, { ...options, k: [2, 2], starts: 4 });
  expect((await checksOf(run)).verdict === 'supported').toBe(supported);
});
