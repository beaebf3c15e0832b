import { benjaminiHochberg } from '@core/models/tests/adjust';
import { contingencyTest, kruskalWallis } from '@core/models/tests/association';
import { hypergeometricTail } from '@core/models/tests/hypergeometric';
import { expect, it } from 'vitest';
import { expectClose } from '../support/expect-close';
import expected from './association.json';

const { group, pair, amount, sex, rare } = expected.data;

it('the Kruskal–Wallis test with ties equals R', () => {
  const { p, effect } = kruskalWallis(group, amount);
  expectClose([p, effect], expected.kruskal, 1e-10);
});

it('the chi-squared test and Cramér’s V equal R', () => {
  const { test, p, effect } = contingencyTest(group, sex);
  expect(test).toBe('Chi-squared');
  expectClose([p, effect], expected.pearson, 1e-10);
});

it('two by two gets Fisher’s exact test, equal to R', () => {
  expectClose(contingencyTest(pair, sex).p, expected.fisher, 1e-10);
});

it('sparse tables get a permutation p-value, within its sampling error of R’s', () => {
  const { test, p } = contingencyTest(group, rare);
  expect(test).toBe('Chi-squared, by permutation');
  // It stops at 100 matches, so its relative standard error is at most a tenth.
  expectClose(p / expected.permuted, 1, 0.25);
});

it('there is no test when either side is constant', () => {
  expect(kruskalWallis([1, 1, 2], [4, 4, 4])).toBeNull();
  expect(contingencyTest([1, 1, 1], ['a', 'b', 'a'])).toBeNull();
});

it('the Benjamini–Hochberg adjustment equals R', () => {
  expectClose(benjaminiHochberg(expected.p), expected.adjusted, 1e-12);
});

it.each(expected.urns)('$hits hits of $drawn drawn equal phyper', ({ hits, p, ...urn }) => {
  expectClose(hypergeometricTail(hits, urn) / p, 1, 1e-9);
});
