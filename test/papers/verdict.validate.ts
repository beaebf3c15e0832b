// How often the verdict is "supported", with and without groups. --only=NAME,NAME picks studies.
import fabia from '@core/methods/biclustering/fabia';
import robustMixture from '@core/methods/grouping/robust-t-mixture';
import ogclust from '@core/methods/subtyping/ogclust';
import growthMixture from '@core/methods/trajectories/growth-mixture';
import kMeans from '@core/methods/grouping/kmeans';
import gaussianMixture from '@core/methods/grouping/gaussian-mixture';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { checksOf, runOf } from '../support/runs';
import { cpuSeconds, flag, report } from '../support/targets';
import {
  biclusterDesign,
  outcomeDesign,
  sampleDesign,
  visitDesign,
  WITHOUT_GROUPS,
} from '../support/verdict-designs';

const SETS = flag('sets', 100);

const ofMatrix = (size, options) => (design, random) => ({
  data: sampleDesign(design, random, size),
  options: options?.(design, random),
});
function askedFor(design, random) {
  const k = design === 'planted' ? 3 : 2 + random.integer(2);
  return { k: [k, k] };
}
const ofKMeans = (scale) => ofMatrix({ features: 60, samples: 60, scale }, askedFor);

/** Settings that shorten the first fit and leave the refits of the checks as they are. */
const withOptions = (draw, added) => (design, random) => {
  const { data, options } = draw(design, random);
  return { data, options: { ...options, ...added } };
};

const STUDIES = {
  biclusters: [fabia, (design, random) => ({ data: biclusterDesign(design, random) })],
  trajectories: [growthMixture, withOptions(visitDesign, { k: [1, 4], starts: 8 })],
  subtypes: [ogclust, withOptions(outcomeDesign, { bootstraps: 0 })],
  groups: [robustMixture, ofMatrix({ features: 16, samples: 45 })],
  mixture: [gaussianMixture, ofMatrix({ features: 60, samples: 60 })],
  kmeans: [kMeans, ofKMeans('measured')],
  'kmeans-counts': [kMeans, ofKMeans('counts')],
  'kmeans-binary': [kMeans, ofKMeans('binary')],
};

async function verdictsOf(name, designs) {
  const [method, draw] = STUDIES[name];
  const verdicts = [];
  for (const set of indices(SETS)) {
    const design = designs[set % designs.length];
    const { data, options } = draw(design, new Random(set + 1, `${name}/${design}`));
    const run = await runOf(method, data, options, { seed: set + 1 });
    const { verdict, reasons } = await checksOf(run);
    verdicts.push({ design, verdict });
    if (flag('explain', 'no') === 'yes' && (verdict === 'supported') !== (design === 'planted')) {
      console.log(`${name}, ${design}, set ${set + 1}, K = ${run.fit.k}: ${reasons.join(' ')}`);
    }
  }
  for (const design of designs) {
    const counts = ['supported', 'weak', 'none', 'unchecked'].map((level) => {
      const own = verdicts.filter((one) => one.design === design && one.verdict === level);
      return `${own.length} ${level}`;
    });
    console.log(`  ${design}: ${counts.join(', ')}`);
  }
  return verdicts.filter(({ verdict }) => verdict === 'supported').length;
}

for (const name of flag('only', Object.keys(STUDIES).join()).split(',')) {
  const { seconds } = await cpuSeconds(async () => {
    report(`${name}: supported of ${SETS} without groups`, await verdictsOf(name, WITHOUT_GROUPS), {
      atMost: (9 * SETS) / 100,
    });
    report(`${name}: supported of ${SETS} planted`, await verdictsOf(name, ['planted']), {
      atLeast: (90 * SETS) / 100,
    });
  });
  report(`${name}: processor seconds`, Math.round(seconds));
}
