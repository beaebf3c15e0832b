import type { Cohort } from '@core/families/subtyping/cohort';
import {
  outcomeCorrelations,
  outcomeRegression,
  weightedMemberships,
} from '@core/families/subtyping/outcome-model';
import { defineTask } from '@core/analysis/tasks';
import { kMeans, nearestCentres } from '@core/models/kmeans';
import { selectRows, transpose, zeros, type Matrix } from '@core/numeric/matrix';
import { indices, order } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';

export interface Setting {
  k: number;
  genes: number;
}

export interface Clustering {
  k: number;
  /** The screened genes' rows in the cohort, and their correlations with the outcome. */
  rows: number[];
  scores: number[];
  centres: Matrix;
  /** From 0, for held-out samples too. */
  labels: Int32Array;
  converged: boolean;
  /** Of the outcome's regression on the clusters and covariates. */
  parameters: Float64Array;
  /** For each held-out sample, what its cluster adds to its log-likelihood over no clusters. */
  gains: Float64Array;
}

interface Weighting {
  key: string;
  /** 1 for the samples to fit, 0 for those held out. */
  weights: Float64Array;
  tried: Setting[];
  starts: number;
}

const LIMITS = { maxIterations: 200, tolerance: 1e-8 };

/** Regresses the outcome on the clusters, and gives each sample's log-likelihood. */
function regress(cohort: Cohort, k: number, labels: Int32Array, weights: Float64Array) {
  return withWorkspace((space) => {
    const regression = outcomeRegression(space, cohort, k);
    const { parameters } = regression.fit(weightedMemberships(labels, k, weights), LIMITS);
    const { likelihoods } = regression.cells;
    const logLikelihoods = weights.map((_, sample) =>
      Math.log(likelihoods[labels[sample] * weights.length + sample]),
    );
    return { parameters, logLikelihoods };
  });
}

/** Screens, clusters and regresses on the weighted samples, once for each setting. */
export const screenAndCluster = defineTask(
  'screened-kmeans/fold',
  (cohort: Cohort, { weights, tried, starts }: Weighting, { random, progress }) => {
    const correlations = outcomeCorrelations(cohort, weights);
    const ranked = order(correlations, 'down');
    const fitted = indices(weights.length).filter((sample) => weights[sample] > 0);
    const together = new Int32Array(weights.length);
    const baseline = regress(cohort, 1, together, weights);
    const clusterings = tried.map(({ k, genes }, at): Clustering => {
      progress(at / tried.length);
      const rows = ranked.slice(0, genes);
      const points = transpose(selectRows(cohort.genes.values, rows));
      const { centres, converged } = kMeans(selectRows(points, fitted), k, random, { starts });
      const labels = nearestCentres(points, centres);
      const { parameters, logLikelihoods } = regress(cohort, k, labels, weights);
      const gains = logLikelihoods.map((value, sample) =>
        weights[sample] > 0 ? 0 : value - baseline.logLikelihoods[sample],
      );
      return {
        k,
        rows,
        scores: rows.map((row) => correlations[row]),
        centres,
        labels,
        converged,
        parameters,
        gains,
      };
    });
    const undivided: Clustering = {
      k: 1,
      rows: [],
      scores: [],
      centres: zeros(1, 0),
      labels: together,
      converged: true,
      parameters: baseline.parameters,
      gains: new Float64Array(weights.length),
    };
    return { clusterings, undivided };
  },
);
