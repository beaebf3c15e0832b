import { simulateGroups } from '@core/families/matrices/simulate';
import { projectSamples } from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import { divideColumns } from '@core/numeric/matrix';
import { fit } from './fit';
import { read } from './input';
import { options } from './options';
import { classify, type Model } from './result';
import { sections } from './sections';
import { simulateCentres } from './simulate';
import { finding, methodsParagraph } from './wording';

export default defineMethod({
  id: 'centrex',
  family: 'grouping',
  title: 'Distinct profiles at a given noise',
  question: 'Given the noise in my measurements, how many distinct profiles are there?',
  whenToUse:
    'When all groups have about the same spread, above all if you know it, or when several sites can share only summaries.',
  rank: 62,
  pattern: ['030000030', '393000393', '030000030', '000030000', '000393000', '000030000'],
  references: [
    'Dupraz E, Pastor D, Socheleau F-X. Decentralized clustering on compressed data without prior knowledge of the number of clusters. Manuscript.',
  ],
  departures: [
    'The paper takes the noise as known. Without it, many features are reduced to principal components, the noise is the shared covariance of the Gaussian mixture that BIC prefers, and very small groups are dropped.',
    'The tolerance is 0.00001, the tight end of the paper’s range, and a search that reaches a known centre stops there. The closest pair of centres is fused first.',
    'When a number of groups is given, the noise is varied until it gives that number; failing that, the smallest surplus centres are dropped.',
    'Sites match centres unless a Wald test finds them different, counting all the samples behind each. The paper’s test, an option here, rarely matches two independent estimates of one centre.',
    'A site drops a centre that no sample it has heard of supports. All sites’ last summaries are combined, so that groups have the same numbers everywhere.',
  ],
  shapes: ['matrix'],
  options,
  read,
  fit,
  predict(model: Model, data) {
    const { ids, points } = projectSamples(model.projection, data);
    return { groups: classify(ids, divideColumns(points, model.deviations), model), warnings: [] };
  },
  checks: { kind: 'gaussian-null' },
  finding,
  sections,
  methodsParagraph,
  simulate: (random, size) =>
    size === 'paper' ? simulateCentres(random) : simulateGroups(random, size),
});
