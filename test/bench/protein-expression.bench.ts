// Every estimator at the size of the thesis's largest data set. Flags: --proteins=N, --only=NAME.
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/study-tools/protein-expression';
import {
  PAPER_DESIGN,
  simulateExperiment,
} from '@core/methods/study-tools/protein-expression/simulate';
import { Random } from '@core/numeric/random';
import { cpuSeconds, flag, report } from '../support/targets';

const RUNS = {
  moderated: [{}, {}],
  minque: [{}, { estimator: 'minque', overallModel: 'compare' }],
  'component-test': [{}, { estimator: 'minque', overallModel: 'skew-t', componentsBy: 'test' }],
  bootstrap: [{}, { estimator: 'bootstrap' }],
  regression: [{}, { estimator: 'regression' }],
  missing: [{}, { estimator: 'missing' }],
  replicates: [{ replicates: 2 }, { estimator: 'replicates' }],
};

const proteins = flag('proteins', 1536);
for (const [name, [design, settings]] of Object.entries(RUNS)) {
  if (flag('only', name) !== name) continue;
  const { data, options } = simulateExperiment(
    { ...PAPER_DESIGN, ...design, proteins },
    new Random(1),
  );
  const { seconds } = await cpuSeconds(() => fitMethod(method, data, { ...options, ...settings }));
  report(
    `${name}, ${proteins} proteins in ${data.table.lines.length} rows: processor seconds`,
    seconds,
    { atMost: 120 },
  );
}
