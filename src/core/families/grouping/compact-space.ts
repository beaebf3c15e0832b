// The space for methods that estimate covariances, and so need few dimensions.
import type { FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { option } from '@core/data/options';
import { counted } from '@core/data/text';
import { centredSamples, chanceVariance, featureMeans } from '@core/models/principal-components';
import { columnOf, divideColumns, mapMatrix, rowsOf } from '@core/numeric/matrix';
import { indices, quantile, standardDeviation, variance } from '@core/numeric/vector';
import { featureLabel } from '../matrices/samples';
import {
  componentsOption,
  sampleSpace,
  type ReductionLimits,
  type SampleSpace,
} from '../matrices/space';

export const compactSpaceOptions = {
  components: componentsOption,
  standardise: option.choice({
    label: 'Standardise before reducing',
    help: 'Whether each feature is divided by its standard deviation before principal components are taken. Automatic does so when the spreads differ as different units would make them.',
    choices: { automatic: 'Automatic', always: 'Always', never: 'Never' },
    default: 'automatic',
  }),
};

export interface CompactSpaceChoices {
  components: number | null;
  standardise: 'automatic' | 'always' | 'never';
}

const MOST_AUTOMATIC = 10;
const ALWAYS_KEPT = 4;
const SAMPLES_PER_FEATURE = 10;
const SAMPLES_PER_COMPONENT = 20;
const MOST_DIMENSIONS = 50;
/** Of the 90th to the 10th percentile of the features' standard deviations. */
const UNEQUAL_SPREADS = 3;

/** Refuses a request for more dimensions than a covariance can be estimated in. */
export function requireFewDimensions(
  { name, values }: FeatureMatrix,
  { components }: CompactSpaceChoices,
): void {
  if (components === null) return;
  const dimensions = Math.min(components || values.rows, values.rows);
  const most = Math.min(MOST_DIMENSIONS, Math.floor(values.columns / 2) - 1);
  if (dimensions <= most) return;
  throw new InputError(
    'too-many-dimensions',
    `With the ${counted(values.columns, 'sample')} of ${name}, this method can work in at most ${counted(most, 'dimension')}, not ${dimensions}. Use fewer principal components.`,
    { option: 'components' },
  );
}

/** Features of unequal spread raise components of pure noise, each of which costs many parameters. */
function spaceAboveChance(
  matrix: FeatureMatrix,
  components: number | null,
  limits: ReductionLimits,
) {
  const space = sampleSpace(matrix, components, limits);
  const { points, projection } = space;
  if (components !== null || !projection.axes || points.columns <= limits.fewest) return space;
  const chance = chanceVariance(centredSamples(matrix.values));
  const clear = indices(points.columns).filter((at) => variance(columnOf(points, at)) > chance);
  if (clear.length === points.columns) return space;
  return sampleSpace(matrix, Math.max(limits.fewest, clear.length), limits);
}

export function compactSpace(matrix: FeatureMatrix, choices: CompactSpaceChoices): SampleSpace {
  const { components, standardise } = choices;
  const { rows, columns } = matrix.values;
  const within = (fewest: number, count: number) =>
    Math.min(MOST_AUTOMATIC, Math.max(fewest, Math.floor(count)));
  const limits = {
    keepUpTo: within(ALWAYS_KEPT, columns / SAMPLES_PER_FEATURE),
    fewest: 2,
    most: within(2, columns / SAMPLES_PER_COMPONENT),
  };
  const reduces = components === null ? rows > limits.keepUpTo : components > 0;
  const spreads = rowsOf(matrix.values).map(standardDeviation);
  const unequal = quantile(spreads, 0.9) > UNEQUAL_SPREADS * quantile(spreads, 0.1);
  const scales = standardise === 'automatic' ? unequal : standardise === 'always';
  if (!reduces || !scales) return spaceAboveChance(matrix, components, limits);

  const values = mapMatrix(matrix.values, (value, at) => value / spreads[Math.floor(at / columns)]);
  const space = spaceAboveChance({ ...matrix, values }, components, limits);
  const { featureIds, axes } = space.projection;
  const ownUnits = axes && divideColumns(axes, spreads);
  return {
    ...space,
    projection: { featureIds, means: featureMeans(matrix.values), axes: ownUnits },
    reduction: `Each feature was divided by its standard deviation. ${space.reduction}`,
  };
}

/** Each dimension's name, and what to add to a coordinate to undo the centring of a feature. */
export function dimensionsOf(
  matrix: FeatureMatrix,
  { axes, means }: SampleSpace['projection'],
): { name: string; origin: number }[] {
  if (axes) return indices(axes.rows).map((at) => ({ name: `PC ${at + 1}`, origin: 0 }));
  return Array.from(means, (origin, row) => ({ name: featureLabel(matrix, row), origin }));
}
