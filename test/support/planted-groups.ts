import { adjustedRandIndex } from '@core/analysis/agreement';
import { labelledMatrix } from '@core/families/matrices/simulate';
import { groupSizes } from '@core/analysis/results';
import { fitMethod } from '@core/analysis/run';
import { matrixOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { cohortsWithKnownClasses } from './known-classes';
import { cpuSeconds, report } from './targets';

const DESIGNS = {
  'equal sizes': { sizes: [40, 40, 40], unitSpread: 0 },
  'sizes 80, 28, 12': { sizes: [80, 28, 12], unitSpread: 0 },
  'sizes 60, 40, 20, units within about 2-fold': { sizes: [60, 40, 20], unitSpread: 0.35 },
  'sizes 60, 40, 20, any units': { sizes: [60, 40, 20], unitSpread: 3 },
  'no groups': { sizes: [120], unitSpread: 0 },
};

/** 200 genes with their own baselines and units; 20 are raised by two deviations in each group. */
export function plantedGroups(random, { sizes, unitSpread }) {
  const labels = sizes.flatMap((size, group) => new Array(size).fill(group + 1));
  const units = indices(200).map(() => 1e-3 * Math.exp(random.normal(0, unitSpread)));
  const baselines = units.map(() => random.normal(8, 2));
  const values = matrixOf(200, labels.length, (gene, sample) => {
    const shift = Math.floor(gene / 20) + 1 === labels[sample] ? 2 : 0;
    return baselines[gene] + units[gene] * random.normal(shift);
  });
  return labelledMatrix(values, labels);
}

/** On 120 samples × 200 genes. Only the defaults have targets. */
export async function reportPlantedGroups(method, sets, options = undefined) {
  const target = options ? {} : { atLeast: 0.9 };
  for (const [design, settings] of Object.entries(DESIGNS)) {
    const found = [];
    for (const seed of indices(sets)) {
      const { data, truth } = plantedGroups(new Random(seed + 1, design), settings);
      const { fit } = await fitMethod(method, data, options);
      found.push({ k: fit.k, ari: adjustedRandIndex(fit.groups.labels, truth.groups.labels) });
    }
    const name = `${design}, ${JSON.stringify(options) ?? 'defaults'}`;
    const right = mean(found.map(({ k }) => +(k === settings.sizes.length)));
    report(`${name}: share with the true number of groups`, right, target);
    if (settings.sizes.length === 1) continue;
    report(`${name}: lowest ARI`, Math.min(...found.map(({ ari }) => ari)), target);
  }
}

/** On ALL and golub, with defaults and with two groups asked for. */
export async function reportCohorts(method) {
  for (const { name, data, labels } of cohortsWithKnownClasses()) {
    for (const options of [{}, { k: [2, 2] }]) {
      const { result, seconds } = await cpuSeconds(() => fitMethod(method, data, options));
      const { groups } = result.fit;
      const how = `${options.k ? 'two groups' : 'defaults'}, ${seconds.toFixed(1)} s`;
      const sizes = groupSizes(groups).join(', ');
      report(`${name} (${how}): sizes ${sizes}; ARI`, adjustedRandIndex(groups.labels, labels));
    }
  }
}
