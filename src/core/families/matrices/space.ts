import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { option } from '@core/data/options';
import { counted, formatPercent } from '@core/data/text';
import {
  centredSamples,
  componentsAboveNoise,
  featureMeans,
  principalComponents,
} from '@core/models/principal-components';
import { selectColumns, selectRows, type Matrix } from '@core/numeric/matrix';
import { multiplyByTransposed } from '@core/numeric/products';
import { indices, sum } from '@core/numeric/vector';
import { readNewSamples } from './samples';

export const componentsOption = option.number({
  label: 'Principal components',
  help: 'Work on this many principal components in place of the features. Leave empty to use those that stand above the noise when there are many features; 0 uses the features as they are.',
  default: null,
  integer: true,
  min: 0,
  max: 1000,
});

/** What places new samples in a space. */
export interface Projection {
  featureIds: string[];
  means: Float64Array;
  /** Components × features; null when the features are used as they are. */
  axes: Matrix | null;
}

/** The samples on their first two principal components, or on the only one. */
export interface Overview {
  /** Samples × components. */
  scores: Matrix;
  /** Each component's share of the variance. */
  shares: number[];
}

export interface SampleSpace {
  /** Samples × dimensions, centred. */
  points: Matrix;
  projection: Projection;
  overview: Overview;
  /** A sentence on the reduction, for the analyst and for a Methods section; empty without one. */
  reduction: string;
}

/** When the number of components is automatic. */
export interface ReductionLimits {
  /** Up to this many features are used as they are. */
  keepUpTo: number;
  fewest: number;
  most: number;
}

/** The space that a method works in. `components` is the value of `componentsOption`. */
export function sampleSpace(
  matrix: FeatureMatrix,
  components: number | null,
  limits: ReductionLimits,
): SampleSpace {
  const { featureIds, values } = matrix;
  const means = featureMeans(values);
  const centred = centredSamples(values, means);
  const reduces = components === null ? values.rows > limits.keepUpTo : components > 0;
  const found = principalComponents(centred, reduces ? Math.max(components ?? Infinity, 2) : 2);
  const shares = Array.from(found.variances, (variance) => variance / found.totalVariance);
  const leading = (count: number) => indices(Math.min(count, shares.length));
  const overview = { scores: selectColumns(found.scores, leading(2)), shares: shares.slice(0, 2) };
  if (!reduces) {
    const projection = { featureIds, means, axes: null };
    return { points: centred, projection, overview, reduction: '' };
  }
  const kept = leading(
    components ?? Math.min(limits.most, Math.max(limits.fewest, componentsAboveNoise(found))),
  );
  return {
    points: selectColumns(found.scores, kept),
    projection: { featureIds, means, axes: selectRows(found.axes, kept) },
    overview,
    reduction:
      `The ${counted(values.rows, 'feature')} were reduced to ` +
      `${counted(kept.length, 'principal component')}, holding ` +
      `${formatPercent(sum(shares.slice(0, kept.length)))} of the variance.`,
  };
}

export function projectSamples(
  { featureIds, means, axes }: Projection,
  data: Dataset,
): { ids: string[]; points: Matrix } {
  const { sampleIds, values } = readNewSamples(data, featureIds);
  const centred = centredSamples(values, means);
  return { ids: sampleIds, points: axes ? multiplyByTransposed(centred, axes) : centred };
}
