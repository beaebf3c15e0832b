import { expect, it } from 'vitest';
import { zeros } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { logistic } from '../../numeric/special';
import { indices } from '../../numeric/vector';
import { compareWithContinuum } from './continuum';

const SETS = 40;

/** How often three labels beat a score in 300 patients with a yes/no outcome. */
function wins(draw) {
  return indices(SETS).filter((seed) => {
    const random = new Random(seed);
    const drawn = indices(300).map(() => draw(random));
    const values = Float64Array.from(drawn, ({ chance }) => +(random.uniform() < chance));
    const patients = drawn.map(({ score, level }) => {
      return { rivals: [{ score }], expected: { labels: level }, separation: 0 };
    });
    const cohort = { outcome: { kind: 'binary', values }, covariates: zeros(0, 300) };
    return compareWithContinuum(cohort, patients, new Set(indices(300))).beatsScore;
  }).length;
}

it('ranges of one steep gradient do not beat its score', () => {
  const gradient = (random) => {
    const score = random.normal();
    const level = Math.abs(score) < 0.35 ? 0.5 : 0.5 + 0.45 * Math.sign(score);
    return { score, level, chance: logistic(4 * score) };
  };
  expect(wins(gradient)).toBeLessThanOrEqual(0.05 * SETS);
});

it('subtypes beat a score that blurs them', () => {
  const subtypes = (random) => {
    const level = [0.1, 0.5, 0.9][Math.floor(3 * random.uniform())];
    return { score: random.normal(level, 0.3), level, chance: level };
  };
  expect(wins(subtypes)).toBeGreaterThanOrEqual(0.9 * SETS);
});
