import { groupsFromLabels } from '@core/analysis/results';
import { BY_BIC } from '@core/analysis/search/description';
import { indices } from '@core/numeric/vector';
import { expect, it } from 'vitest';
import { blockOf, recordsOf } from '../../../../test/support/runs';
import { combine } from './combine';
import { REFITS_REFUSED } from './judgement';
import { judgeBiclusters, judgeOverlaps } from './stability-judgements';

const CHANCE = {
  question: 'reproducible',
  reply: 'yes',
  sentence: 'They are clearer than chance.',
};
const GAP = { question: 'separate', reply: 'yes', sentence: 'They are apart.' };

function checksFor(sizes, overlaps, { lines = [GAP], tried = [sizes.length] } = {}) {
  const k = sizes.length;
  const labels = sizes.flatMap((size, at) => indices(size).map(() => at + 1));
  const groups = groupsFromLabels(indices(labels.length).map(String), labels, k);
  const search = {
    criterion: BY_BIC,
    trials: tried.map((one) => ({ k: one })),
    failed: [],
    chosen: k,
  };
  const run = {
    method: {},
    options: {},
    fit: { k, groups, search },
    groupName: (group) => `Group ${group}`,
  };
  return combine(
    run,
    { judgements: [CHANCE, ...lines, judgeOverlaps(run, groups, overlaps, '')] },
    false,
  );
}

it('one small unstable group does not sink four good ones, and is not vouched for', () => {
  const { verdict, assessment, advice, sections } = checksFor(
    [20, 20, 20, 20, 5],
    [0.9, 0.9, 0.9, 0.9, 0.3],
  );
  expect([verdict, assessment.conclusion]).toEqual(['supported', 'distinct']);
  for (const text of [assessment.claim, ...advice]) expect(text).toContain('Group 3 and Group 4');
  expect(recordsOf(blockOf(sections, 'answers-by-group'))[4]['Reproducible?']).toBe(
    'No (overlap 0.30)',
  );
  expect(checksFor([20, 20, 40], [0.9, 0.9, 0.3]).assessment.conclusion).toBe('uncertain');
});

it('the gap around a few outliers does not make the other groups distinct', () => {
  const each = [{ reply: 'unclear' }, { reply: 'unclear' }, {}];
  const { assessment } = checksFor([40, 40, 2], [0.9, 0.9, 1], { lines: [{ ...GAP, each }] });
  expect(assessment.conclusion).toBe('strata');
});

it.each([
  [3, [2, 3, 4], true],
  [3, [1, 2, 3], false],
  [2, [1, 2, 3], false],
])(
  'with %i unstable groups, of %j tried, the one next step is to try fewer: %s',
  (k, tried, fewer) => {
    const { advice } = checksFor(
      indices(k).map(() => 20),
      indices(k).map(() => 0.65),
      { tried },
    );
    expect(advice).toHaveLength(1);
    expect(advice[0].includes('fewer')).toBe(fewer);
  },
);

it('checks that could not finish say that, and nothing in favour', () => {
  const { verdict, reasons, assessment } = checksFor([20, 20], [0.9, 0.9], {
    lines: [GAP, REFITS_REFUSED],
  });
  expect([verdict, assessment.answers.separate.reply]).toEqual(['unchecked', 'untested']);
  expect(reasons).toEqual([REFITS_REFUSED.sentence]);
});

it('a bicluster that follows something technical is not among the supported', () => {
  const run = { fit: { biclusters: indices(3).map(() => ({ samples: indices(9) })) } };
  const stability = judgeBiclusters(
    [0.9, 0.9, 0.2].map((jaccard) => ({ jaccard })),
    10,
  );
  const cause = { question: 'otherCause', reply: 'no', sentence: '', each: [{ reply: 'yes' }] };
  const { verdict, summary } = combine(run, { judgements: [CHANCE, GAP, stability, cause] }, true);
  expect(verdict).toBe('supported');
  expect(summary).toEqual({ conclusions: 'artefact,distinct,uncertain', supportedBiclusters: '2' });
});
