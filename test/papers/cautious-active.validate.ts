import { adjustedRandIndex } from '@core/analysis/agreement';
import { simulateGroups } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/grouping/cautious-active';
import { simulateMoons } from '@core/methods/grouping/cautious-active/simulate';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { cohortsWithKnownClasses } from '../support/known-classes';
import { flag, report } from '../support/targets';

const seeds = indices(flag('sets', 10)).map((at) => at + 1);

async function fitEach(simulate, settings = {}) {
  const results = [];
  for (const seed of seeds) {
    const { data, options, truth } = simulate(new Random(seed, 'validate'));
    const { fit } = await fitMethod(method, data, { ...options, ...settings });
    results.push({
      ...fit.summary,
      ari: adjustedRandIndex(fit.groups.labels, truth.groups.labels),
    });
  }
  return results;
}

const single = await fitEach(simulateMoons, { levels: [6, 6], explore: false });
const perfect = single.map(({ questions, accuracy }) => +(questions === 2 && accuracy === 1));
report('moons at level 6: share with two questions and no error', mean(perfect), { atLeast: 0.9 });

const defaults = await fitEach(simulateMoons, { explore: false });
report('moons at levels 2 to 6: questions', mean(defaults.map(({ questions }) => questions)));
report('moons at levels 2 to 6: accuracy', mean(defaults.map(({ accuracy }) => accuracy)));

const wide = await fitEach((random) => simulateGroups(random, 'paper'));
report('120 × 200 without answers: lowest ARI', Math.min(...wide.map(({ ari }) => ari)), {
  atLeast: 0.9,
});

for (const { name, data } of cohortsWithKnownClasses()) {
  for (const explore of [true, false]) {
    const { summary } = (await fitMethod(method, data, { labels: 'type', explore })).fit;
    const how = explore ? 'defaults' : 'without exploring';
    report(`${name}, ${how}: accuracy after ${summary.questions} questions`, summary.accuracy);
  }
}
