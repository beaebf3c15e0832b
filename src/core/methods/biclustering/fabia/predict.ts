import type { Prediction, SampleMap } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { readNewSamples } from '@core/families/matrices/samples';
import { matrixOf, type Matrix } from '@core/numeric/matrix';
import { withWorkspace } from '@core/numeric/workspace';
import type { FactorModel } from './attempt';
import type { Reading } from './members';
import { project, scoreSamples, type Projection } from './posterior';
import { standardise } from './standardise';

export interface FabiaModel extends FactorModel {
  featureIds: string[];
  /** One per bicluster, in their order. */
  readings: Reading[];
}

export function projectValues(values: Matrix, model: FactorModel): Projection {
  return withWorkspace((space) => {
    const data = standardise(values, model, space.matrix(values.rows, values.columns));
    return project(data, model.loadings, model.noise);
  });
}

export function scoreMap(ids: string[], factors: Matrix, readings: Reading[]): SampleMap {
  const coordinates = matrixOf(ids.length, readings.length, (sample, at) => {
    const { term, scale } = readings[at];
    return scale * factors.values[term * ids.length + sample];
  });
  return { ids, axes: readings.map((_, at) => `Bicluster ${at + 1}`), coordinates };
}

/** Each sample's score on every bicluster, then 1 or 0 for whether it is a member of each. */
export function predict(model: FabiaModel, data: Dataset): Prediction {
  const matrix = readNewSamples(data, model.featureIds);
  const { means } = scoreSamples(projectValues(matrix.values, model), model.factorPrior);
  const { ids, axes, coordinates: scores } = scoreMap(matrix.sampleIds, means, model.readings);
  const count = axes.length;
  const coordinates = matrixOf(ids.length, 2 * count, (sample, column) => {
    const score = scores.values[sample * count + (column % count)];
    return column < count ? score : Number(score >= model.readings[column - count].cutoff);
  });
  const membership = axes.map((axis) => `In ${axis.toLowerCase()}`);
  return {
    map: { ids, axes: [...axes, ...membership], coordinates },
    warnings: count === 0 ? ['The model has no biclusters, so there is nothing to score.'] : [],
  };
}
