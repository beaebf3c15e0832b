// Every biclustering method, and three from R, on the pattern that each of ours is made for.
import { fitMethod } from '@core/analysis/run';
import {
  simulateBlocks,
  symmetricDesign,
} from '@core/methods/biclustering/convex-bicluster/simulate';
import { QUICK_DESIGN as MODULES, simulateDesign } from '@core/methods/biclustering/fabia/simulate';
import {
  QUICK_DESIGN as CHECKERBOARD,
  simulateCheckerboard,
} from '@core/methods/biclustering/latent-block/simulate';
import { simulateBlends } from '@core/methods/biclustering/lpd/simulate';
import { simulateOverlap } from '@core/methods/biclustering/plaid-mixture/simulate';
import { methods } from '@core/methods/registry';
import { Random } from '@core/numeric/random';
import { indices, mean } from '@core/numeric/vector';
import { PEERS, runPeer } from '../support/bicluster-peers';
import { f1 } from '../support/bicluster-scores';
import { cpuSeconds, flag, hasRPackage } from '../support/targets';

const only = flag('only', '');
const isWanted = (name) => only === '' || only.split(',').includes(name);

const ON_OFF = { ...symmetricDesign(0.15), samples: 40, featureClusters: 10, groups: 4 };
const PATTERNS = {
  Modules: (random) => simulateDesign(MODULES, random),
  Checkerboard: (random) =>
    simulateCheckerboard({ ...CHECKERBOARD, features: 100 }, random).simulation,
  'Overlapping groups': (random) => simulateOverlap(random, { samples: 40, features: 200 }),
  'On/off blocks': (random) => simulateBlocks(ON_OFF, random),
  Blends: (random) => simulateBlends(random, 'quick'),
};

function groupSets({ labels }) {
  const named = [...new Set(labels)].filter((label) => label > 0);
  return named.map((group) => indices(labels.length).filter((at) => labels[at] === group));
}

function biclusterSets(biclusters, { sampleIds }) {
  return biclusters.map(({ samples }) => samples.map(({ id }) => sampleIds.indexOf(id)));
}

const sets = Object.entries(PATTERNS).flatMap(([pattern, simulate]) =>
  indices(flag('sets', 10)).map((at) => {
    const { data, truth } = simulate(new Random(at + 1, 'comparison'));
    const planted = truth.biclusters
      ? biclusterSets(truth.biclusters, data.matrix)
      : groupSets(truth.groups);
    return { pattern, data, planted, values: data.matrix.values, k: planted.length };
  }),
);

/** Methods whose groups may overlap or leave samples out are read by their biclusters. */
function sampleSets({ groups, biclusters, k }, matrix) {
  const isPartition = groups?.labels.every((label) => label > 0) && !groups.extra?.clusters;
  if (!isPartition) return biclusterSets(biclusters, matrix);
  return k > 1 ? groupSets(groups) : [];
}

async function runOurs(method) {
  const results = [];
  for (const { data } of sets) {
    const { result, seconds } = await cpuSeconds(() => fitMethod(method, data));
    results.push({ found: sampleSets(result.fit, data.matrix), seconds });
  }
  return results;
}

function meanBestMatch(own, others) {
  if (own.length === 0) return 0;
  return mean(own.map((one) => Math.max(0, ...others.map((other) => f1(one, other)))));
}

function printRow(name, results) {
  const cells = Object.keys(PATTERNS).map((pattern) => {
    const own = sets
      .map((set, at) => ({ ...set, ...results[at] }))
      .filter((set) => set.pattern === pattern);
    const average = (measure) => mean(own.map(measure)).toFixed(2);
    const recovery = average(({ planted, found }) => meanBestMatch(planted, found));
    const relevance = average(({ planted, found }) => meanBestMatch(found, planted));
    const failures = own.filter(({ failed }) => failed).length;
    const note = failures > 0 ? `; ${failures} failed` : '';
    return `${recovery} / ${relevance} (${average(({ seconds }) => seconds)} s${note})`;
  });
  console.log(`| ${[name, ...cells].join(' | ')} |`);
}

console.log('Recovery / relevance of the sets of samples (processor time)\n');
console.log(`| Method | ${Object.keys(PATTERNS).join(' | ')} |`);
console.log(`|${' --- |'.repeat(1 + Object.keys(PATTERNS).length)}`);
for (const method of methods.filter(
  ({ id, family }) => family === 'biclustering' && isWanted(id),
)) {
  printRow(`\`${method.id}\``, await runOurs(method));
}
for (const peer of PEERS.filter(({ library }) => isWanted(library))) {
  if (hasRPackage(peer.library)) printRow(peer.name, runPeer(peer, sets));
  else console.log(`skipped: ${peer.name}, as the R package ${peer.library} is not installed`);
}
