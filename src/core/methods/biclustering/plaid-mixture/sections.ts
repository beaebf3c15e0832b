import type { Heatmap } from '@core/analysis/figures';
import { featureLabel } from '@core/families/matrices/samples';
import { breaksBetween } from '@core/analysis/blocks/heatmaps';
import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
} from '@core/analysis/sections';
import { counted } from '@core/data/text';
import { selectRows, submatrix, transpose } from '@core/numeric/matrix';
import { indices, order, sum } from '@core/numeric/vector';
import { CRITERION_NAMES } from './criteria';
import { splitLevels } from './feature-step';
import { clustersOf, isMember } from './model';
import { clusterEffects, type PlaidResult } from './result';
import { memberRows } from './solution';

const FEATURES_DRAWN = 60;
const FEATURES_LISTED = 200;

const probabilitiesOf = ({ fit }: PlaidResult) => fit.groups.probabilities;

export function membershipsOf(result: PlaidResult): number[] {
  const probabilities = probabilitiesOf(result);
  const members = indices(result.fit.k).map((at) => new Set(memberRows(probabilities, at)));
  return result.input.matrix.sampleIds.map((_, sample) =>
    sum(members.map((own, cluster) => (own.has(sample) ? 1 << cluster : 0))),
  );
}

function clusterTables(result: PlaidResult): ResultTable[] {
  const { fit, groupName } = result;
  const memberships = membershipsOf(result);
  const count = (test: (membership: number) => boolean) => memberships.filter(test).length;
  const selection = Float64Array.from(fit.details.features, ({ probability }) => probability);
  const clusters: ResultTable = {
    type: 'table',
    id: 'plaid-clusters',
    title: 'The clusters',
    columns: [
      { title: 'Cluster' },
      { title: 'Samples', format: 'integer' },
      { title: 'Also in another', format: 'integer' },
      { title: 'Mean effect (μ)', format: 'number' },
      { title: 'Features raised', format: 'integer' },
      { title: 'Features lowered', format: 'integer' },
    ],
    rows: indices(fit.k).map((cluster) => {
      const effects = clusterEffects(fit.model, cluster);
      return [
        groupName(cluster + 1),
        count((own) => isMember(own, cluster)),
        count((own) => isMember(own, cluster) && own !== 1 << cluster),
        splitLevels(effects, selection).overall,
        effects.filter((effect) => effect > 0).length,
        effects.filter((effect) => effect < 0).length,
      ];
    }),
    footnotes: [
      'Effects are differences from the background over the selected features, in the units of the data. Raised and lowered count signs, however small the effect.',
    ],
  };
  const nameOf = (membership: number) =>
    clustersOf(membership, fit.k)
      .map((cluster) => groupName(cluster + 1))
      .join(' and ') || 'Background (no cluster)';
  const overlaps: ResultTable = {
    type: 'table',
    id: 'plaid-overlaps',
    title: 'Samples by combination of clusters',
    columns: [{ title: 'Member of' }, { title: 'Samples', format: 'integer' }],
    rows: [...new Set(memberships)]
      .sort((a, b) => a - b)
      .map((membership) => [nameOf(membership), count((own) => own === membership)]),
    footnotes: [
      'Where a table or figure needs one group per sample, a sample in several clusters goes with the smallest, and the background is unassigned.',
    ],
  };
  return [clusters, overlaps];
}

function heatmaps(result: PlaidResult): Figure[] {
  const { input, fit, groupName } = result;
  const memberships = membershipsOf(result);
  const samples = order(memberships);
  const sorted = samples.map((sample) => memberships[sample]);
  const columns = {
    type: 'heatmap',
    columnLabels: samples.map((sample) => input.matrix.sampleIds[sample]),
    columnTitle: 'Samples',
    idsOn: 'columns',
    columnBreaks: breaksBetween(sorted),
  } satisfies Partial<Heatmap>;
  const strongest = fit.details.features.slice(0, FEATURES_DRAWN);
  const effects = clusterEffects(fit.model, 0).slice(0, FEATURES_DRAWN);
  const rows = order(effects, 'down').map((at) => strongest[at].row);
  const caution = fit.details.hasSampleEffects
    ? ' Each member has an effect fitted to it, which makes its membership look surer than it is.'
    : '';
  return [
    {
      type: 'figure',
      id: 'plaid-heatmap',
      title: 'The selected features',
      caption: `The ${counted(rows.length, 'selected feature')} with the strongest evidence, each standardised. Samples are ordered by their combination of clusters. The features were selected for separating these clusters, so the picture is not evidence for them.`,
      chart: {
        ...columns,
        values: submatrix(input.matrix.values, rows, samples),
        rowLabels: rows.map((row) => featureLabel(input.matrix, row)),
        rowTitle: 'Features',
        scale: { label: 'Standardised value', kind: 'diverging', limits: [-3, 3] },
        scaleRows: true,
        tracks: indices(fit.k).map((cluster) => ({
          name: groupName(cluster + 1),
          values: sorted.map((own) => (isMember(own, cluster) ? cluster + 1 : 0)),
          isGroups: true,
        })),
      },
    },
    {
      type: 'figure',
      id: 'plaid-memberships',
      title: 'Membership probabilities',
      caption: `Each sample’s probability of belonging to each cluster, from ${counted(fit.details.draws, 'Monte Carlo draw')} at the fitted parameters. They need not add up to one.${caution}`,
      chart: {
        ...columns,
        values: transpose(selectRows(probabilitiesOf(result), samples)),
        rowLabels: indices(fit.k).map((cluster) => groupName(cluster + 1)),
        rowTitle: 'Clusters',
        scale: { label: 'Probability', kind: 'sequential', limits: [0, 1] },
      },
    },
  ];
}

