import { largestColumns } from '../../src/core/numeric/matrix';
import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/biclustering/latent-block';
import {
  PAPER_DESIGN,
  simulateCheckerboard,
} from '@core/methods/biclustering/latent-block/simulate';
import { featureSlopes } from '@core/methods/biclustering/latent-block/slopes';
import { Random } from '@core/numeric/random';
import { correlation, indices, mean } from '@core/numeric/vector';
import { reportKnownClasses, reportSeparatedGroups } from '../support/separated-groups';
import { flag, report } from '../support/targets';

const sets = flag('sets', 20);
const fewer = Math.ceil(sets / 4);
const TRUE_SIZE = { k: [3, 3], featureGroups: [4, 4] };

async function fitEach(count, design, settings = {}) {
  const found = { samples: [], features: [], rightSize: [], slopes: [] };
  for (const seed of indices(count)) {
    const planted = simulateCheckerboard(
      { ...PAPER_DESIGN, ...design },
      new Random(seed + 1, 'validate'),
    );
    const { data, options, truth } = planted.simulation;
    const { fit } = await fitMethod(method, data, { ...options, bootstrap: 0, ...settings });
    found.samples.push(adjustedRandIndex(fit.groups.labels, truth.groups.labels));
    found.features.push(adjustedRandIndex(largestColumns(fit.model.w), planted.featureLabels));
    found.rightSize.push(+(fit.k === 3 && fit.summary.featureGroups === 4));
    if (design.slopeSpread)
      found.slopes.push(correlation(featureSlopes(fit.model).values, planted.slopes));
  }
  return found;
}

const plain = await fitEach(sets, {});
report('lowest ARI of the samples', Math.min(...plain.samples), { atLeast: 0.98 });
report('lowest ARI of the features', Math.min(...plain.features), { atLeast: 0.98 });
report('mean ARI of the features', mean(plain.features));
report('share where BIC picks 3 × 4', mean(plain.rightSize), { atLeast: 0.9 });

const adjusted = await fitEach(fewer, { slopeSpread: 1 });
report('with a covariate: lowest correlation of slopes', Math.min(...adjusted.slopes), {
  atLeast: 0.95,
});
report('with a covariate: share where BIC picks 3 × 4', mean(adjusted.rightSize));

for (const kind of ['binary', 'count']) {
  const found = await fitEach(fewer, { kind });
  report(`${kind}: lowest ARI of the samples`, Math.min(...found.samples), { atLeast: 0.9 });
  report(`${kind}: mean ARI of the features`, mean(found.features));
  report(`${kind}: share where BIC picks 3 × 4`, mean(found.rightSize));
}

for (const [update, startFrom] of [
  ['mm', 'kmeans'],
  ['mm', 'random'],
  ['fixed-point', 'random'],
]) {
  const found = await fitEach(fewer, {}, { ...TRUE_SIZE, update, startFrom, starts: 1 });
  const recovered = found.samples.map((ari) => +(ari >= 0.98));
  report(`${update} from one ${startFrom} start: share finding the sample groups`, mean(recovered));
}

await reportSeparatedGroups(method, fewer);
await reportKnownClasses(method);
