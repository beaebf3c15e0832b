import { columnOf, rowOf, zeros } from '@core/numeric/matrix';
import { dot, indices, mean, sum } from '@core/numeric/vector';
import type { Expectations } from './expectations';
import { fitFeatures } from './feature-step';
import {
  clustersOf,
  meansOf,
  precisionsOf,
  shiftOf,
  type Observations,
  type Parameters,
} from './model';

/** Keeps the priors off 0 and 1, from which a label could never return. */
const LEAST_SHARE = 1e-6;
/** With fewer selected features, sample effects could copy one of them and fit it perfectly. */
export const FEWEST_FOR_SAMPLE_EFFECTS = 8;

function fitSampleEffects(data: Observations, parameters: Parameters, expected: Expectations) {
  const { sampleEffects } = parameters;
  const { rows: samples, columns: k } = sampleEffects;
  const [slopes, curvatures] = [zeros(samples, k).values, zeros(samples, k).values];
  for (const membership of new Set(expected.placements.map((one) => one.membership))) {
    if (membership === 0) continue;
    const clusters = clustersOf(membership, k);
    const means = meansOf(parameters, membership);
    const precisions = precisionsOf(parameters, membership);
    for (const { sample, weights, membership: own } of expected.placements) {
      if (own !== membership) continue;
      const cells = rowOf(data.points, sample);
      const shift = shiftOf(parameters, sample, membership);
      let slope = 0;
      let curvature = 0;
      for (let at = 0; at < cells.length; at++) {
        const weight = weights[at] * expected.selection[at] * precisions[at];
        slope += weight * (cells[at] - shift - means[at]);
        curvature += weight;
      }
      // Only the sum of an overlapping sample's effects is identified: its clusters share the step.
      for (const cluster of clusters) {
        slopes[sample * k + cluster] += slope;
        curvatures[sample * k + cluster] += curvature * clusters.length;
      }
    }
  }
  curvatures.forEach((curvature, at) => {
    sampleEffects.values[at] =
      curvature > 0 ? sampleEffects.values[at] + slopes[at] / curvature : 0;
  });
}

/** Moves the members' mean effect into the cluster's levels, which changes no fitted value. */
function centreSampleEffects({ sampleEffects, levels }: Parameters, { membership }: Expectations) {
  for (const cluster of indices(sampleEffects.columns)) {
    const weights = columnOf(membership, cluster);
    const centre = dot(weights, columnOf(sampleEffects, cluster)) / sum(weights) || 0;
    weights.forEach((weight, sample) => {
      if (weight > 0) rowOf(sampleEffects, sample)[cluster] -= centre;
    });
    const own = rowOf(levels, cluster + 1);
    own.set(own.map((level) => level + centre));
  }
}

/** Raises the expected complete-data log-likelihood, changing `parameters` in place. */
export function maximise(data: Observations, parameters: Parameters, expected: Expectations): void {
  const { k, sampleEffects } = parameters.structure;
  const withEffects = sampleEffects && sum(expected.selection) >= FEWEST_FOR_SAMPLE_EFFECTS;
  if (!withEffects) parameters.sampleEffects.values.fill(0);
  fitFeatures(data, parameters, expected);
  if (withEffects) {
    fitSampleEffects(data, parameters, expected);
    centreSampleEffects(parameters, expected);
  }
  const inside = (share: number) => LEAST_SHARE + share * (1 - (k + 1) * LEAST_SHARE);
  parameters.shares = indices(k).map((at) => inside(mean(columnOf(expected.membership, at))));
  parameters.selectedShare = inside(mean(expected.selection));
}
