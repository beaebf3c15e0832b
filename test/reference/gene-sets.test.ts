import { expect, test } from 'vitest';
import { rankSumTester, singleSampleScores } from '@core/models/tests/gene-sets';
import { columnOf, fromRows } from '@core/numeric/matrix';
import { expectClose } from '../support/expect-close';
import reference from './gene-sets.json';

const values = fromRows(reference.values);

test('the rank-sum test agrees with limma’s cameraPR, with ties', () => {
  const shifts = reference.sets.map(rankSumTester(columnOf(values, 0)));
  expectClose(
    shifts.map(({ p }) => Math.log(p)),
    reference.p.map(Math.log),
    1e-7,
  );
  expect(shifts.map(({ above }) => above > 0.5)).toEqual(reference.up);
});

test('samples’ scores agree with GSVA’s ssGSEA, with ties', () => {
  expectClose(singleSampleScores(values, reference.sets).values, reference.scores.flat(), 1e-9);
});
