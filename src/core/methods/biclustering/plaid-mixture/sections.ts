import type { Heatmap } from '@core/analysis/figures';
import { searchSection } from '@core/analysis/search/section';
import { featureLabel } from '@core/families/matrices/samples';
import { breaksBetween } from '@core/analysis/blocks/heatmaps';
import { paragraph, type Figure, type ResultTable, type Section } from '@core/analysis/sections';
import { counted } from '@core/data/text';
import { selectRows, submatrix, transpose } from '@core/numeric/matrix';
import { indices, order } from '@core/numeric/vector';
import { splitLevels } from './feature-step';
import { clustersOf, isMember } from './model';
import { clusterEffects, type PlaidResult } from './result';
import { membershipsIn } from './solution';

const FEATURES_DRAWN = 60;
const FEATURES_LISTED = 200;

function clusterTables(result: PlaidResult): ResultTable[] {
  const { fit, groupName } = result;
  const memberships = membershipsIn(fit.groups.probabilities);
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
  const memberships = membershipsIn(fit.groups.probabilities);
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
        values: transpose(selectRows(fit.groups.probabilities, samples)),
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
  const ids = { section: 'plaid-fit', figure: 'plaid-criteria', table: 'plaid-comparison' };
  const choice = searchSection(result.fit, k > 0 ? [traceFigure(details.trace)] : [], ids);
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
    choice,
  ];
}
