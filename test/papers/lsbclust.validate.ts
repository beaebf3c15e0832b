// Flags: --sets=N parameter sets for each cell; --shared=markers or visits runs the paper's other rows.
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/lsbclust';
import { partOf } from '@core/methods/trajectories/lsbclust/parts';
import { simulateTables } from '@core/methods/trajectories/lsbclust/simulate';
import { kMeans } from '@core/models/kmeans';
import { Random } from '@core/numeric/random';
import { indices, mean, standardDeviation } from '@core/numeric/vector';
import { flag, report } from '../support/targets';

/** The paper's Table 3, for 100 subjects. */
const PAPER = {
  none: [0.997, 0.871, 0.52],
  markers: [0.977, 0.788, 0.494],
  visits: [0.974, 0.824, 0.496],
};
const CELLS = [
  { noise: 0.5, margin: 0.02 },
  { noise: 1, margin: 0.1 },
  { noise: 1.5, margin: 0.1 },
];
const [shared, sets] = [flag('shared', 'none'), flag('sets', 200)];

async function agreements(noise, set) {
  const { data, options, truth } = simulateTables(new Random(set, `${noise}`), { noise, shared });
  const { input, fit } = await fitMethod(method, data, {
    ...options,
    shared,
    k: [5, 5],
    otherGroupings: false,
  });
  const planted = fit.groups.ids.map((id) => truth.groups.labels[truth.groups.ids.indexOf(id)]);
  const flattened = kMeans(partOf(input.tables, input.layout, 'pattern'), 5, new Random(set), {
    starts: 100,
  });
  return [fit.groups, flattened].map(({ labels }) => adjustedRandIndex(labels, planted));
}

for (const [at, { noise, margin }] of CELLS.entries()) {
  const runs = [];
  for (const set of indices(sets)) runs.push(await agreements(noise, set));
  const ours = runs.map(([own]) => own);
  const [atLeast, atMost] = [-margin, margin].map((shift) =>
    Number((PAPER[shared][at] + shift).toFixed(3)),
  );
  report(`noise ${noise}, ${sets} sets: mean ARI`, mean(ours), { atLeast, atMost });
  report('  its standard error', standardDeviation(ours) / Math.sqrt(sets));
  const lead = mean(runs.map(([own, flattened]) => own - flattened));
  report('  lead over k-means on the flattened tables', lead, noise >= 1 ? { atLeast: 0 } : {});
}
