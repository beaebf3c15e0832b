import { LECTURE_NOTES } from '@core/families/grouping/criteria';
import { numberedGroups } from '@core/families/grouping/search';
import { clusteringFinding } from '@core/families/grouping/sections';
import { withFewerStarts } from '@core/families/grouping/guesses';
import { simulateGroups } from '@core/families/matrices/simulate';
import { projectSamples } from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import { membershipsOf } from './em';
import { fit, read } from './fit';
import { options } from './options';
import { methodsParagraph, sections } from './sections';

export default defineMethod({
  id: 'gaussian-mixture',
  family: 'grouping',
  title: 'Gaussian mixture',
  question: 'Do my samples form groups, how many, and how sure is each sample’s place?',
  whenToUse:
    'A sound first choice for measurements or logged expression. It allows groups of different sizes and shapes, gives probabilities, and can answer that there is only one group.',
  rank: 10,
  pattern: ['252000000', '595000130', '252001473', '000014741', '000037410', '000003100'],
  references: [
    'Fraley C, Raftery AE (2002). Model-based clustering, discriminant analysis, and density estimation. Journal of the American Statistical Association 97:611–631.',
    'Celeux G, Govaert G (1995). Gaussian parsimonious clustering models. Pattern Recognition 28:781–793.',
    LECTURE_NOTES,
  ],
  departures: [
    'Many features are first reduced to the principal components that stand above the noise: at most six, and one for every eight samples. The likelihood is then that of the components.',
    'Starts are k-means partitions of the raw, standardised and whitened data, where mclust cuts one tree. Each form goes on from its most promising start, and the best form for each K from all.',
    'Without a prior, a group with its own spread needs three samples, and one with its own tilt two more than the dimensions. Smaller groups make the likelihood as large as one likes.',
  ],
  shapes: ['matrix'],
  options,
  read,
  fit,
  predict({ frame, parameters, clusters }, data) {
    const { ids, points } = projectSamples(frame, data);
    const memberships = membershipsOf(points, parameters.components);
    return { groups: numberedGroups(ids, memberships, clusters), warnings: [] };
  },
  neededFeatures: ({ frame }) => frame.featureIds,
  checks: {
    kind: 'gaussian-null',
    refitOptions: (given, { model }) => ({
      ...withFewerStarts(given),
      covariance: model.parameters.form,
    }),
  },
  finding: (result) => clusteringFinding(result),
  sections,
  methodsParagraph,
  simulate: simulateGroups,
});
