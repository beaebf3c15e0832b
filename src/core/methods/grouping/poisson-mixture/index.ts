import { DISPERSION_DEPARTURE, loggedCounts, rateTable } from '@core/families/grouping/counts';
import { LECTURE_NOTES } from '@core/families/grouping/criteria';
import {
  clusteringFinding,
  clusteringParagraph,
  clusteringSections,
  membershipFigures,
} from '@core/families/grouping/sections';
import { withFewerStarts } from '@core/families/grouping/guesses';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import { kindOfValues } from '@core/data/prepare/diagnose';
import { counted } from '@core/data/text';
import { fit, options, predict, read } from './fit';

export default defineMethod({
  id: 'poisson-mixture',
  family: 'grouping',
  title: 'Poisson mixture',
  question: 'Do my samples form groups in their raw counts?',
  whenToUse:
    'For read counts or copy-number states that have not been normalised or logged, above all when many counts are small.',
  rank: 57,
  pattern: ['090000000', '990000000', '999000500', '999005550', '999055555', '999555555'],
  references: [
    'Rau A, Maugis-Rabusseau C, Martin-Magniette M-L, Celeux G (2015). Co-expression analysis of high-throughput transcriptome sequencing data with Poisson mixture models. Bioinformatics 31:1420–1427.',
    LECTURE_NOTES,
  ],
  departures: [
    'From ten features up, each sample’s rates are scaled by its total count, so that sequencing depth makes no groups.',
    DISPERSION_DEPARTURE,
  ],
  shapes: ['matrix'],
  unitMatters: 'It models counts, whose noise follows from their size.',
  options,
  read,
  recommend: ({ matrix }) =>
    kindOfValues(matrix.values) === 'counts'
      ? 'The values are raw counts, which this method models as they are, allowing for sequencing depth.'
      : null,
  fit,
  predict,
  neededFeatures: ({ frame }) => frame.featureIds,
  checks: { kind: 'gaussian-null', takesAsCount: () => true, refitOptions: withFewerStarts },
  finding: (result) => clusteringFinding(result),
  sections(result) {
    const { frame, parameters } = result.fit.model;
    const byDepth = frame.usualTotal !== null;
    const title = `Expected counts in each group${byDepth ? ', at the mean depth' : ''}`;
    const blocks = [
      rateTable(result, parameters.rates, frame.dispersions, title),
      ...membershipFigures(
        result,
        'Each sample’s probability of each group. The model takes features to be independent, so with many of them it is too sure.',
      ),
    ];
    return clusteringSections(
      result,
      { title: 'The mixture', blocks },
      loggedCounts(result.input.matrix, byDepth),
    );
  },
  methodsParagraph(result) {
    const offset =
      result.fit.model.frame.usualTotal === null
        ? 'no offset'
        : 'each sample’s total count as an offset';
    return clusteringParagraph(
      result,
      `A mixture of independent Poisson distributions, with ${offset}, was fitted by EM from ` +
        `${counted(result.options.starts, 'k-means start')}. Figures show counts as ln(1 + count), after any allowance for depth.`,
    );
  },
  simulate: (random, size) => simulateGroups(random, size, { values: 'counts', shift: 1.2 }),
});
