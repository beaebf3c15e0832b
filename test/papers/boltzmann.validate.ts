// Flags: --sets=N for the full machine, --patterns=N for the restricted one.
import { fitMethod } from '@core/analysis/run';
import method from '@core/methods/study-tools/boltzmann';
import { pairName } from '@core/methods/study-tools/boltzmann/pairs';
import { itemTable, simulateItems } from '@core/methods/study-tools/boltzmann/simulate';
import { fromRows } from '@core/numeric/matrix';
import { Random } from '@core/numeric/random';
import { indices, mean, standardDeviation } from '@core/numeric/vector';
import { reportCoverage, tallyOf } from '../support/coverage';
import { flag, report } from '../support/targets';

const [sets, patternSets] = [flag('sets', 1000), flag('patterns', 50)];
const DESIGNS = {
  '10 items, exact': { patients: 500, items: 10, links: 6 },
  '20 items, pseudo-likelihood': { patients: 500 },
  'rare items': { patients: 300, items: 10, links: 6, bias: -3, strength: 2 },
  'no links': { patients: 300, items: 10, links: 0 },
  'no links, rare items': { patients: 300, items: 10, links: 0, bias: -3.3 },
  'no links, 5 patients per item': { patients: 100, items: 20, links: 0, bias: -1 },
};

for (const [name, design] of sets > 0 ? Object.entries(DESIGNS) : []) {
  const [covered, linksCovered, falseShares, powers] = [[], [], [], []];
  for (const seed of indices(sets)) {
    const { data, options, truth } = simulateItems(new Random(seed + 1, name), design);
    const { fit, input } = await fitMethod(method, data, options);
    const links = Object.fromEntries(
      Object.entries(truth.estimates).filter(([, weight]) => weight !== 0),
    );
    const found = fit.details.pairs.filter(({ q }) => q <= 0.05);
    const real = found.filter(
      ({ first, second }) => pairName(input.names[first], input.names[second]) in links,
    );
    covered.push(...tallyOf(fit, truth.estimates));
    linksCovered.push(...tallyOf(fit, links));
    falseShares.push((found.length - real.length) / Math.max(1, found.length));
    powers.push(real.length / Object.keys(links).length);
  }
  reportCoverage(`${name}, all pairs`, covered, { atLeast: 93 });
  report(`${name}: false discovery rate`, mean(falseShares), { atMost: 0.05 });
  report(`${name}: its standard error`, standardDeviation(falseShares) / Math.sqrt(sets));
  if (linksCovered.length === 0) continue;
  reportCoverage(`${name}, true links`, linksCovered, { atLeast: 93 });
  report(`${name}: power`, mean(powers));
}

/** Each pattern is on in 30% of patients, and raises four of 12 items from 10% to 75%. */
function plantedPatterns(random, patterns) {
  const rows = indices(500).map(() => {
    const on = indices(patterns).map(() => random.uniform() < 0.3);
    return indices(12).map((item) => +(random.uniform() < (on[Math.floor(item / 4)] ? 0.75 : 0.1)));
  });
  return itemTable(fromRows(rows));
}

for (const patterns of patternSets > 0 ? [0, 2] : []) {
  const right = [];
  for (const seed of indices(patternSets)) {
    const { data } = plantedPatterns(new Random(seed + 1, 'patterns'), patterns);
    right.push(+((await fitMethod(method, data, { machine: 'restricted' })).fit.k === patterns));
  }
  report(`${patterns} hidden patterns: share with the true number`, mean(right), { atLeast: 0.9 });
}
