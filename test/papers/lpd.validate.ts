import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/biclustering/lpd';
import { simulateBlends } from '@core/methods/biclustering/lpd/simulate';
import { selectColumns } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { matchClasses } from '../support/match-classes';
import { reportKnownClasses, reportSeparatedGroups } from '../support/separated-groups';
import { flag, report } from '../support/targets';

const sets = flag('sets', 10);
const VARIANTS = {
  defaults: {},
  'maximum likelihood': { priors: false, k: [1, 4] },
  'random starts': { startFrom: 'random', k: [1, 4] },
};

for (const [name, settings] of Object.entries(VARIANTS)) {
  const found = [];
  for (const seed of indices(sets)) {
    const { data, truth, blends } = simulateBlends(new Random(seed + 1, 'validate'), 'paper');
    const { fit } = await fitMethod(method, data, settings);
    const { groups } = [fit, ...fit.alternatives].find(({ k }) => k === 3);
    const estimated = selectColumns(
      groups.probabilities,
      matchClasses(groups, truth.groups).matched,
    );
    const [one, two, three] = fit.details.scores.map(({ gain }) => gain);
    found.push({
      error: mean(estimated.values.map((share, at) => Math.abs(share - blends.values[at]))),
      beats: +(three > Math.max(one, two)),
      chosen: +(fit.k === 3),
    });
  }
  const of = (key) => found.map((one) => one[key]);
  report(`${name}: largest mean error in θ`, Math.max(...of('error')), { atMost: 0.05 });
  report(`${name}: share where K = 3 beats 1 and 2`, mean(of('beats')), { atLeast: 1 });
  report(`${name}: share choosing K = 3`, mean(of('chosen')));
}

await reportSeparatedGroups(method, sets);
await reportKnownClasses(method);
