// Default fits in one process. Flags: --only=METHOD.
import { fitMethod } from '@core/analysis/run';
import blockMarkov from '@core/methods/study-tools/block-markov';
import { simulateHistories } from '@core/methods/study-tools/block-markov/simulate';
import boltzmann from '@core/methods/study-tools/boltzmann';
import { simulateItems } from '@core/methods/study-tools/boltzmann/simulate';
import hmm from '@core/methods/study-tools/hmm';
import { simulateStages } from '@core/methods/study-tools/hmm/simulate';
import { Random } from '@core/numeric/random';
import { cpuSeconds, flag, report } from '../support/targets';

const CASES = [
  [blockMarkov, '1,000 codes, 47,717 transitions', simulateHistories, { kinds: 10 }],
  [
    blockMarkov,
    '1,000 codes, a million transitions',
    simulateHistories,
    { kinds: 10, transitions: 1e6 },
  ],
  [hmm, '300 patients × 12 visits', simulateStages, {}],
  [hmm, 'the same, two processes', simulateStages, {}, { processes: 2 }],
  [boltzmann, '1,000 patients × 16 items', simulateItems, { items: 16 }],
  [boltzmann, '1,000 patients × 60 items', simulateItems, { items: 60 }],
  [
    boltzmann,
    '1,000 patients × 20 items, restricted',
    simulateItems,
    {},
    { machine: 'restricted' },
  ],
];

for (const [method, name, simulate, design, given] of CASES) {
  if (flag('only', method.id) !== method.id) continue;
  const { data, options } = simulate(new Random(1), design);
  const { seconds } = await cpuSeconds(() => fitMethod(method, data, { ...options, ...given }));
  report(`${method.id}, ${name}: seconds`, seconds, { atMost: 120 });
}
