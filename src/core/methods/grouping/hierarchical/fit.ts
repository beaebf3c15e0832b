import { meanSilhouette, silhouettePanel } from '@core/families/grouping/criteria';
import {
  chooseGroups,
  groupCounts,
  requireRoomForGroups,
  type ClusterFit,
  type Solution,
} from '@core/families/grouping/search';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { sampleSpace } from '@core/families/matrices/space';
import type { Context } from '@core/analysis/tasks';
import { selectFeatures, type Dataset, type FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { sampleDistances } from '@core/models/dissimilarity';
import type { Tree } from '@core/models/trees/agglomerate';
import { MOST_IN_FULL_PRECISION, MOST_LEAVES } from '@core/models/trees/pair-table';
import { cutTree, growTree } from '@core/models/trees/tree';
import { hardMemberships } from '@core/numeric/labels';
import { rowsOf, selectColumns, selectRows, transpose } from '@core/numeric/matrix';
import { order, variance } from '@core/numeric/vector';
import type { Options } from './options';

export interface FeatureTree {
  /** Each leaf's row in the matrix, the most variable first. */
  rows: number[];
  tree: Tree;
}

export interface Trees {
  samples: Tree;
  features: FeatureTree | null;
}

const USUAL_TREE_FEATURES = 2000;
const FEWEST_TO_CORRELATE = 3;
const NO_REDUCTION = { keepUpTo: Infinity, fewest: 1, most: 1 };

function treeFeatureCount({ values }: FeatureMatrix, options: Options): number {
  const usual = options.featureClusters ? MOST_LEAVES : USUAL_TREE_FEATURES;
  return Math.min(values.rows, options.treeFeatures ?? usual);
}

export function read(data: Dataset, options: Options): Samples {
  const input = requireRoomForGroups(readSamples(data, { mostSamples: MOST_LEAVES }), options.k);
  const { name, values } = input.matrix;
  const { featureClusters, distance } = options;
  const inTree = treeFeatureCount(input.matrix, options);
  if (featureClusters && featureClusters > inTree) {
    throw new InputError(
      'too-many-feature-clusters',
      `The tree of the features of ${name} has ${counted(inTree, 'feature')}, too few for ` +
        `${counted(featureClusters, 'cluster')}. Ask for fewer clusters, or a larger tree.`,
      { option: 'featureClusters' },
    );
  }
  if (distance === 'correlation' && (featureClusters ?? values.rows) < FEWEST_TO_CORRELATE) {
    throw new InputError(
      'too-few-to-correlate',
      `Correlating the samples of ${name} needs at least ${FEWEST_TO_CORRELATE} features. Choose another distance.`,
      { option: 'distance' },
    );
  }
  return input;
}

export function growFeatureTree(
  { values }: FeatureMatrix,
  rows: number[],
  { featureDistance, linkage }: Options,
): FeatureTree {
  return { rows, tree: growTree(transpose(selectRows(values, rows)), featureDistance, linkage) };
}

export function featureVariances({ values }: FeatureMatrix): number[] {
  return rowsOf(values).map(variance);
}

/** The row of the most variable feature in each cluster, the most variable first. */
function representatives({ rows, tree }: FeatureTree, count: number): number[] {
  const firstRows = new Map<number, number>();
  cutTree(tree, count).forEach((cluster, leaf) => {
    if (!firstRows.has(cluster)) firstRows.set(cluster, rows[leaf]);
  });
  return [...firstRows.values()];
}

function treeWarnings({ heights }: Tree): string[] {
  const isInverted = heights.some((height, at) => height < heights[at - 1] * (1 - 1e-6));
  return [
    ...(isInverted
      ? [
          'Some merges are lower than earlier ones, as centroid and median linkage allow, so branches may cross.',
        ]
      : []),
    ...(heights.length >= MOST_IN_FULL_PRECISION
      ? ['To fit in memory, the distances between samples were kept to seven digits.']
      : []),
  ];
}

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ClusterFit<null, null, Trees>> {
  const { distance, linkage, featureClusters } = options;
  context.progress(0, 'The tree of the features');
  const variances = featureVariances(matrix);
  const rows = order(variances, 'down').slice(0, treeFeatureCount(matrix, options));
  const features = rows.length > 0 ? growFeatureTree(matrix, rows, options) : null;
  const kept = features && featureClusters ? representatives(features, featureClusters) : null;
  const used = kept ? selectFeatures(matrix, kept) : matrix;

  context.progress(0.4, 'The tree of the samples');
  const tree = growTree(used.values, distance, linkage);
  const among = (samples: number[]) =>
    sampleDistances(selectColumns(used.values, samples), distance);
  const panel = silhouettePanel(matrix.sampleIds.length, among, context.random);
  const solutions = groupCounts(matrix, options.k, 2).map((k): Solution<null, Trees> => {
    const assigned = cutTree(tree, k);
    const score = meanSilhouette(panel, assigned);
    return {
      memberships: hardMemberships(assigned, k),
      ...{ score, converged: true, parameters: null, own: { samples: tree, features } },
      warnings: treeWarnings(tree),
      summary: { silhouette: score, topHeight: tree.heights[tree.heights.length - 1] },
    };
  });

  const reduction = kept
    ? `The tree of ${counted(rows.length, 'feature')} was cut into ${counted(kept.length, 'cluster')}, and the most variable feature of each was used.`
    : '';
  const { overview } = sampleSpace(used, 0, NO_REDUCTION);
  const { criterion } = panel;
  const setting = { matrix, overview, reduction, criterion, asked: options.k, frame: null };
  const chosen = chooseGroups(setting, solutions);
  if (kept) {
    const selected = kept.map((row) => ({ id: matrix.featureIds[row], score: variances[row] }));
    for (const one of [chosen, ...(chosen.alternatives ?? [])]) one.features = selected;
  }
  return chosen;
}
