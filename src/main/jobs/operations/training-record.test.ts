import { simulateSubtypes } from '@core/families/subtyping/simulate';
import { selectSamples } from '@core/data/dataset';
import { applyPreparation, prepare } from '@core/data/prepare';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { findOverlap, recordTraining, samplesOf } from './training-record';

describe.each([
  [10, {}],
  [200, { topVariable: 100, scale: true }],
])('a model of %i genes', (genes, steps) => {
  const cohort = (seed) =>
    simulateSubtypes(new Random(seed), { samples: 80, genes, shift: 3 }).data;
  const training = cohort(1);
  const ids = training.matrix.sampleIds;
  const { data, fitted } = prepare(training, steps);
  const record = recordTraining(samplesOf(training, data, fitted), ids);
  const overlapOf = (raw) =>
    findOverlap(record, samplesOf(raw, applyPreparation(fitted, raw).data, fitted));
  const withValues = (raw, change) => {
    const copy = structuredClone(raw);
    copy.matrix.values.values = raw.matrix.values.values.map(change);
    return copy;
  };

  it('knows its patients under other ids, even one alone', () => {
    const one = selectSamples(training, [7]);
    one.matrix.sampleIds = ['renamed'];
    expect(overlapOf(one)).toEqual({ trained: ['renamed'], namesakes: [] });
  });

  it('knows them when they were measured or normalised anew', () => {
    const random = new Random(3);
    const again = withValues(training, (value) => 5 + 2 * random.normal(value, 0.3));
    expect(overlapOf(again).trained).toEqual(ids);
    const rounded = withValues(training, (value) => +value.toFixed(1));
    expect(overlapOf(selectSamples(rounded, [1, 2, 3])).trained).toEqual(ids.slice(1, 4));
  });

  it('does not take strangers with the same ids for them', () => {
    for (const seed of [2, 3, 4, 5])
      expect(overlapOf(cohort(seed))).toEqual({ trained: [], namesakes: ids });
  });

  it('tells the two apart in one file', () => {
    const own = training.matrix.values.values;
    const mixed = withValues(cohort(2), (value, cell) => (cell % 80 < 30 ? own[cell] : value));
    expect(overlapOf(mixed)).toEqual({ trained: ids.slice(0, 30), namesakes: ids.slice(30) });
  });

  it('does not count a sample whose outcome it never saw', () => {
    const partial = recordTraining(samplesOf(training, data, fitted), ids.slice(5));
    const unseen = selectSamples(training, indices(5));
    const prepared = applyPreparation(fitted, unseen).data;
    expect(findOverlap(partial, samplesOf(unseen, prepared, fitted)).trained).toEqual([]);
  });
});
