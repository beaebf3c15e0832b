import { chooseAmong, type Searched } from '@core/analysis/search/choice';
import { type Noun, BY_BIC } from '@core/analysis/search/description';
import type { Samples } from '@core/families/matrices/samples';
import type { Fitted } from '@core/analysis/method';
import type { GroupFit, Bicluster } from '@core/analysis/results';
import type { FeatureMatrix } from '@core/data/dataset';
import { rowOf, selectColumns, selectRows } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { CRITERION_NAMES, type Criteria } from './criteria';
import { FEWEST_FOR_SAMPLE_EFFECTS } from './m-step';
import { meansOf, precisionsOf, type Clusters } from './model';
import type { PlaidOptions } from './options';
import { groupsOf, type PlaidModel } from './predict';
import { memberRows, type Solution } from './solution';

export type PlaidDetails = Pick<Solution, 'features' | 'trace' | 'draws' | 'hasSampleEffects'>;

export type PlaidFit = GroupFit<PlaidModel, PlaidDetails>;
export type PlaidResult = Fitted<PlaidOptions, Samples, Searched<PlaidFit>>;

interface Search {
  matrix: FeatureMatrix;
  centres: Float64Array;
  options: PlaidOptions;
  solutions: Solution[];
  withoutClusters: Criteria;
}

const CLUSTERS: Noun = ['cluster', 'clusters'];
const ABOUT_CRITERIA =
  'Clusters are counted besides the background. The likelihood is that of the data together with the drawn labels, averaged over the draws. It is not a marginal likelihood, so these criteria cannot be compared with another method’s. The penalised deviance sums over the selection, and charges each selected feature as BIC would.';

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
  const { probabilities } = solution;
  const warnings: string[] = [];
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

function fitOf(search: Search, solution: Solution): PlaidFit {
  const { matrix, centres } = search;
  const { clusters, probabilities, features, trace, draws, hasSampleEffects } = solution;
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
    details: { features, trace, draws, hasSampleEffects },
  };
}

/** The best by the criterion. Having no clusters competes only when no number was asked for. */
export function chooseClusters(search: Search): Searched<PlaidFit> {
  const { options, solutions, withoutClusters } = search;
  const none = options.k ? [] : solutions.slice(0, 1).map((one) => emptied(one, withoutClusters));
  const name = CRITERION_NAMES[options.criterion];
  const others = (['penalised', 'aic', 'bic'] as const).filter((key) => key !== options.criterion);
  const trials = [...none, ...solutions].map((solution) => {
    const { sought: k, probabilities, criteria, converged, starts, features } = solution;
    const kept = probabilities.columns;
    const sizes = indices(kept).map((cluster) => memberRows(probabilities, cluster).length);
    const figures = {
      ...Object.fromEntries(others.map((key) => [CRITERION_NAMES[key], criteria[key]])),
      'Complete-data log-likelihood': criteria.logLikelihood,
      'Selected features': features.length,
    };
    const score = criteria[options.criterion];
    return { k, kept, score, converged, starts, figures, solution, ...(kept > 0 && { sizes }) };
  });
  const alongside = others.map((key) => CRITERION_NAMES[key]);
  const criterion = { ...BY_BIC, name, alongside, note: ABOUT_CRITERIA };
  return chooseAmong({ noun: CLUSTERS, criterion }, trials, (one) => fitOf(search, one.solution));
}
