// The conclusion on matrices of a realistic size. --method=ID --only=NAME,NAME --sets=N --features=N --samples=N
import { methods } from '@core/methods/registry';
import { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { checksOf, runOf, tallied } from '../support/runs';
import { onePopulation, plantedGroups, POPULATIONS } from '../support/single-populations';
import { flag, report } from '../support/targets';

const SETS = flag('sets', 100);
const SIZE = { features: flag('features', 500), samples: flag('samples', 100) };
const method = methods.find(({ id }) => id === flag('method', 'kmeans'));

/** A grouping is made to divide even one population, or the checks would have nothing to judge. */
function draw(design, random) {
  const { data, k } =
    design === 'planted'
      ? plantedGroups(random, SIZE)
      : { data: onePopulation(design, random, SIZE), k: 2 + random.integer(3) };
  return { data, options: flag('k', 'given') === 'given' ? { k: [k, k] } : {} };
}

for (const design of flag('only', [...Object.keys(POPULATIONS), 'planted'].join()).split(',')) {
  const conclusions = [];
  for (const set of indices(SETS)) {
    const { data, options } = draw(design, new Random(set + 1, design));
    const checks = await checksOf(await runOf(method, data, options, { seed: set + 1 }));
    conclusions.push(checks.assessment.conclusion);
  }
  console.log(`  ${design}: ${tallied(conclusions)}`);
  report(
    `${method.id}, ${design}: distinct of ${SETS}`,
    conclusions.filter((conclusion) => conclusion === 'distinct').length,
    design === 'planted' ? { atLeast: 0.9 * SETS } : { atMost: (9 * SETS) / 100 },
  );
}
