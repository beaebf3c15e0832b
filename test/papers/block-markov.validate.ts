// Flags: --sets=N for the density rule, --fits=N for the whole method.
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { resolveOptions } from '@core/data/resolve-options';
import method from '@core/methods/study-tools/block-markov';
import { countsOf } from '@core/methods/study-tools/block-markov/counts';
import { fitDensity } from '@core/methods/study-tools/block-markov/density';
import { beatsShuffles } from '@core/methods/study-tools/block-markov/fit';
import { simulateHistories } from '@core/methods/study-tools/block-markov/simulate';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { flag, report } from '../support/targets';

const [sets, fits] = [flag('sets', 250), flag('fits', 20)];
const draw = (seed, design) => simulateHistories(new Random(seed + 1, 'block-markov'), design);

function densityEstimate({ data, options: given }) {
  const options = resolveOptions(method.options, given);
  const { codes, from, to } = method.read(data, options);
  return fitDensity(countsOf(codes.length, from, to), options).density.k;
}

async function reportFits(name, count, design, shuffled = false) {
  const results = [];
  for (const seed of indices(count)) {
    const { data, options, truth } = draw(seed, design);
    if (shuffled) new Random(seed).shuffle(data.table.columns[2].cells);
    const { fit } = await fitMethod(method, data, options);
    const labels = fit.groups.ids.map((id) => truth.groups.labels[truth.groups.ids.indexOf(id)]);
    const agreement = adjustedRandIndex(fit.groups.labels, labels);
    results.push({
      ...fit.details.estimates,
      agreement,
      beatsShuffles: +beatsShuffles(fit.details),
    });
  }
  for (const key of Object.keys(results[0] ?? {}))
    report(`${name}: mean ${key}`, mean(results.map((one) => one[key])));
}

for (const [test, kinds, paper, margin] of sets > 0
  ? [
      ['assortative', 3, 3, 0.15],
      ['assortative', 6, 6, 0.15],
      ['assortative', 10, 10, 0.15],
      ['random', 3, 1.3, 0.3],
    ]
  : []) {
  const found = indices(sets).map((seed) => densityEstimate(draw(seed, { test, kinds })));
  report(`${test}, K = ${kinds}: the density rule's mean`, mean(found), {
    atLeast: paper - margin,
    atMost: paper + margin,
  });
}
await reportFits('assortative, K = 3', fits, {});
await reportFits('assortative, K = 10', fits, { kinds: 10 });
await reportFits('random, K = 3', fits, { test: 'random' });
const CLINICAL = { codes: 100, kinds: 4, transitions: 10_000, patients: 500, skew: 1.2 };
await reportFits('skewed frequencies, K = 4', 4 * fits, CLINICAL);
await reportFits('skewed frequencies, shuffled', 4 * fits, CLINICAL, true);
