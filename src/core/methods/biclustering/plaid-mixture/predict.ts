import { readNewSamples } from '@core/families/matrices/samples';
import type { Groups, Prediction } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { centredSamples } from '@core/models/principal-components';
import { rowOf, zeros, type Matrix } from '@core/numeric/matrix';
import { indices, softmaxInPlace } from '@core/numeric/vector';
import {
  allowedMemberships,
  clustersOf,
  logPrior,
  meansOf,
  precisionsOf,
  type Clusters,
} from './model';

export interface PlaidModel extends Clusters {
  /** The selected features, and what is subtracted from each. */
  featureIds: string[];
  centres: Float64Array;
}

/** A sample in several clusters is listed under the smallest, which says the most about it. */
export function groupsOf(ids: string[], probabilities: Matrix): Groups {
  const own = ids.map((_, sample) =>
    indices(probabilities.columns)
      .filter((cluster) => rowOf(probabilities, sample)[cluster] > 0.5)
      .map((cluster) => cluster + 1),
  );
  return {
    ids,
    labels: own.map((clusters) => clusters.at(-1) ?? 0),
    probabilities,
    extra: { clusters: own.map((clusters) => clusters.join(' and ') || 'none') },
  };
}

/** Exact membership probabilities, with each new sample's own effects at their mean of zero. */
export function predict(model: PlaidModel, data: Dataset): Prediction {
  const { k } = model.structure;
  const { sampleIds, values } = readNewSamples(data, model.featureIds);
  const points = centredSamples(values, model.centres);
  const memberships = allowedMemberships(model.structure);
  const scores = zeros(points.rows, memberships.length);
  memberships.forEach((membership, column) => {
    const means = meansOf(model, membership);
    const precisions = precisionsOf(model, membership);
    const constant = precisions.reduce(
      (total, precision) => total + Math.log(precision) / 2,
      logPrior(model, membership),
    );
    for (const sample of indices(points.rows)) {
      rowOf(scores, sample)[column] = rowOf(points, sample).reduce(
        (total, value, at) => total - (precisions[at] * (value - means[at]) ** 2) / 2,
        constant,
      );
    }
  });
  const probabilities = zeros(points.rows, k);
  for (const sample of indices(points.rows)) {
    const weights = rowOf(scores, sample);
    const own = rowOf(probabilities, sample);
    softmaxInPlace(weights);
    memberships.forEach((membership, at) => {
      for (const cluster of clustersOf(membership, k)) {
        own[cluster] = Math.min(1, own[cluster] + weights[at]);
      }
    });
  }
  return {
    groups: groupsOf(sampleIds, probabilities),
    warnings: k === 0 ? ['The model has no clusters, so every sample is in the background.'] : [],
  };
}
