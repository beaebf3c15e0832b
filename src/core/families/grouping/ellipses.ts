import type { FeatureMatrix } from '@core/data/dataset';
import { weightedMoments, weightsWithin, type Component } from '@core/models/weighted-mixture';
import { chiSquaredQuantile } from '@core/numeric/distributions';
import { indices, linearSpace, sum } from '@core/numeric/vector';
import type { Layer } from '@core/analysis/figures';
import { groupSizes, type Groups } from '@core/analysis/results';
import type { Figure, ResultTable } from '@core/analysis/sections';
import { dimensionsOf } from './compact-space';
import { overviewFigure } from '../matrices/group-sections';
import type { Overview, Projection } from '../matrices/space';

type GroupName = (group: number) => string;

/** The contour that holds 95% of a normal component, in its first two dimensions. */
export function ellipseLayer({ mean, covariance }: Component, group: number): Layer {
  const radius = Math.sqrt(chiSquaredQuantile(0.95, 2));
  const { values, columns } = covariance;
  const width = Math.sqrt(values[0]);
  const lean = values[1] / width || 0;
  const height = Math.sqrt(Math.max(0, values[columns + 1] - lean ** 2));
  const angles = linearSpace(0, 2 * Math.PI, 61);
  return {
    type: 'line',
    colour: { group },
    x: angles.map((angle) => mean[0] + radius * width * Math.cos(angle)),
    y: angles.map(
      (angle) => mean[1] + radius * (lean * Math.cos(angle) + height * Math.sin(angle)),
    ),
  };
}

/** The overview of the samples, with an ellipse round each group. */
export function ellipseFigure(
  overview: Overview,
  groups: Groups,
  groupName: GroupName,
  weights: Float64Array = new Float64Array(groups.ids.length).fill(1),
): Figure {
  const figure = overviewFigure(overview, groups, groupName);
  if (overview.scores.columns < 2 || figure.chart.type !== 'plot') return figure;
  const ellipses = indices(groups.probabilities.columns).flatMap((at) => {
    const within = weightsWithin(weights, groups.probabilities, at);
    if (sum(within) === 0) return [];
    return [ellipseLayer(weightedMoments({ points: overview.scores, weights: within }), at + 1)];
  });
  return {
    ...figure,
    caption: `${figure.caption} An ellipse holds 95% of a normal distribution with the group’s mean and covariance in this plane.`,
    chart: { ...figure.chart, layers: [...figure.chart.layers, ...ellipses] },
  };
}

/** Each group's size, share, and fitted mean and standard deviation in every dimension. */
export function componentTable(
  matrix: FeatureMatrix,
  { projection, components }: { projection: Projection; components: Component[] },
  groups: Groups,
  groupName: GroupName,
): ResultTable {
  const sizes = groupSizes(groups);
  const dimensions = dimensionsOf(matrix, projection);
  return {
    type: 'table',
    id: 'group-parameters',
    title: 'The groups’ sizes, means and spreads',
    columns: [
      { title: 'Group' },
      { title: 'Samples', format: 'integer' },
      { title: 'Fitted share', format: 'percent' },
      { title: 'Dimension' },
      { title: 'Mean', format: 'number' },
      { title: 'Standard deviation', format: 'number' },
    ],
    rows: components.flatMap(({ share, mean, covariance }, group) =>
      dimensions.map(({ name, origin }, at) => [
        groupName(group + 1),
        sizes[group],
        share,
        name,
        origin + mean[at],
        Math.sqrt(covariance.values[at * (mean.length + 1)]),
      ]),
    ),
  };
}
