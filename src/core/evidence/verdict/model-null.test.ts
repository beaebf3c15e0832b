import { expect, it } from 'vitest';
import { checksOf, runOf } from '../../../../test/support/runs';
import { simulatedPanel } from '../../families/trajectories/simulated-panel';
import lsbclust from '../../methods/trajectories/lsbclust';
import triSfsvd from '../../methods/trajectories/tri-sfsvd';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/vector';
import { judgeApartFromOne } from './null-judgements';

const SUBJECTS = 80;

/** Half the markers rise and half fall, as steeply as the subject's place says. */
function panel(placeOf) {
  const random = new Random(1);
  return simulatedPanel({
    ids: indices(SUBJECTS).map((subject) => `P${subject + 1}`),
    measures: indices(4).map((marker) => `marker${marker + 1}`),
    times: indices(5),
    valueAt: (subject, marker, visit) =>
      random.normal(placeOf(subject) * (visit - 2) * (marker < 2 ? 1 : -1), 0.2),
  });
}

const METHODS = [
  { method: lsbclust, settings: { k: [2, 2], otherGroupings: false, starts: 2 } },
  { method: triSfsvd, settings: { k: [1, 1], subjectGroups: 2 } },
];

it.each(METHODS)('$method.id tells two kinds from an even gradient', async (one) => {
  const conclusionOf = async ({ data, options }) => {
    const run = await runOf(one.method, data, { ...options, ...one.settings });
    return (await checksOf(run)).assessment.conclusion;
  };
  expect(await conclusionOf(panel((subject) => (2 * subject) / SUBJECTS - 1))).toBe('strata');
  expect(await conclusionOf(panel((subject) => 2 * (subject % 2) - 1))).toBe('distinct');
});

it('beating one population alone leaves the gap untested', () => {
  const test = { observed: 100, draws: indices(19), margin: 0 };
  expect(judgeApartFromOne(test, 'groups').reply).toBe('untested');
});
