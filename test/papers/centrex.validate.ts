import { fitMethod } from '@core/analysis/run';
import { Context } from '@core/analysis/tasks';
import { resolveOptions } from '@core/data/resolve-options';
import method from '@core/methods/grouping/centrex';
import { solve } from '@core/methods/grouping/centrex/search';
import { simulateCentres } from '@core/methods/grouping/centrex/simulate';
import { noiseSpace } from '@core/methods/grouping/centrex/space';
import { waldOf } from '@core/methods/grouping/centrex/wald';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { reportCohorts, reportPlantedGroups } from '../support/planted-groups';
import { flag, report } from '../support/targets';

const sets = flag('sets', 1000);
const wald = waldOf(50, 0.001);

function trial(seed, design) {
  const random = new Random(seed + 1, 'centrex');
  const groups = 1 + random.integer(10);
  return { random, groups, ...simulateCentres(random, { ...design, groups }) };
}

/** The share of trials, or of sites, with the true number. It skips the other levels of noise. */
async function shareRight(count, design, given = {}) {
  const right = [];
  for (const seed of indices(Math.ceil(count))) {
    const { random, groups, data, options: known } = trial(seed, design);
    const options = resolveOptions(method.options, { ...known, ...given });
    const input = method.read(data, options);
    const { points } = await noiseSpace(input, options, new Context(random));
    const sites = input.sites?.map(({ samples }) => samples) ?? null;
    const solution = solve({ ...options, points, wald, sites, smallest: 1 }, 1, random);
    const found = solution?.exchange?.held.at(-1) ?? [solution?.places.length];
    right.push(mean(found.map((k) => +(k === groups))));
  }
  return mean(right);
}

await reportPlantedGroups(method, flag('tables', 20));
await reportCohorts(method);

report('dense, σ = 2: share with the true K', await shareRight(sets, {}), { atLeast: 0.98 });
report('dense, σ = 2.5: the same', await shareRight(sets, { noise: 2.5 }), { atLeast: 0.9 });
report('sparse, σ = 2: the same', await shareRight(sets / 5, { sparse: true }));
const bySite = await shareRight(sets / 5, {}, { site: 'site' });
report('20 sites, σ = 2: share of sites with the true K', bySite, { atLeast: 0.9 });
const asPrinted = await shareRight(sets / 5, {}, { site: 'site', siteTest: 'paper' });
report('20 sites, with the paper’s test: the same', asPrinted);

const estimated = [];
for (const seed of indices(Math.ceil(sets / 20))) {
  const { groups, data } = trial(seed, {});
  estimated.push(+((await fitMethod(method, data)).fit.k === groups));
}
report('dense, σ = 2, noise estimated: share with the true K', mean(estimated));