function featureTable({ input, fit, groupName }: PlaidResult): ResultTable {
  const { features } = fit.details;
  const effects = indices(fit.k).map((cluster) => clusterEffects(fit.model, cluster));
  const listed = features.slice(0, FEATURES_LISTED);
  return {
    type: 'table',
    id: 'plaid-features',
    title: 'Selected features and their effects',
    columns: [
      { title: 'Feature' },
      { title: 'Probability of selection', format: 'number', decimals: 3 },
      { title: 'Log odds', format: 'number', decimals: 1 },
      ...effects.map((_, at) => ({ title: groupName(at + 1), format: 'number' as const })),
    ],
    rows: listed.map(({ row, probability, logOdds }, at) => [
      featureLabel(input.matrix, row),
      probability,
      logOdds,
      ...effects.map((own) => own[at]),
    ]),
    footnotes: [
      `The strongest ${listed.length} of ${counted(features.length, 'selected feature')}. An effect (μ + β) is the cluster’s difference from the background, in the units of the data. The clusters were found from these same features, so the probabilities are not significance tests.`,
    ],
  };
}

function choiceBlocks({ fit }: PlaidResult): Block[] {
  const { comparison, sought } = fit.details;
  const x = comparison.map(({ k }) => k);
  return [
    {
      type: 'figure',
      id: 'plaid-criteria',
      title: 'Choosing the number of clusters',
      caption:
        'The three criteria for each number of clusters besides the background; lower is better. The line marks the number shown.',
      chart: {
        type: 'plot',
        x: { label: 'Number of clusters', integer: true },
        y: { label: 'Criterion' },
        layers: [
          ...(['penalised', 'aic', 'bic'] as const).map((name, category) => ({
            type: 'line' as const,
            name: CRITERION_NAMES[name],
            colour: { category },
            x,
            y: comparison.map((row) => row[name]),
            markers: true,
          })),
          { type: 'reference', axis: 'x', at: sought },
        ],
      },
    },
    {
      type: 'table',
      id: 'plaid-comparison',
      title: 'The models compared',
      columns: [
        { title: 'Clusters sought', format: 'integer' },
        { title: 'Selected features', format: 'integer' },
        ...['Complete-data log-likelihood', ...Object.values(CRITERION_NAMES)].map((title) => {
          return { title, format: 'number' as const, decimals: 1 };
        }),
      ],
      rows: comparison.map((row) => [
        row.k,
        row.selected,
        row.logLikelihood,
        row.penalised,
        row.aic,
        row.bic,
      ]),
      footnotes: [
        'The likelihood is that of the data together with the drawn labels, averaged over the draws. It is not a marginal likelihood, so these criteria cannot be compared with another method’s. The penalised deviance sums over the selection, and charges each selected feature as BIC would.',
      ],
    },
  ];
}

function traceFigure(trace: number[]): Figure {
  return {
    type: 'figure',
    id: 'plaid-trace',
    title: 'How the fit settled',
    caption:
      'The expected complete-data log-likelihood at each iteration. It is estimated from random draws, so it wavers during the burn-in.',
    chart: {
      type: 'plot',
      x: { label: 'Iteration', integer: true },
      y: { label: 'Expected log-likelihood' },
      layers: [{ type: 'line', x: trace.map((_, at) => at + 1), y: trace }],
    },
  };
}

export function sections(result: PlaidResult): Section[] {
  const { k, details } = result.fit;
  const choice = { id: 'plaid-fit', title: 'Model choice', blocks: choiceBlocks(result) };
  if (k === 0) {
    const advice =
      'The model needs a set of samples that stands apart in many features at once. Check that the values are on a log scale, keep only the most variable features, or try FABIA, which finds patterns confined to a few features.';
    return [{ ...choice, blocks: [paragraph(advice, 'note'), ...choice.blocks] }];
  }
  return [
    {
      id: 'plaid-clusters',
      title: 'Clusters',
      blocks: [...clusterTables(result), ...heatmaps(result)],
    },
    { id: 'plaid-effects', title: 'Feature effects', blocks: [featureTable(result)] },
    { ...choice, blocks: [...choice.blocks, traceFigure(details.trace)] },
  ];
}
