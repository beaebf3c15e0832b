import { adjustedRandIndex } from '@core/analysis/agreement';
import { simulateGroups } from '@core/families/matrices/simulate';
import { fitMethod } from '@core/analysis/run';
import { rowOf } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, mean, sum } from '@core/numeric/vector';
import { cohortsWithKnownClasses } from './known-classes';
import { cpuSeconds, report } from './targets';

const DESIGNS = [
  { samples: 60, features: 200, markers: 20, shift: 2 },
  { samples: 30, features: 1000, markers: 30, shift: 3 },
  { samples: 90, features: 500, markers: 50, shift: 1.5 },
];

/** Three groups, with every gene given its own baseline and unit. */
export function groupsInOddUnits(random, design) {
  const simulation = simulateGroups(random, 'quick', design);
  const { values } = simulation.data.matrix;
  for (const row of indices(values.rows)) {
    const [baseline, unit] = [random.normal(0, 1000), Math.exp(random.normal(0, 3))];
    rowOf(values, row).set(rowOf(values, row).map((value) => baseline + unit * value));
  }
  return simulation;
}

/** With defaults: three groups are found as three, and noise as one. */
export async function reportSeparatedGroups(method, sets) {
  for (const design of [...DESIGNS, { ...DESIGNS[0], shift: 0 }]) {
    const found = [];
    for (const seed of indices(sets)) {
      const { data, truth } = groupsInOddUnits(new Random(seed + 1, 'separated'), design);
      const { fit } = await fitMethod(method, data);
      found.push({ k: fit.k, ari: adjustedRandIndex(fit.groups.labels, truth.groups.labels) });
    }
    const name = `${design.samples} samples × ${design.features} genes, shift ${design.shift}`;
    const right = found.map(({ k }) => +(k === (design.shift > 0 ? 3 : 1)));
    report(`${name}: share with the true number of groups`, mean(right), { atLeast: 0.9 });
    if (design.shift === 0) continue;
    report(`${name}: lowest ARI`, Math.min(...found.map(({ ari }) => ari)), { atLeast: 0.9 });
  }
}

/** With defaults on ALL and golub: the cost, and how the groups divide the known classes. */
export async function reportKnownClasses(method) {
  for (const { name, data, labels } of cohortsWithKnownClasses()) {
    const { result, seconds } = await cpuSeconds(() => fitMethod(method, data));
    const { k, groups, biclusters, summary, alternatives } = result.fit;
    report(`${name}: CPU seconds`, seconds, { atMost: 120 });
    report(`${name}: peak memory, MB`, process.resourceUsage().maxRSS / 1024, { atMost: 1000 });
    console.log(`${name}: ${k} groups, ${biclusters.length} biclusters`, JSON.stringify(summary));
    for (const known of new Set(labels)) {
      const counts = indices(k).map((group) =>
        sum(labels.map((label, at) => +(label === known && groups.labels[at] === group + 1))),
      );
      console.log(`${name}: class ${known} by group: ${counts.join(' ')}`);
    }
    for (const fit of [result.fit, ...alternatives.filter((other) => other.k > 1)]) {
      report(`${name}: ARI with ${fit.k} groups`, adjustedRandIndex(fit.groups.labels, labels));
    }
  }
}
