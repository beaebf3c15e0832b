// Flags: --sets=N data sets for each design; --design=WORD runs those whose name has the word.
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/trajectories/tri-sfsvd';
import { curveOf } from '@core/methods/trajectories/tri-sfsvd/input';
import { simulateLayers } from '@core/methods/trajectories/tri-sfsvd/simulate';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { cpuSeconds, flag, report } from '../support/targets';

const TARGETS = { subjects: 0.85, biclusters: 0.85, triclusters: 0.7, 'four layers': 0.8 };
const DESIGNS = [
  { name: 'main: 60 features, 40% missing', design: {}, targets: TARGETS },
  { name: '60% missing', design: { missing: 0.6 } },
  { name: 'overlapping', design: { overlap: { subjects: 5, features: 2 } } },
  { name: 'equal layers', design: { scales: [7, 7, 7, 7] } },
  { name: '200 features', design: { features: 200, featuresPerLayer: 35 } },
  { name: 'without windows', design: {}, options: { windows: false } },
];

/** The Jaccard index of two products of sets. */
function jaccard(first, second, sides) {
  const product = (count) => sides.reduce((total, side) => total * count(side), 1);
  const shared = product((side) => first[side].filter((id) => second[side].includes(id)).length);
  return (
    shared /
    (product((side) => first[side].length) + product((side) => second[side].length) - shared)
  );
}

/** The paper's Section E.3. */
function fScore(found, planted, sides) {
  if (found.length === 0) return 0;
  const best = (from, among) =>
    mean(from.map((one) => Math.max(...among.map((other) => jaccard(one, other, sides)))));
  const [relevance, recovery] = [best(found, planted), best(planted, found)];
  return (2 * relevance * recovery) / (relevance + recovery) || 0;
}

const membersOf = ({ samples, features }, curves) => ({
  subjects: samples.map(({ id }) => id),
  features: features.map(({ id }) => id),
  windows: curves.flatMap((curve, feature) =>
    Array.from(curve).flatMap((value, time) => (value === 0 ? [] : `${feature}/${time}`)),
  ),
});

async function scoresOn({ data, options, truth, curves }, changes) {
  const { result, seconds } = await cpuSeconds(() =>
    fitMethod(method, data, { ...options, ...changes }),
  );
  const { fit, input } = result;
  const planted = truth.biclusters.map((bicluster, at) => membersOf(bicluster, curves[at]));
  const found = fit.biclusters.map((bicluster, at) => {
    return membersOf(
      bicluster,
      input.features.map((feature) => curveOf(fit.model.layers[at].loadings, feature)),
    );
  });
  const labels = truth.groups.ids.map((id) => fit.groups.labels[fit.groups.ids.indexOf(id)]);
  return {
    subjects: fScore(found, planted, ['subjects']),
    biclusters: fScore(found, planted, ['subjects', 'features']),
    triclusters: fScore(found, planted, ['subjects', 'windows']),
    'four layers': +(fit.k === 4),
    'ARI of the groups': adjustedRandIndex(labels, truth.groups.labels),
    converged: +fit.converged,
    seconds,
  };
}

for (const { name, design, options, targets } of DESIGNS) {
  if (!name.includes(flag('design', ''))) continue;
  const runs = [];
  for (const set of indices(flag('sets', 20)))
    runs.push(await scoresOn(simulateLayers(new Random(set, name), design), options));
  console.log(`${name}, ${runs.length} data sets`);
  for (const score of Object.keys(runs[0]))
    report(`  ${score}`, mean(runs.map((run) => run[score])), { atLeast: targets?.[score] });
}
