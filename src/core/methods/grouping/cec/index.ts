import { requireFewDimensions } from '@core/families/grouping/compact-space';
import { readSamples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { projectSamples } from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import { groupsFromLabels, groupsFromProbabilities } from '@core/analysis/results';
import { posteriorOf } from '@core/models/weighted-mixture';
import { fit, type Model } from './fit';
import { options } from './options';
import { requireKnownFamilies, SMALLEST_CLUSTER } from './problem';
import { finding, methodsParagraph, sections } from './sections';
import { MOUSE, simulateDiscs } from './simulate';

const REFIT_STARTS = 5;

export default defineMethod({
  id: 'cec',
  family: 'grouping',
  title: 'Cross-entropy clustering',
  question: 'How many round or elliptical groups do my samples form?',
  whenToUse:
    'When groups may differ in size and spread, and you want needless groups to vanish by themselves.',
  rank: 61,
  pattern: ['990000550', '990005555', '000055555', '070005555', '777000550', '070000000'],
  references: ['Tabor J, Spurek P. Cross-entropy clustering. Manuscript.'],
  departures: [
    'The paper charges nothing for parameters, so in a small study chance clumps survive. Here the survivors are also merged pair by pair, and solutions are compared with half of ln n charged per parameter, plus a small-sample correction. The charge can be turned off.',
    'The size of the group that a sample leaves is tested, where the paper’s algorithm prints the one that it joins. A group needs five samples, and an elliptical one twice the dimensions plus three.',
    'The variance of rounding to each feature’s finest step is added to its variance, so that tied values cannot make a group of no width.',
    'By default groups are elliptical. With three or more dimensions and few samples, round groups are fitted too, and the shape with the lower score is kept.',
    'When a number of groups is given, no group is dissolved below that number.',
    'Many features are first reduced to their leading principal components.',
  ],
  shapes: ['matrix'],
  options,
  read(data, given) {
    const scaleFree =
      ['automatic', 'elliptical'].includes(given.family) && given.standardise !== 'never';
    const samples = readSamples(data, { fewestSamples: 2 * SMALLEST_CLUSTER, scaleFree });
    requireFewDimensions(samples.matrix, given);
    requireKnownFamilies(given);
    return samples;
  },
  fit,
  predict({ projection, components }: Model, data) {
    const { ids, points } = projectSamples(projection, data);
    const { labels } = groupsFromProbabilities(ids, posteriorOf(points, components).memberships);
    return { groups: groupsFromLabels(ids, labels, components.length), warnings: [] };
  },
  neededFeatures: (model) => model.projection.featureIds,
  checks: {
    kind: 'gaussian-null',
    refitOptions: (given) => ({ ...given, starts: Math.min(given.starts, REFIT_STARTS) }),
  },
  finding,
  sections,
  methodsParagraph,
  simulate: (random, size) =>
    size === 'paper' ? simulateDiscs(random, MOUSE, 3000) : simulateGroups(random, size),
});
