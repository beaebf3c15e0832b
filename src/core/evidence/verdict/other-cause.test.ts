import { groupsFromLabels } from '@core/analysis/results';
import { numberColumn, textColumn } from '@core/data/table';
import { technicalKindOf } from '@core/data/technical-columns';
import kMeans from '@core/methods/grouping/kmeans';
import { matrixOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { matrixData } from '../../../../test/support/verdict-designs';
import { technicalWarnings } from '../meaning/technical';
import { judgeOtherCause } from './other-cause';

const SAMPLES = indices(60);
const HALVES = SAMPLES.map((sample) => (sample < 30 ? 1 : 2));

/** `shift` is added to noise around 8. */
function dataOf(shift = () => 0, columns = []) {
  const random = new Random(1);
  return matrixData(
    matrixOf(300, 60, (gene, sample) => random.normal(8 + shift(gene, sample))),
    columns,
  );
}

function runWith(data, labels = HALVES, more = {}) {
  const k = Math.max(...labels);
  const fit = { k, groups: groupsFromLabels(data.matrix.sampleIds, labels, k) };
  return {
    method: kMeans,
    options: {},
    raw: data,
    data,
    fit,
    groupName: (group) => `Group ${group}`,
    ...more,
  };
}

const judge = (...given) => judgeOtherCause(runWith(...given), 'groups');
const named = (name, labels = HALVES) =>
  textColumn(
    name,
    labels.map((label) => `v${label}`),
  );

describe('a column', () => {
  it.each([
    ['scan_batch', 'label'],
    ['Site', 'label'],
    ['RIN', 'amount'],
    ['tumor_site', null],
    ['StudyArm', null],
    ['germinal centre', null],
  ])('called %s is technical as: %s', (name, kind) => expect(technicalKindOf(name)).toBe(kind));

  it('explains the groups when its name or the analyst says that it is technical', () => {
    expect(judge(dataOf(undefined, [named('batch')])).reply).toBe('yes');
    const data = dataOf(undefined, [named('freezer')]);
    expect(judge(data).reply).toBe('no');
    expect(judge(data, HALVES, { technical: ['freezer'] }).sentence).toContain(
      'largely follows "freezer"',
    );
  });

  it('cannot be told from a diagnosis that goes with it, and is not to be removed', () => {
    const run = runWith(dataOf(undefined, [named('batch'), named('diagnosis')]));
    const { reply, sentence, advice } = judgeOtherCause(run, 'groups');
    expect(reply).toBe('unclear');
    expect(sentence).toMatch(/"batch" and "diagnosis".*cannot tell/);
    expect([advice, ...technicalWarnings(run)].join()).not.toMatch(/remov|correct/i);
  });

  it('that accounts for one small group leaves the others standing', () => {
    const labels = SAMPLES.map((sample) => (sample < 6 ? 3 : 1 + (sample % 2)));
    const { reply, sentence, each } = judge(
      dataOf(undefined, [
        named(
          'plate',
          labels.map((label) => +(label === 3)),
        ),
      ]),
      labels,
    );
    expect([reply, ...each.map((own) => own.reply)]).toEqual(['no', 'no', 'no', 'yes']);
    expect(sentence).toContain('except for Group 3');
  });

  it('that is marked but cannot be compared is said so', () => {
    const run = runWith(
      dataOf(undefined, [
        numberColumn(
          'freezer',
          SAMPLES.map(() => 1),
        ),
      ]),
      HALVES,
      { technical: ['freezer'] },
    );
    expect(technicalWarnings(run).join()).toContain('"freezer" was not compared');
  });
});

describe('a trait of the data', () => {
  it.each([
    ['overall level', (_, sample) => (sample < 30 ? 0.5 : 0)],
    ['missing values', (gene, sample) => (sample < 30 && (gene + sample) % 7 === 0 ? NaN : 0)],
  ])('explains groups that differ in %s', (trait, shift) => {
    expect(judge(dataOf(shift))).toMatchObject({
      reply: 'yes',
      sentence: expect.stringContaining(trait),
    });
  });

  it('does not explain a subtype whose own genes raise its level', () => {
    expect(judge(dataOf((gene, sample) => (gene < 60 && sample < 30 ? 3 : 0))).reply).toBe('no');
  });

  it.each([
    ['3′/5′', ['AFFX-HUMGAPDH/M33197_3_at', 'AFFX-HUMGAPDH/M33197_5_at'], 1],
    ['ERCC', ['ERCC-00002', 'ERCC-00003', 'ERCC-00004'], 3],
  ])('is read from the control probes (%s)', (trait, ids, shifted) => {
    const data = dataOf((gene, sample) => (gene < shifted && sample < 30 ? 5 : 0));
    data.matrix.featureIds.splice(0, ids.length, ...ids);
    expect(judge(data).sentence).toMatch(new RegExp(`largely follows.*${trait}`));
  });

  it('explains a group of one sample’s replicates', () => {
    const data = dataOf();
    const { values } = data.matrix.values;
    values.forEach((value, at) => {
      if (at % 60 > 0 && at % 60 < 6) values[at] = values[at - (at % 60)] + (value - 8) / 10;
    });
    expect(
      judge(
        data,
        SAMPLES.map((sample) => (sample < 6 ? 1 : 2)),
      ).sentence,
    ).toContain('follows near copies');
  });
});
