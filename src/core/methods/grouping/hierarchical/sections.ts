import type { Clustered } from '@core/families/grouping/search';
import { clusteringParagraph, clusteringSections } from '@core/families/grouping/sections';
import type { Heatmap } from '@core/analysis/figures';
import { featureHeatmap } from '@core/families/matrices/heatmap';
import type { Block, Section } from '@core/analysis/sections';
import { counted } from '@core/data/text';
import { DISTANCES, type Distance } from '@core/models/dissimilarity';
import { LINKAGES } from '@core/models/trees/agglomerate';
import { nodeSizes } from '@core/models/trees/tree';
import { indices, order } from '@core/numeric/vector';
import { featureVariances, growFeatureTree, type FeatureTree, type Trees } from './fit';
import type { Options } from './options';
import { drawTree } from './dendrogram';

type Result = Clustered<Options, null, null, Trees>;

const FIGURE_FEATURES = 60;
const MERGES_LISTED = 15;

const distanceName = (distance: Distance): string =>
  distance === 'correlation' ? 'one minus Pearson correlation' : `${DISTANCES[distance]} distance`;

function treeHeatmap(result: Result, features: FeatureTree | null): Heatmap {
  const { matrix } = result.input;
  const across = drawTree(result.fit.details.own.samples);
  const down = features && drawTree(features.tree);
  const rows =
    down?.order.map((leaf) => features?.rows[leaf] ?? leaf) ?? indices(matrix.values.rows);
  const { labels } = result.fit.groups;

  const isWhole = rows.length === matrix.values.rows;
  return {
    ...featureHeatmap(matrix, rows, across.order, labels),
    rowTitle: isWhole ? 'Features' : `The ${counted(rows.length, 'most variable feature')}`,

    columnTree: across.dendrogram,
    ...(down && { rowTree: down.dendrogram }),
  };
}

export const heatmap = (result: Result): Heatmap =>
  treeHeatmap(result, result.fit.details.own.features);

function treeFigure(result: Result): Block {
  const { input, options } = result;
  const rows = order(featureVariances(input.matrix), 'down').slice(0, FIGURE_FEATURES);
  return {
    type: 'figure',
    id: 'tree-heatmap',
    title: 'The tree of the samples',
    caption:
      `Samples are joined by ${LINKAGES[options.linkage]} linkage on ${distanceName(options.distance)}, and lines part the groups. ` +
      `Rows are the ${counted(rows.length, 'most variable feature')}, each standardised, in a tree of their own. ` +
      'A branch can be flipped without changing the tree, so neighbours are not always alike.',
    chart: treeHeatmap(result, growFeatureTree(input.matrix, rows, options)),
  };
}

function mergeTable({ fit }: Result): Block {
  const tree = fit.details.own.samples;
  const sizes = nodeSizes(tree);
  return {
    type: 'table',
    id: 'top-merges',
    title: 'The last merges of the tree',
    columns: [
      { title: 'Groups left', format: 'integer' },
      { title: 'Height', format: 'number' },
      { title: 'Samples in one branch', format: 'integer' },
      { title: 'Samples in the other', format: 'integer' },
    ],
    rows: indices(Math.min(MERGES_LISTED, tree.heights.length)).map((fromTop) => {
      const merge = tree.heights.length - 1 - fromTop;
      return [fromTop + 1, tree.heights[merge], sizes[tree.left[merge]], sizes[tree.right[merge]]];
    }),
  };
}

export function sections(result: Result): Section[] {
  const blocks = [treeFigure(result), mergeTable(result)];
  const [groups, tree, ...rest] = clusteringSections(result, { title: 'The tree', blocks });
  return [tree, groups, ...rest];
}

export function methodsParagraph(result: Result): string {
  const { linkage, distance, featureDistance } = result.options;
  const onSquares =
    linkage === 'centroid' || linkage === 'median' ? ' (squared while merging)' : '';
  return clusteringParagraph(
    result,
    `Samples were clustered hierarchically by ${LINKAGES[linkage]} linkage on ${distanceName(distance)}${onSquares}, ` +
      `and features by the same linkage on ${distanceName(featureDistance)}. Groups were formed by undoing the last merges.`,
  );
}
