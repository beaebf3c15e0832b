import type { Samples } from '@core/families/matrices/samples';
import { edgeWarnings } from '@core/families/matrices/group-sections';
import type { Fitted } from '@core/analysis/method';
import type { GroupFit, Bicluster } from '@core/analysis/results';
import type { FeatureMatrix } from '@core/data/dataset';
import { counted } from '@core/data/text';
import { rowOf, selectColumns, selectRows } from '@core/numeric/matrix';
import { argMin, indices } from '@core/numeric/vector';
import { CRITERION_NAMES, type Criteria } from './criteria';
import { FEWEST_FOR_SAMPLE_EFFECTS } from './m-step';
import { meansOf, precisionsOf, type Clusters } from './model';
import type { PlaidOptions } from './options';
import { groupsOf, type PlaidModel } from './predict';
import { memberRows, type Solution } from './solution';

export interface PlaidDetails extends Pick<
  Solution,
  'features' | 'trace' | 'draws' | 'sought' | 'hasSampleEffects'
> {
  /** For no clusters, then for each number sought. */
  comparison: (Criteria & { k: number; selected: number })[];
}

export type PlaidFit = GroupFit<PlaidModel, PlaidDetails>;
export type PlaidResult = Fitted<PlaidOptions, Samples, GroupFit<PlaidModel, PlaidDetails>>;

interface Search {
  matrix: FeatureMatrix;
  centres: Float64Array;
  options: PlaidOptions;
  solutions: Solution[];
  withoutClusters: Criteria;
}

/** Per selected feature, how far a cluster alone lies from the background. */
export function clusterEffects(clusters: Clusters, cluster: number): Float64Array {
  const background = meansOf(clusters, 0);
  return meansOf(clusters, 1 << cluster).map((level, at) => level - background[at]);
}

/** All clusters share the features; each lists them by its own effect, in noise deviations. */
function biclustersOf({ sampleIds }: FeatureMatrix, featureIds: string[], solution: Solution) {
  const { clusters, probabilities } = solution;
  return indices(probabilities.columns).map((cluster): Bicluster => {
    const effects = clusterEffects(clusters, cluster);
    const precisions = precisionsOf(clusters, 1 << cluster);
    const samples = memberRows(probabilities, cluster)
      .map((sample) => ({ id: sampleIds[sample], score: rowOf(probabilities, sample)[cluster] }))
      .sort((a, b) => b.score - a.score);
    const features = featureIds
      .map((id, at) => ({ id, score: effects[at] * Math.sqrt(precisions[at]) }))
      .sort((a, b) => Math.abs(b.score) - Math.abs(a.score));
    return { features, samples, strength: { label: 'Samples', value: samples.length } };
  });
}

function emptied({ clusters, probabilities }: Solution, criteria: Criteria): Solution {
  const nothing = selectColumns(selectRows(clusters.levels, [0]), []);
  const structure = { ...clusters.structure, k: 0 };
  return {
    criteria,
    hasSampleEffects: false,
    sought: 0,
    clusters: { structure, levels: nothing, precisions: nothing, shares: [] },
    probabilities: selectColumns(probabilities, []),
    features: [],
    trace: [],
    draws: 0,
    converged: true,
  };
}

function warningsOf({ options, withoutClusters }: Search, solution: Solution): string[] {
  const { criterion } = options;
  const { sought, probabilities } = solution;
  const warnings: string[] = [];
  if (probabilities.columns < sought) {
    warnings.push(
      `Of the ${counted(sought, 'cluster')} sought, ${sought - probabilities.columns} ended without members or features.`,
    );
  }
  if (probabilities.columns > 0 && solution.criteria[criterion] > withoutClusters[criterion]) {
    warnings.push(`${CRITERION_NAMES[criterion]} prefers having no clusters to this result.`);
  }
  if (probabilities.columns > 0 && options.sampleEffects && !solution.hasSampleEffects) {
    warnings.push(
      `Sample effects were left out, as they need at least ${FEWEST_FOR_SAMPLE_EFFECTS} selected features.`,
    );
  }
  return warnings;
}

function fitOf(
  search: Search,
  solution: Solution,
  comparison: PlaidDetails['comparison'],
): PlaidFit {
  const { matrix, centres } = search;
  const { clusters, probabilities, features, trace, draws, sought, hasSampleEffects } = solution;
  const featureIds = features.map(({ row }) => matrix.featureIds[row]);
  return {
    k: probabilities.columns,
    converged: solution.converged,
    bic: solution.criteria.bic,
    warnings: warningsOf(search, solution),
    groups: groupsOf(matrix.sampleIds, probabilities),
    biclusters: biclustersOf(matrix, featureIds, solution),
    features: features.map(({ logOdds }, at) => ({ id: featureIds[at], score: logOdds })),
    summary: {
      aic: solution.criteria.aic,
      penalisedDeviance: solution.criteria.penalised,
      completeLogLikelihood: solution.criteria.logLikelihood,
      selectedFeatures: features.length,
      iterations: trace.length,
    },
    model: {
      ...clusters,
      featureIds,
      centres: Float64Array.from(features, ({ row }) => centres[row]),
    },
    details: { features, trace, draws, sought, hasSampleEffects, comparison },
  };
}

/** The best by the criterion. Having no clusters competes only when no number was asked for. */
export function chooseFit(search: Search): PlaidFit {
  const { options, solutions } = search;
  const all = [emptied(solutions[0], search.withoutClusters), ...solutions];
  const comparison = all.map(({ sought, features, criteria }) => {
    return { k: sought, selected: features.length, ...criteria };
  });
  const candidates = options.k ? solutions : all;
  const chosen = candidates[argMin(candidates.map((one) => one.criteria[options.criterion]))];
  const fit = fitOf(search, chosen, comparison);
  const scores = candidates.map((one) => ({
    k: one.sought,
    value: one.criteria[options.criterion],
  }));
  fit.warnings.push(...edgeWarnings({ name: options.criterion, better: 'lower', scores }, fit.k));
  const others = solutions.filter(
    ({ sought, probabilities }) => sought !== fit.k && probabilities.columns === sought,
  );
  return { ...fit, alternatives: others.map((other) => fitOf(search, other, comparison)) };
}
