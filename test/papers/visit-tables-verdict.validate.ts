// The verdicts of lsbclust and tri-sfsvd, with and without groups. Flags: --sets=N, --method=ID.
import { simulatedPanel } from '@core/families/trajectories/simulated-panel';
import lsbclust from '@core/methods/trajectories/lsbclust';
import { simulateTables } from '@core/methods/trajectories/lsbclust/simulate';
import triSfsvd from '@core/methods/trajectories/tri-sfsvd';
import { simulateLayers } from '@core/methods/trajectories/tri-sfsvd/simulate';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { checksOf, runOf } from '../support/runs';
import { flag, report } from '../support/targets';

/** Each subject has a level and a slope of its own in each of two sets of markers. */
function continuum(random, transform = (value) => value) {
  const effects = matrixOf(80, 4, () => random.normal());
  return simulatedPanel({
    ids: indices(80).map((subject) => `P${subject + 1}`),
    measures: indices(8).map((marker) => `marker${marker + 1}`),
    times: indices(6),
    valueAt(subject, marker, visit) {
      const [level, slope] = rowOf(effects, subject).subarray(marker < 4 ? 0 : 2);
      return transform(level + 0.4 * slope * visit + random.normal(0, 0.5));
    },
  });
}

const WITHOUT_GROUPS = {
  'a continuum': continuum,
  'a skewed continuum': (random) => continuum(random, (value) => Math.exp(value / 2)),
};
const CASES = [
  { method: lsbclust, planted: simulateTables, changes: { otherGroupings: false } },
  { method: triSfsvd, planted: (random) => simulateLayers(random, { times: 20 }), changes: {} },
];

for (const { method, planted, changes } of CASES) {
  if (flag('method', method.id) !== method.id) continue;
  for (const [name, simulate] of Object.entries({ planted, ...WITHOUT_GROUPS })) {
    const verdicts = [];
    for (const set of indices(flag('sets', 20))) {
      const { data, options } = simulate(new Random(set, name));
      verdicts.push(
        (await checksOf(await runOf(method, data, { ...options, ...changes }))).verdict,
      );
    }
    const share = verdicts.filter((verdict) => verdict === 'supported').length / verdicts.length;
    report(
      `${method.id}, ${name} (${verdicts.join(' ')}): supported`,
      share,
      name === 'planted' ? { atLeast: 0.8 } : { atMost: 0.1 },
    );
  }
}
