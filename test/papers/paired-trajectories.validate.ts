// Flags: --part=accuracy, --part=selection or --part=real runs one part; --sets=N runs fewer data sets.
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/paired-trajectories';
import { clustersOf } from '@core/methods/trajectories/paired-trajectories/mixture';
import { crossCorrelations } from '@core/methods/trajectories/paired-trajectories/summaries';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { publicVisits } from '../support/growth-mixture';
import { flag, report } from '../support/targets';

const sets = indices(flag('sets', 20));
const simulated = (set) => method.simulate(new Random(set + 1, 'validate'), 'paper');
const TRUE_SHAPE = { k: [2, 2], firstComponents: [2, 2], secondComponents: [1, 1], resamples: 0 };

async function accuracy() {
  const agreement = { both: [], first: [], second: [] };
  const correlations = [[], []];
  for (const set of sets) {
    const { data, options, truth } = simulated(set);
    for (const use of Object.keys(agreement)) {
      const { fit } = await fitMethod(method, data, { ...options, ...TRUE_SHAPE, use });
      agreement[use].push(adjustedRandIndex(fit.groups.labels, truth.groups.labels));
      if (use === 'both')
        clustersOf(fit.model).forEach((cluster, at) =>
          correlations[at].push(crossCorrelations(cluster)[0]),
        );
    }
  }
  const joint = mean(agreement.both);
  report(`mean ARI, both periods, ${sets.length} data sets`, joint, { atLeast: 0.88 });
  report('first period only', mean(agreement.first), { atMost: joint });
  report('second period only', mean(agreement.second), { atMost: joint });
  report('leading cross-correlation, cluster 1', mean(correlations[0]), {
    atLeast: 0.45,
    atMost: 0.75,
  });
  report('leading cross-correlation, cluster 2', mean(correlations[1]), {
    atLeast: 0.05,
    atMost: 0.35,
  });
}

async function selection() {
  const shapes = [];
  for (const set of sets) {
    const { data, options } = simulated(set);
    shapes.push((await fitMethod(method, data, { ...options, resamples: 0 })).fit.model.shape);
  }
  report(
    `share with 2 clusters, ${sets.length} data sets`,
    mean(shapes.map(({ k }) => +(k === 2))),
    { atLeast: 0.85 },
  );
  report(
    'share with (2, 2, 1)',
    mean(shapes.map(({ k, ranks }) => +([k, ...ranks].join() === '2,2,1'))),
    { atLeast: 0.7 },
  );
}

async function real() {
  const cohort = publicVisits('pbcseq');
  if (!cohort) return;
  const options = {
    subject: 'id',
    time: 'years',
    value: ['hepato'],
    treatmentTime: 2.5,
    resamples: 20,
  };
  const { fit } = await fitMethod(method, cohort.data, options);
  report('pbcseq, enlarged liver before and after 2.5 years: clusters', fit.k);
  report('leading cross-correlation', crossCorrelations(clustersOf(fit.model)[0])[0]);
  console.log(fit.summary, fit.warnings);
}

for (const [name, part] of Object.entries({ accuracy, selection, real }))
  if (flag('part', name) === name) await part();
