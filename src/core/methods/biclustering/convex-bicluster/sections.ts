import { adjustedRandIndex } from '@core/analysis/agreement';
import { searchSection } from '@core/analysis/search/section';
import { featureLabel } from '@core/families/matrices/samples';
import { paragraph, type Block, type ResultTable, type Section } from '@core/analysis/sections';
import { formatNumber, formatPercent } from '@core/data/text';
import { rowOf } from '@core/numeric/matrix';
import { indices, order } from '@core/numeric/vector';
import { DECIDED, membersOf, TYPICAL_T } from './blocks';
import { matrixFigures, residualFigures } from './figures';
import type { ConvexResult } from './result';
import { SHUFFLES } from './shuffles';

function describeBlock(level: number): string {
  const state = level >= DECIDED ? 'High' : level <= -DECIDED ? 'Low' : 'Undecided';
  return `${state} (${level.toFixed(2)})`;
}

function blockTable({ fit, groupName }: ConvexResult): ResultTable {
  const { blocks, solved, sources } = fit.details;
  return {
    type: 'table',
    id: 'convex-blocks',
    title: 'High and low blocks',
    columns: [
      { title: 'Feature cluster', format: 'integer' },
      { title: 'Features', format: 'integer' },
      { title: 'Bicluster', format: 'integer' },
      ...indices(fit.k).map((group) => ({ title: groupName(group + 1) })),
    ],
    rows: membersOf(solved.features).map((members, at) => [
      at + 1,
      members.length,
      sources.indexOf(at + 1) + 1 || null,
      ...Array.from(rowOf(blocks, at), describeBlock),
    ]),
    footnotes: [
      `In brackets is the block’s mean denoised value, from −1 (low) to 1 (high); within ${DECIDED} of zero it is undecided. A bicluster is a feature cluster with all the groups in which it is high. It is listed only if it has at least two features and the measured values bear it out: its median feature must be higher there than elsewhere by a t statistic of ${TYPICAL_T}, which is a screen and not a test.`,
    ],
  };
}

function featureTable({ input, fit }: ConvexResult): ResultTable {
  const { labels } = fit.details.solved.features;
  return {
    type: 'table',
    id: 'convex-feature-clusters',
    title: 'Each feature’s cluster',
    columns: [{ title: 'Feature' }, { title: 'Feature cluster', format: 'integer' }],
    rows: order(labels).map((row) => [featureLabel(input.matrix, row), labels[row] || null]),
  };
}

function scanBlocks({ fit }: ConvexResult): Block[] {
  const { scan, solved } = fit.details;
  if (scan.length < 2) return [];
  const agreements = scan.map(({ samples }) =>
    adjustedRandIndex(samples.labels, solved.samples.labels),
  );
  return [
    {
      type: 'table',
      id: 'convex-scan',
      title: 'The groups at other penalties',
      columns: [
        { title: 'λ', format: 'number' },
        { title: 'Rank', format: 'integer' },
        { title: 'Undecided cells', format: 'percent' },
        { title: 'Sample groups', format: 'integer' },
        { title: 'Agreement with the groups shown', format: 'number', decimals: 2 },
        { title: 'Converged' },
      ],
      rows: scan.map(({ lambda, rank, undecided, samples, converged }, at) => {
        return [lambda, rank, undecided, samples.k, agreements[at], converged ? 'Yes' : 'No'];
      }),
      footnotes: [
        'Agreement is the adjusted Rand index: 1 for the same groups, about 0 for unrelated ones.',
      ],
    },
    {
      type: 'figure',
      id: 'convex-scan-agreement',
      title: 'How much the groups depend on the penalty',
      caption:
        'Agreement (adjusted Rand index) between the groups at each penalty and those shown. The line marks the penalty used.',
      chart: {
        type: 'plot',
        x: { label: 'Penalty (λ)' },
        y: { label: 'Agreement', max: 1 },
        layers: [
          { type: 'line', x: scan.map(({ lambda }) => lambda), y: agreements, markers: true },
          { type: 'reference', axis: 'x', at: solved.lambda },
        ],
      },
    },
  ];
}

function solverBlocks({ fit }: ConvexResult): Block[] {
  const { solved, shuffles } = fit.details;
  return [
    paragraph(
      `The strongest contrast between samples has a singular value of ${formatNumber(shuffles.observed)}, against at most ` +
        `${formatNumber(shuffles.shuffled)} in ${SHUFFLES} shuffles within features. Correlated features beat shuffles ` +
        'even without groups, so this is only a first hurdle.',
    ),
    paragraph(
      `At λ = ${formatNumber(solved.lambda)} the denoised matrix has rank ${solved.rank}, counting singular values above 1% of the largest, ` +
        `and ${formatPercent(solved.undecided)} of its cells are undecided. Its objective is within ` +
        `${formatPercent(solved.optimalityGap, 3)} of the optimum.`,
    ),
    ...residualFigures(solved),
  ];
}

export function sections(result: ConvexResult): Section[] {
  const { k, search } = result.fit;
  const solver = { id: 'convex-solver', title: 'Denoising', blocks: solverBlocks(result) };
  if (k < 2) {
    const advice =
      'The method needs large blocks of features that are high in some samples and low in others. Check the kind of values, keep only the most variable features, lower the penalty if you set one, or try FABIA for small patterns.';
    return [
      { ...solver, blocks: [paragraph(advice, 'note'), ...solver.blocks, ...scanBlocks(result)] },
    ];
  }
  return [
    {
      id: 'convex-blocks',
      title: 'Blocks',
      blocks: [blockTable(result), ...matrixFigures(result)],
    },
    { id: 'convex-features', title: 'Feature clusters', blocks: [featureTable(result)] },
    ...(search.trials.length > 1 ? [searchSection(result.fit)] : []),
    { id: 'convex-tuning', title: 'Other penalties', blocks: scanBlocks(result) },
    solver,
  ].filter(({ blocks }) => blocks.length > 0);
}
