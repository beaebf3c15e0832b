import { defineMethod } from '@core/analysis/method';
import { readInput } from './input';
import { options } from './options';
import { predict } from './predict';
import { search } from './search';
import { sections } from './sections';
import { PAPER_DESIGN, QUICK_DESIGN, simulateDesign } from './simulate';
import { finding, methodsParagraph } from './wording';

/** A refit seeks this many more patterns than were found, as a start needs some room. */
const SPARE_TERMS = 3;

export default defineMethod({
  id: 'fabia',
  family: 'biclustering',
  title: 'FABIA',
  question: 'Which sets of genes move together in only some of the samples?',
  whenToUse:
    'The first choice for expression data. Biclusters may overlap, hold genes that rise and genes that fall, and leave most genes out.',
  rank: 1,
  pattern: ['97500000', '75400000', '86597000', '00086000', '00097586', '00000475', '00000000'],
  references: [
    'Hochreiter S, Bodenhofer U, Heusel M, et al. (2010). FABIA: factor analysis for bicluster acquisition. Bioinformatics 26:1520–1527.',
  ],
  departures: [
    'The loadings are updated one term at a time by soft thresholding. The paper’s simultaneous update can diverge.',
    'FABIA’s factors are held at unit second moment, and the penalty is converted to the threshold that the same alpha settles at in the R package. Otherwise the fit drifts for hundreds of iterations as the loadings shrink and the factors grow.',
    'Starts are leading singular vectors from a random projection, rotated by varimax, in place of random or ICA loadings.',
    'The paper gives no rule for the penalty or the number of biclusters. Three penalties suited to the size of the matrix are compared, and up to 20 biclusters sought.',
    'By default the fit is refined under spike-and-slab priors, which drops unsupported biclusters, merges duplicates, adds small ones that were missed, sets aside patterns due to outlying or noisy samples, and decides the members. The plain algorithm leaves this out and uses the paper’s thresholds.',
    'Information content is divided by the number of samples, so that fits to different numbers of samples can be compared.',
    'Biclusters with fewer than two features or two samples are dropped.',
  ],
  shapes: ['matrix'],
  options,
  read: readInput,
  fit: search,
  predict,
  neededFeatures: (model) => model.featureIds,
  unconverged: 'Allow more iterations, and see whether the biclusters change.',
  checks: {
    kind: 'gaussian-null',
    refitOptions(given, fit) {
      const { alpha, biclustersSought, patternsKept } = fit.summary ?? {};
      const needed = Math.min(Number(biclustersSought), Number(patternsKept) + SPARE_TERMS);
      const terms = Math.max(1, needed);
      const k: [number, number] = [terms, terms];
      return { ...given, k, alpha: typeof alpha === 'number' ? alpha : null, starts: 1 };
    },
  },
  finding,
  sections,
  methodsParagraph,
  simulate: (random, size) =>
    simulateDesign(size === 'paper' ? PAPER_DESIGN : QUICK_DESIGN, random),
});
