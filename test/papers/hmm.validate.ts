// Flags: --sets=N for the intervals, --verdicts=N for the choice of K and the verdict.
import { fitMethod } from '@core/analysis/run';
import { numberColumn } from '@core/data/table';
import method from '@core/methods/study-tools/hmm';
import { simulateStages } from '@core/methods/study-tools/hmm/simulate';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { reportCoverage, tallyOf } from '../support/coverage';
import { checksOf, runOf } from '../support/runs';
import { flag, report } from '../support/targets';

const [sets, verdicts] = [flag('sets', 500), flag('verdicts', 20)];
const DESIGNS = {
  amounts: {},
  symbols: {
    symbols: [
      [0.8, 0.1, 0.05, 0.05],
      [0.1, 0.7, 0.15, 0.05],
      [0.05, 0.05, 0.2, 0.7],
    ],
  },
  'input–output': {
    treated: [
      [0.9, 0.05, 0.05],
      [0.3, 0.6, 0.1],
      [0.1, 0.25, 0.65],
    ],
  },
};
const SMALL = { patients: 100, visits: 8 };

for (const [name, design] of sets > 0 ? Object.entries(DESIGNS) : []) {
  const covered = [];
  for (const seed of indices(sets)) {
    const { data, options, truth } = simulateStages(new Random(seed + 1, name), design);
    const { fit } = await fitMethod(method, data, { ...options, k: [3, 3], starts: 3 });
    covered.push(...tallyOf(fit, truth.estimates));
  }
  reportCoverage(name, covered, { atLeast: 93, atMost: 97 });
}

/** Each patient drifts around a level of their own. */
function drifting(random, transform) {
  const simulation = simulateStages(random, SMALL);
  const values = indices(SMALL.patients).flatMap(() => {
    const level = random.normal();
    let drift = random.normal();
    return indices(SMALL.visits).map(() =>
      transform(level + (drift = random.normal(0.6 * drift, 0.8))),
    );
  });
  simulation.data.table.columns[2] = numberColumn('marker', values);
  return simulation;
}

const SOURCES = {
  'three stages': [
    (random) => simulateStages(random, { ...SMALL, means: [10, 14, 18] }),
    { atLeast: 0.8 },
  ],
  'three stages, symbols': [
    (random) => simulateStages(random, { ...SMALL, ...DESIGNS.symbols }),
    {},
  ],
  'smooth drift': [(random) => drifting(random, (value) => value), { atMost: 0.1 }],
  'skewed drift': [(random) => drifting(random, (value) => Math.exp(value / 2)), { atMost: 0.1 }],
};
for (const [name, [draw, target]] of verdicts > 0 ? Object.entries(SOURCES) : []) {
  const results = [];
  for (const seed of indices(verdicts)) {
    const { data, options } = draw(new Random(seed + 1, name));
    const run = await runOf(method, data, options);
    results.push({ k: run.fit.k, verdict: (await checksOf(run)).verdict });
  }
  report(`${name}: mean number of stages`, mean(results.map(({ k }) => k)));
  report(
    `${name}: share supported`,
    mean(results.map(({ verdict }) => +(verdict === 'supported'))),
    target,
  );
  report(`${name}: share weak`, mean(results.map(({ verdict }) => +(verdict === 'weak'))));
}
