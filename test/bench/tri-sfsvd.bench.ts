import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/tri-sfsvd';
import { simulateLayers } from '@core/methods/trajectories/tri-sfsvd/simulate';
import { Random } from '@core/numeric/random';
import { cpuSeconds, report } from '../support/targets';

async function timed(name, design) {
  const { data, options } = simulateLayers(new Random(1), design);
  const { result, seconds } = await cpuSeconds(() => fitMethod(method, data, options));
  report(`${name}: seconds`, seconds, { atMost: 60 });
  report('  layers', result.fit.k, { atLeast: 4, atMost: 4 });
  return seconds;
}

await timed('100 subjects × 1,000 features × 40 times', { features: 1000, featuresPerLayer: 175 });

const times = [];
for (const subjects of [400, 1600]) {
  // Scores have unit length, so the scales grow to keep each subject's signal as it is.
  const scales = [10, 8, 6, 4].map((scale) => scale * Math.sqrt(subjects / 100));
  times.push(await timed(`${subjects} subjects × 60 features`, { subjects, scales }));
}
report('time for four times the subjects', times[1] / times[0], { atMost: 5 });
