import { distancePanel, meanSilhouette } from '@core/families/grouping/criteria';
import {
  contentOption,
  ONLY_FOR_FEATURES,
  pairwiseOf,
} from '@core/families/grouping/dissimilarities';
import {
  chooseGroups,
  groupCountOption,
  groupCounts,
  type ClusterFit,
} from '@core/families/grouping/search';
import type { Samples } from '@core/families/matrices/samples';
import { componentsOption } from '@core/families/matrices/space';
import type { Context } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { spanningTree, type Edge } from '@core/models/neighbours';
import { hardMemberships } from '@core/numeric/labels';
import { divide } from './spanning-tree';

export const options = {
  k: groupCountOption,
  smallestGroup: option.number({
    label: 'Smallest group',
    help: 'A piece with fewer samples than this is set aside as outliers, and the cutting goes on. With 1, an outlier is a group of its own.',
    default: 1,
    integer: true,
    min: 1,
    max: 1000,
    level: 'basic',
  }),
  content: contentOption,
  components: { ...componentsOption, shownWhen: ONLY_FOR_FEATURES },
};

export type Options = ValuesOf<typeof options>;

export interface Cutting {
  /** Longest first. */
  edges: Edge[];
  cuts: number;
}

export async function fit(
  { matrix }: Samples,
  options: Options,
  context: Context,
): Promise<ClusterFit<null, null, Cutting>> {
  const { distances, overview, reduction } = pairwiseOf(
    matrix,
    options.content,
    options.components,
  );
  const panel = distancePanel(distances, context.random);
  const tree = spanningTree(distances);
  const edges = tree.toSorted((a, b) => b.length - a.length);
  const solve = (k: number) => {
    const division = divide(tree, k, options.smallestGroup);
    if (!division) return [];
    const { assigned, cuts } = division;
    const score = meanSilhouette(panel, assigned);
    return {
      memberships: hardMemberships(assigned, k),
      ...{ score, converged: true, parameters: null, own: { edges, cuts } },
      summary: { silhouette: score, edgesCut: cuts, longestEdge: edges[0].length },
    };
  };
  const divided = groupCounts(matrix, options.k, 2).flatMap(solve);
  const solutions = divided.length > 0 || options.k ? divided : [1].flatMap(solve);
  const { criterion } = panel;
  return chooseGroups(
    { matrix, overview, reduction, criterion, asked: options.k, frame: null },
    solutions,
  );
}
