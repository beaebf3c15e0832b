import type { Prediction, SampleMap } from '@core/analysis/results';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { readNewSamples } from '@core/families/matrices/samples';
import { matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { withWorkspace } from '@core/numeric/workspace';
import type { FactorModel } from './attempt';
import { scoreOnMarkers } from './marker-split';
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

export function scoreMap(
  { sampleIds: ids, values }: FeatureMatrix,
  factors: Matrix,
  model: FabiaModel,
): SampleMap {
  const { readings } = model;
  const scores = readings.map(({ term, scale, markers }) =>
    markers
      ? scoreOnMarkers(values, model, markers)
      : rowOf(factors, term).map((value) => scale * value),
  );
  const coordinates = matrixOf(ids.length, readings.length, (sample, at) => scores[at][sample]);
  return { ids, axes: readings.map((_, at) => `Bicluster ${at + 1}`), coordinates };
}

/** Each sample's score on every bicluster, then 1 or 0 for whether it is a member of each. */
export function predict(model: FabiaModel, data: Dataset): Prediction {
  const matrix = readNewSamples(data, model.featureIds);
  const { means } = scoreSamples(projectValues(matrix.values, model), model.factorPrior);
  const { ids, axes, coordinates: scores } = scoreMap(matrix, means, model);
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
