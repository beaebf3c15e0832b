import { numberedGroups } from '@core/families/grouping/search';
import { readNewSamples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import { nearestCentres } from '@core/models/kmeans';
import { hardMemberships } from '@core/numeric/labels';
import { fit, joined, read } from './fit';
import { options } from './options';
import { finding, methodsParagraph, sections } from './sections';
import { pointsIn } from './views';

/** With fewer, a mixture can model the features themselves, and gives probabilities too. Counts have a mixture of their own. */
const MANY_FEATURES = 100;
const REFIT_RESAMPLES = 6;

export default defineMethod({
  id: 'consensus',
  family: 'grouping',
  title: 'Consensus clustering',
  question: 'Which samples stay together however the cohort is resampled, and in how many groups?',
  whenToUse:
    'The first choice for expression and other data with many features. It gives the consensus heatmaps that reviewers know, shows how groups nest, and can answer that there is only one group.',
  rank: 12,
  pattern: ['999100000', '999100000', '999200000', '112999100', '000999100', '000111999'],
  references: [
    'Monti S, Tamayo P, Mesirov J, Golub T (2003). Consensus clustering: a resampling-based method for class discovery and visualization of gene expression microarray data. Machine Learning 52:91–118.',
    'Wilkerson MD, Hayes DN (2010). ConsensusClusterPlus: a class discovery tool with confidence assessments and item tracking. Bioinformatics 26:1572–1573.',
    'Șenbabaoğlu Y, Michailidis G, Li JZ (2014). Critical limitations of consensus clustering in class discovery. Scientific Reports 4:6207.',
    'Ng AY, Jordan MI, Weiss Y (2002). On spectral clustering: analysis and an algorithm. Advances in Neural Information Processing Systems 14:849–856.',
    'Zelnik-Manor L, Perona P (2005). Self-tuning spectral clustering. Advances in Neural Information Processing Systems 17:1601–1608.',
  ],
  departures: [
    'By default each resample is divided by spectral clustering, on the sum of three neighbour graphs: of all the features, of their most variable quarter and of their most variable sixteenth. The number of groups is that graph’s largest eigengap.',
    'The samples are divided only if they are lumpier than one Gaussian cloud with the same correlations. Give a range from 2 to divide them regardless.',
    'Features are not resampled.',
  ],
  shapes: ['matrix'],
  options,
  read,
  recommend: ({ matrix }) =>
    matrix.values.rows >= MANY_FEATURES && !matrix.values.values.every(Number.isInteger)
      ? 'With this many features, it found known cancer classes better than the other methods.'
      : null,
  fit,
  predict({ frame, parameters: centres, clusters }, data) {
    const { sampleIds, values } = readNewSamples(data, frame.featureIds);
    const nearest = nearestCentres(joined(pointsIn(frame, values)), centres);
    const groups = numberedGroups(sampleIds, hardMemberships(nearest, centres.rows), clusters);
    return { groups, warnings: [] };
  },
  neededFeatures: ({ frame }) => frame.featureIds,
  checks: {
    kind: 'gaussian-null',
    refitOptions: (given) => ({
      ...given,
      resamples: Math.min(given.resamples ?? Infinity, REFIT_RESAMPLES),
    }),
  },
  finding,
  sections,
  methodsParagraph,
  simulate: simulateGroups,
});
