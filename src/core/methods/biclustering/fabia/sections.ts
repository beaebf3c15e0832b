import { paragraph, type ResultTable, type Section } from '@core/analysis/sections';
import { formatPercent, listed } from '@core/data/text';
import { biclusterHeatmaps, reconstructionHeatmaps } from './heatmaps';
import { MARKERS } from './marker-split';
import { biplot, loadingAndScoreFigures } from './plots';
import type { FabiaResult } from './result';
import { describeSearch } from './wording';

const FEATURES_NAMED = 5;

function rankedTable({ input, fit }: FabiaResult): ResultTable {
  const { featureIds, symbols } = input.matrix;
  const nameOf = (id: string) => symbols?.[featureIds.indexOf(id)] || id;
  return {
    type: 'table',
    id: 'ranked-biclusters',
    title: 'Biclusters, most informative first',
    columns: [
      { title: 'Bicluster', format: 'integer' },
      { title: 'Information per sample', format: 'number', decimals: 2 },
      { title: 'Samples', format: 'integer' },
      { title: 'Features up', format: 'integer' },
      { title: 'Features down', format: 'integer' },
      { title: 'Samples form' },
      { title: 'Lowest member score', format: 'number', decimals: 2 },
      { title: 'Strongest features' },
      { title: 'Samples scored by' },
    ],
    rows: fit.biclusters.map(({ features, samples, strength }, at) => [
      at + 1,
      strength.value,
      samples.length,
      features.filter(({ score }) => score > 0).length,
      features.filter(({ score }) => score < 0).length,
      fit.details.distinct[at] ? 'A group or a long tail' : 'One end of a gradient',
      samples[samples.length - 1].score,
      listed(features.slice(0, FEATURES_NAMED).map(({ id }) => nameOf(id))),
      fit.model.readings[at].markers ? 'Its markers' : 'Its factor',
    ]),
    footnotes: [
      'Information, in nats, is how much the measurements tell of the bicluster. It grows with the size and clarity of the pattern, and is not a test of significance.',
      'Where the factor forms a gradient, the features do vary together, but the line between members and other samples may be only a convenient cut.',
      `Where the factor has no clear step, samples are scored on the bicluster’s markers: up to ${MARKERS} of its features, those that divide the samples most sharply.`,
    ],
  };
}

function searchTable({ fit, options }: FabiaResult): ResultTable {
  const { trials, chosen } = fit.details;
  const criterion = options.algorithm === 'refined' ? 'log evidence' : 'penalised log-likelihood';
  const shown = trials.findIndex(
    ({ objective, terms, alpha }) =>
      objective === chosen.objective && terms === chosen.terms && alpha === chosen.alpha,
  );
  return {
    type: 'table',
    id: 'fits-tried',
    title: 'The fits that were tried',
    columns: [
      { title: 'Biclusters sought', format: 'integer' },
      { title: 'Penalty', format: 'number' },
      { title: 'Patterns kept', format: 'integer' },
      { title: `Difference in ${criterion}`, format: 'number', decimals: 1 },
      { title: 'Shown' },
    ],
    rows: trials.map(({ terms, alpha, kept, objective }, at) => [
      terms,
      alpha,
      kept,
      objective - chosen.objective,
      at === shown ? 'Yes' : '',
    ]),
    footnotes: [
      'Each row is one random start; higher is better. A pattern with fewer than two features or two samples, or one put down to noisy samples, is not reported as a bicluster.',
    ],
  };
}

export function sections(result: FabiaResult): Section[] {
  const { k, details } = result.fit;
  const search = {
    id: 'search',
    title: 'How it was chosen',
    blocks: [paragraph(describeSearch(result)), searchTable(result)],
  };
  if (k === 0) return [search];
  const explained = `Together the biclusters' loadings and factors reproduce ${formatPercent(details.explained)} of the variation in the standardised matrix.`;
  return [
    { id: 'ranking', title: 'Ranking', blocks: [rankedTable(result)] },
    { id: 'bicluster-heatmaps', title: 'Each bicluster', blocks: biclusterHeatmaps(result) },
    {
      id: 'loadings-and-factors',
      title: 'Loadings and factors',
      blocks: [...loadingAndScoreFigures(result), ...(k > 1 ? [biplot(result)] : [])],
    },
    {
      id: 'reconstruction',
      title: 'Reconstruction',
      blocks: [paragraph(explained), ...reconstructionHeatmaps(result)],
    },
    search,
  ];
}
