import { loadingsSection, predictLinear } from '@core/families/grouping/loadings';
import { MAP_CHECKS, mapFigures, sentences } from '@core/families/grouping/maps';
import { readSamples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import { counted, formatPercent } from '@core/data/text';
import { mean } from '@core/numeric/vector';
import { LEAST_UNIQUENESS } from './em';
import { fit, options } from './fit';

export default defineMethod({
  id: 'factor-analysis',
  family: 'grouping',
  title: 'Factor analysis',
  question: 'Which few hidden factors explain why my features rise and fall together?',
  whenToUse: 'When features differ in how noisy they are, and only what they share is of interest.',
  rank: 73,
  pattern: ['990000300', '770000030', '880000003', '000990300', '000770030', '000880003'],
  references: [
    'Rubin DB, Thayer DT (1982). EM algorithms for ML factor analysis. Psychometrika 47:69–76.',
    'Kaiser HF (1958). The varimax criterion for analytic rotation in factor analysis. Psychometrika 23:187–200.',
  ],
  departures: [
    `Features are standardised, and uniquenesses kept at ${LEAST_UNIQUENESS} or more, as R’s factanal does.`,
    'The number of factors is chosen by deterministic parallel analysis, from 1 to 10.',
  ],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data, { fewestSamples: 8, fewestFeatures: 3, scaleFree: true }),
  fit,
  predict: predictLinear,
  neededFeatures: (model) => model.projection.featureIds,
  unconverged: 'Allow more iterations, or ask for fewer factors.',
  checks: MAP_CHECKS,
  finding: ({ fit: { k, details } }) =>
    sentences(
      `With ${counted(k, 'factor')}, the model explains ${formatPercent(1 - mean(details.uniquenesses))} of the average feature's variance.`,
      details.aboveChance === 0
        ? 'The features share no more than unrelated features would by chance.'
        : '',
    ),
  sections({ input, fit: { map, details } }) {
    if (!map) return [];
    const meaning = 'A loading is the correlation between a feature and a factor.';
    const unique = { title: 'Uniqueness', values: details.uniquenesses };
    return [
      {
        id: 'map',
        title: 'Map',
        blocks: mapFigures(map, 'Its position is its expected value on each factor.'),
      },
      loadingsSection(input.matrix, details.loadings, map.axes, meaning, [unique]),
    ];
  },
  methodsParagraph: ({ fit, options }) =>
    sentences(
      `A model with ${counted(fit.k, 'factor')} was fitted to the standardised features by EM, keeping the best of ${counted(options.starts, 'start')}.`,
      options.k?.[0] === fit.k ? '' : 'The number was chosen by deterministic parallel analysis.',
      options.shrinkage > 0
        ? `The loadings had a normal prior with precision ${options.shrinkage}.`
        : '',
      options.nonNegative
        ? 'Loadings were held non-negative.'
        : `The rotation was ${options.rotation}.`,
      'Scores are posterior means.',
    ),
  simulate: simulateGroups,
});
