import { labelledMatrix } from '@core/families/matrices/simulate';
import affinityPropagation from '@core/methods/grouping/affinity-propagation';
import aspectModel from '@core/methods/grouping/aspect-model';
import divisive from '@core/methods/grouping/divisive';
import fuzzyKMeans from '@core/methods/grouping/fuzzy-kmeans';
import gaussianMixture from '@core/methods/grouping/gaussian-mixture';
import hierarchical from '@core/methods/grouping/hierarchical';
import kMeans from '@core/methods/grouping/kmeans';
import poissonMixture from '@core/methods/grouping/poisson-mixture';
import similarityMixture from '@core/methods/grouping/similarity-mixture';
import { matrixOf } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';

export const FOR_MEASUREMENTS = [
  gaussianMixture,
  kMeans,
  hierarchical,
  fuzzyKMeans,
  divisive,
  affinityPropagation,
  similarityMixture,
];
export const FOR_COUNTS = [poissonMixture, aspectModel];

const MARKERS = 20;

function planted(sizes, features, cell) {
  const labels = sizes.flatMap((size, at) => new Array(size).fill(at + 1));
  const values = matrixOf(features, labels.length, (feature, sample) => {
    const isMarker = sizes.length > 1 && Math.floor(feature / MARKERS) + 1 === labels[sample];
    return cell(feature, sample, +isMarker);
  });
  return { data: labelledMatrix(values, labels).data, labels };
}

/** Genes have their own baselines, and noise whose log SD varies by `unevenness`. Markers rise by 2. */
export function plantedMeasurements(random, sizes, { features = 200, unevenness = 0 } = {}) {
  const baselines = indices(features).map(() => random.normal(8, 2));
  const spreads = baselines.map(() => Math.exp(random.normal(0, unevenness)));
  return planted(sizes, features, (gene, _, raised) =>
    random.normal(baselines[gene] + 2 * raised, spreads[gene]),
  );
}

/** Depths alternate between 1 and 5, whatever the group. Markers triple; `dispersion` is the NB's. */
export function plantedCounts(random, sizes, { features = 200, dispersion = 0 } = {}) {
  const baselines = indices(features).map(() => Math.exp(random.normal(2, 1)));
  return planted(sizes, features, (gene, sample, raised) => {
    const extra = dispersion ? dispersion * random.gamma(1 / dispersion) : 1;
    return random.poisson(baselines[gene] * 3 ** raised * (sample % 2 ? 5 : 1) * extra);
  });
}
