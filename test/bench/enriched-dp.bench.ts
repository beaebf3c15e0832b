// Flags: --part=default or --part=scale runs one half.
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/enriched-dp';
import { PAPER_SCENARIO, simulateScenario } from '@core/methods/trajectories/enriched-dp/simulate';
import { Random } from '@core/numeric/random';
import { mean } from '@core/numeric/vector';
import { cpuSeconds, flag, report } from '../support/targets';

async function timed(subjects, effort = {}) {
  const { data, options, targets } = simulateScenario(
    { ...PAPER_SCENARIO, subjects },
    new Random(1),
  );
  const { result, seconds } = await cpuSeconds(() =>
    fitMethod(method, data, { ...options, ...effort }),
  );
  return { fit: result.fit, seconds, targets };
}

async function withDefaults() {
  const { fit, seconds, targets } = await timed(PAPER_SCENARIO.subjects);
  // The four chains divide evenly between two cores.
  report('1,000 subjects, defaults: processor seconds', seconds, { atMost: 120 });
  report(
    'squared error',
    mean(fit.details.forecasts.map((own, at) => (own.mean - targets[at]) ** 2)),
  );
  for (const { name, rHat } of fit.details.diagnostics) report(`R-hat of ${name}`, rHat ?? 1);
}

async function atScale() {
  const effort = { chains: 1, sweeps: 150 };
  await timed(200, effort);
  const times = [];
  for (const subjects of [1000, 2000, 4000, 8000]) {
    times.push((await timed(subjects, effort)).seconds);
    report(`${subjects} subjects, one chain of 150 sweeps: seconds`, times.at(-1));
  }
  report('exponent of time in subjects', Math.log(times[3] / times[0]) / Math.log(8), {
    atMost: 1.15,
  });
}

const part = flag('part', 'all');
if (part !== 'scale') await withDefaults();
if (part !== 'default') await atScale();
