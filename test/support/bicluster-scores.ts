import { adjustedRandIndex } from '@core/analysis/agreement';
import { fitMethod } from '@core/analysis/run';
import { mean } from '@core/numeric/vector';
import { cohortsWithKnownClasses } from './known-classes';
import { cpuSeconds, report } from './targets';

/** 2|A ∩ B| / (|A| + |B|), for two lists of ids. */
export function f1(first, second) {
  const inFirst = new Set(first);
  return (2 * second.filter((id) => inFirst.has(id)).length) / (first.length + second.length);
}

const sampleIdsOf = ({ samples }) => samples.map(({ id }) => id);

/** The mean, over the biclusters found, of the F1 of their samples with their best true match. */
export function clusteringF1(found, truth) {
  const bestMatch = (one) =>
    Math.max(...truth.map((own) => f1(sampleIdsOf(one), sampleIdsOf(own))));
  return found.length > 0 ? mean(found.map(bestMatch)) : 0;
}

/** Fits the defaults to ALL's most variable probes, and reports on the T lineage. */
export async function reportOnAll(method, mostSeconds) {
  for (const { name, data, labels } of cohortsWithKnownClasses().filter(
    (one) => one.name === 'ALL',
  )) {
    const { result, seconds } = await cpuSeconds(() => fitMethod(method, data));
    const { fit } = result;
    const lineage = data.matrix.sampleIds.filter((_, at) => labels[at] === 'T');
    const matches = fit.biclusters.map((one) => f1(sampleIdsOf(one), lineage));
    const best = Math.max(0, ...matches);
    console.log(`${name}: ${method.finding({ ...result, data, groupName: String })}`);
    console.log(JSON.stringify({ converged: fit.converged, ...fit.summary }));
    report(`${name}: best Jaccard index of a bicluster with T`, best / (2 - best));
    console.log(
      `${name}: bicluster sizes ${fit.biclusters.map((one) => `${one.features.length} × ${one.samples.length}`).join(', ')}`,
    );
    report(`${name}: ARI of the groups`, adjustedRandIndex(fit.groups.labels, labels));
    report(`${name}: processor seconds`, seconds, { atMost: mostSeconds });
  }
  report('peak memory, MB', process.resourceUsage().maxRSS / 1024, { atMost: 1024 });
}
