import { describeChoice, searchSection } from '@core/analysis/search/section';
import { loadingsSection } from '@core/families/grouping/loadings';
import { mapFigures, sentences } from '@core/families/grouping/maps';
import { groupHeatmap, groupsFinding } from '@core/families/matrices/group-sections';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import { paragraph } from '@core/analysis/sections';
import { counted } from '@core/data/text';
import { fit, options, predict, read } from './fit';

export default defineMethod({
  id: 'nmf',
  family: 'grouping',
  title: 'Metagenes (NMF)',
  question: 'Which few expression patterns add up to my samples, and which leads in each?',
  whenToUse: 'For values that cannot be negative, when a sample may be a blend of patterns.',
  rank: 55,
  pattern: ['999630000', '999630000', '003699630', '003699630', '000003699', '000003699'],
  references: [
    'Lee DD, Seung HS (1999). Learning the parts of objects by non-negative matrix factorization. Nature 401:788–791.',
    'Hoyer PO (2004). Non-negative matrix factorization with sparseness constraints. Journal of Machine Learning Research 5:1457–1469.',
  ],
  departures: [
    'Squared error is lowered by exact updates of one metagene at a time, which need far fewer steps than multiplicative ones. With a sparseness, each update is projected onto it.',
    'In the signed form only the metagenes may be negative, so that a sample is still a blend of them.',
    'Before samples are assigned, each metagene’s amounts are scaled from 0 to 1. Otherwise the level that all samples share decides which leads.',
    'The automatic number is the largest, from 2 to 6, whose groups agree across starts by an adjusted Rand index of 0.85; failing that, the most repeatable.',
  ],
  shapes: ['matrix'],
  options,
  read,
  fit,
  predict,
  neededFeatures: (model) => model.featureIds,
  checks: {
    kind: 'gaussian-null',
    refitOptions: (given) => ({ ...given, starts: Math.min(given.starts, 3) }),
  },
  finding: ({ fit: { groups, k } }) =>
    sentences(
      groupsFinding(groups),
      `Each sample is a blend of ${counted(k, 'metagene')}, and is grouped by the one that leads in it.`,
    ),
  sections({ input: { matrix }, fit: shown }) {
    const { groups, map, model } = shown;
    const note = paragraph(
      'The values listed as probabilities are the shares of the metagenes in a sample, once each is scaled from its lowest to its highest amount.',
      'note',
    );
    return [
      {
        id: 'groups',
        title: 'Groups',
        blocks: [
          ...groupHeatmap(matrix, groups),
          ...mapFigures(map, 'Its position is how much of each metagene it holds.'),
          note,
        ],
      },
      loadingsSection(
        matrix,
        model.metagenes,
        map.axes,
        'A loading is the weight of a feature in the metagene; features that are high everywhere weigh heavily in all of them.',
      ),
      searchSection(shown, [], { section: 'choice' }),
    ];
  },
  methodsParagraph: ({ fit: { k, search }, options }) =>
    sentences(
      `The matrix was factorised into ${counted(k, options.signed ? 'signed metagene' : 'non-negative metagene')} by minimising ` +
        `${options.loss === 'euclidean' ? 'squared error' : 'Kullback–Leibler divergence'}, keeping the best of ${counted(options.starts, 'random start')}.`,
      options.sparseness === null
        ? ''
        : `Each metagene was held to a Hoyer sparseness of ${options.sparseness}.`,
      describeChoice({ k, search }),
      'The amounts of each metagene were scaled from 0 to 1 across the samples, and each sample assigned to its highest.',
    ),
  simulate(random, size) {
    const simulation = simulateGroups(random, size, { values: 'positive' });
    return size === 'quick' ? { ...simulation, options: { k: [2, 4], starts: 6 } } : simulation;
  },
});
