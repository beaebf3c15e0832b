import { defineMethod } from '@core/analysis/method';
import type { Fit } from '@core/analysis/results';
import type { Matrix } from '@core/numeric/matrix';
import { options } from './options';
import { pairFinding, pairMethods, pairSections } from './pair-sections';
import { fitPairs, type PairDetails } from './pairs';
import { patternFinding, patternMethods, patternSections } from './pattern-sections';
import { fitPatterns, type PatternFit } from './patterns';
import { readItems, suggestItems } from './input';
import { QUICK_DESIGN, simulateItems } from './simulate';

type Either = Fit<Matrix, PairDetails> | PatternFit;

const hasPatterns = (fit: Either): fit is PatternFit => fit.details.machine === 'restricted';

export default defineMethod({
  id: 'boltzmann',
  family: 'study-tools',
  title: 'Co-occurrence (Boltzmann machine)',
  question: 'Which mutations or symptoms occur together?',
  whenToUse:
    'For up to a few dozen yes/no items per patient. It tells direct links from those that other items explain.',
  rank: 42,
  pattern: ['990000', '990090', '009900', '000009', '999900', '009900'],
  references: [
    'Ackley DH, Hinton GE, Sejnowski TJ (1985). A learning algorithm for Boltzmann machines. Cognitive Science 9(1), 147–169.',
    'Hinton GE (2002). Training products of experts by minimizing contrastive divergence. Neural Computation 14(8), 1771–1800.',
    'Besag J (1975). Statistical analysis of non-lattice data. The Statistician 24(3), 179–195.',
  ],
  departures: [
    'The full machine has no hidden units, so that its weights can be estimated and tested. It is fitted by the exact likelihood up to 16 items and by pseudo-likelihood beyond, in place of sampled gradients.',
    'Weights have a weak normal prior, without which two items that never occur together have no finite estimate.',
    'The restricted machine has at most 8 hidden units, so that its likelihood is exact. By default that likelihood finishes what contrastive divergence starts.',
  ],
  shapes: ['table', 'matrix'],
  options,
  suggestOptions: suggestItems,
  read: readItems,
  fit: (input, used, context): Promise<Either> =>
    (used.machine === 'full' ? fitPairs : fitPatterns)(input, used, context),
  unconverged: null,
  checks: {
    kind: 'none',
    reason:
      'This tool does not group patients. For pairs, go by the intervals and the adjusted p-values; for hidden patterns, by the gain in held-out patients.',
  },
  finding: ({ input, options: used, fit }) =>
    hasPatterns(fit)
      ? patternFinding(input, fit)
      : pairFinding(input, fit.details, used.falseDiscoveryRate),
  sections: ({ input, options: used, fit }) =>
    hasPatterns(fit)
      ? patternSections(input, fit)
      : pairSections(input, fit.details, used.falseDiscoveryRate),
  methodsParagraph: ({ input, options: used, fit }) =>
    hasPatterns(fit)
      ? patternMethods(input, fit, used)
      : pairMethods(input, fit.details, used.falseDiscoveryRate),
  simulate: (random, size) => simulateItems(random, size === 'quick' ? QUICK_DESIGN : {}),
});
