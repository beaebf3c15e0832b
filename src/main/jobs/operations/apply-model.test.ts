import { groupsFromLabels } from '@core/analysis/results';
import { InputError } from '@core/data/errors';
import { indices } from '@core/numeric/vector';
import { describe, expect, it } from 'vitest';
import { describePrediction } from './apply-model';
import { rescalingWarnings } from './rescaling-check';

const groupsOf = (labels, k = 2) => groupsFromLabels(indices(labels.length).map(String), labels, k);

it.each([
  [[1, 2, 2], 2, 'Assigned 3 new cases: 1 in G1 and 2 in G2.'],
  [[1, 0, 2], 2, 'Assigned 2 of 3 new cases: 1 in G1 and 1 in G2.'],
  [[0, 0, 0], 0, 'Of 3 new cases, none was assigned to a group.'],
])('the finding for labels %j counts only those assigned', (labels, k, finding) => {
  const prediction = { groups: groupsOf(labels, k), warnings: [] };
  expect(describePrediction(prediction, (group) => `G${group}`)).toBe(finding);
});

describe('the warning that rescaling would change labels', () => {
  const data = { shape: 'matrix', matrix: { name: 'new.csv' } };
  const withChanged = (count, changed) =>
    groupsOf(indices(count).map((at) => (at < changed ? 2 : 1)));
  const warningsFor = (count, changed) =>
    rescalingWarnings(data, withChanged(count, 0), () => withChanged(count, changed));

  it('gives the number that would change', () => {
    expect(warningsFor(233, 67).join()).toContain('67 of its 233 cases');
  });

  it.each([
    ['under a tenth change', 400, 30],
    ['chance would change as many', 30, 5],
    ['the samples are too few to rescale', 10, 9],
  ])('is not given when %s', (_, count, changed) => {
    expect(warningsFor(count, changed)).toEqual([]);
  });

  it('is not given when the method refuses rescaled values', () => {
    const refuse = () => {
      throw new InputError('not-counts', 'Counts are needed.');
    };
    expect(rescalingWarnings(data, withChanged(50, 0), refuse)).toEqual([]);
  });
});
