import type { StartTally } from '@core/analysis/search/starts';
import {
  columnOf,
  selectColumns,
  selectRows,
  submatrix,
  type Matrix,
  rowsOf,
} from '@core/numeric/matrix';
import { logistic } from '@core/numeric/special';
import { dot, indices, order, sum } from '@core/numeric/vector';
import { criteriaOf, hasSampleEffects, type Criteria } from './criteria';
import { expectations } from './expectations';
import { atEachDraw } from './gibbs';
import { selectionPenalty, type Clusters, type Observations } from './model';
import type { Chain } from './monte-carlo-em';

/** A finished run, cut down to its selected features and to the clusters that have members. */
export interface Solution {
  /** How many clusters were sought. */
  sought: number;
  clusters: Clusters;
  /** Samples × clusters, the largest cluster first. */
  probabilities: Matrix;
  /** Rows of the matrix, strongest first. */
  features: { row: number; probability: number; logOdds: number }[];
  criteria: Criteria;
  hasSampleEffects: boolean;
  trace: number[];
  draws: number;
  converged: boolean;
  starts?: StartTally;
}

export function memberRows(probabilities: Matrix, cluster: number): number[] {
  const own = columnOf(probabilities, cluster);
  return indices(own.length).filter((sample) => own[sample] > 0.5);
}

/** Each sample's clusters, one bit for each. */
export function membershipsIn(probabilities: Matrix): number[] {
  return rowsOf(probabilities).map((own) => sum(own.map((one, at) => (one > 0.5 ? 1 << at : 0))));
}

/** Averaging each draw's conditional probability is more precise than counting selections. */
function selectedFeatures(data: Observations, { parameters, draws, weights }: Chain) {
  const penalty = selectionPenalty(parameters.structure, data.points.rows);
  const odds = atEachDraw(data, parameters, draws, (state) => state.selectionLogOdds(penalty));
  return indices(data.points.columns)
    .map((row) => {
      const own = odds.map((draw) => draw[row]);
      const probability = Math.min(1, dot(weights, own.map(logistic)));
      return { row, probability, logOdds: dot(weights, own) };
    })
    .filter(({ probability }) => probability > 0.5)
    .sort((a, b) => b.logOdds - a.logOdds);
}

export function solutionOf(data: Observations, chain: Chain): Solution {
  const { structure, levels, precisions, shares } = chain.parameters;
  const { membership } = expectations(chain.draws, chain.weights, structure.k);
  const selected = selectedFeatures(data, chain);
  const sizes = indices(structure.k).map((cluster) => memberRows(membership, cluster).length);
  const kept = order(sizes, 'down').filter((at) => sizes[at] > 0 && selected.length > 0);
  const features = kept.length > 0 ? selected : [];
  const keptRows = [0, ...kept.map((cluster) => cluster + 1)];
  const columns = features.map(({ row }) => row);
  const probabilities = selectColumns(membership, kept);
  probabilities.values.set(probabilities.values.map((value) => Math.min(1, value)));
  return {
    sought: structure.k,
    clusters: {
      structure: { ...structure, k: kept.length },
      levels: submatrix(levels, keptRows, columns),
      precisions: selectColumns(
        structure.clusterVariances ? selectRows(precisions, keptRows) : precisions,
        columns,
      ),
      shares: kept.map((cluster) => shares[cluster]),
    },
    probabilities,
    features,
    criteria: criteriaOf(data, chain, selected.length),
    hasSampleEffects: hasSampleEffects(chain),
    trace: chain.trace,
    draws: chain.draws.length,
    converged: chain.converged,
  };
}
