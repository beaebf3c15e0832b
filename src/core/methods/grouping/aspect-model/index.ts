import { DISPERSION_DEPARTURE, loggedCounts, rateTable } from '@core/families/grouping/counts';
import {
  clusteringFinding,
  clusteringParagraph,
  clusteringSections,
  membershipFigures,
} from '@core/families/grouping/sections';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import { counted } from '@core/data/text';
import { mapMatrix } from '@core/numeric/matrix';
import { fit, options, predict, read } from './fit';

export default defineMethod({
  id: 'aspect-model',
  family: 'grouping',
  title: 'Aspect model',
  question:
    'Which few profiles are my samples’ counts mixed from, and how much of each does a sample hold?',
  whenToUse:
    'For raw counts when a sample may be a blend, such as of cell types or mutation signatures, and not a member of one group.',
  rank: 58,
  pattern: ['999955522', '999555222', '995555222', '955552222', '955222222', '552222222'],
  references: [
    'Hofmann T (2001). Unsupervised learning by probabilistic latent semantic analysis. Machine Learning 42:177–196.',
  ],
  departures: [
    'The likelihood is taken given each sample’s total, which gives the same fit as the joint form. BIC counts samples, not reads, as the observations.',
    'Each start is a k-means partition run for a few steps, and the best is run to the end.',
    DISPERSION_DEPARTURE,
  ],
  shapes: ['matrix'],
  unitMatters: 'It models counts, whose noise follows from their size.',
  options,
  read,
  fit,
  predict,
  neededFeatures: ({ frame }) => frame.featureIds,
  checks: {
    kind: 'gaussian-null',
    takesAsCount: () => true,
    refitOptions: (given) => ({ ...given, starts: Math.min(given.starts, 2) }),
  },
  finding: (result) => clusteringFinding(result),
  sections(result) {
    const { frame, parameters: profiles } = result.fit.model;
    const rates = mapMatrix(profiles, (share) => share * frame.usualTotal);
    const blocks = [
      ...membershipFigures(
        result,
        'The share of each sample’s counts that comes from each group’s profile. These are proportions of a blend, not probabilities.',
      ),
      rateTable(
        result,
        rates,
        frame.dispersions,
        'Expected counts in a pure sample of each profile, at the mean depth',
      ),
    ];
    return clusteringSections(
      result,
      { title: 'The profiles', blocks },
      loggedCounts(result.input.matrix, true),
    );
  },
  methodsParagraph: (result) =>
    clusteringParagraph(
      result,
      'The aspect model (probabilistic latent semantic analysis) was fitted to the counts by EM, from the best of ' +
        `${counted(result.options.starts, 'k-means start')}. Each sample was assigned to the aspect with its largest share.`,
    ),
  simulate: (random, size) => simulateGroups(random, size, { values: 'counts', shift: 1.2 }),
});
