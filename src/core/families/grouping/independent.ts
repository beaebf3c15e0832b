import type { FeatureMatrix } from '@core/data/dataset';
import { option } from '@core/data/options';
import { CONTRASTS, nonNormality, type Contrast } from '@core/models/independence';
import {
  centredSamples,
  chanceVariance,
  featureMeans,
  principalComponents,
} from '@core/models/principal-components';
import {
  rowOf,
  rowsOf,
  scaleRows,
  selectColumns,
  selectRows,
  transpose,
  type Matrix,
} from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { indices, norm, order } from '@core/numeric/vector';
import type { MapFit } from '@core/analysis/results';
import type { Section } from '@core/analysis/sections';
import { leadingFeatures, loadingSigns, loadingsSection, type LinearModel } from './loadings';
import { countWithin, mapFigures, mapOf } from './maps';

export const contrastOption = option.choice({
  label: 'Measure of non-normality',
  help: 'Log cosh suits most data. The exponential resists outliers best, and kurtosis seeks them out.',
  choices: CONTRASTS,
  default: 'logcosh',
});

/** Leading principal components with unit variance, which independent components are turned from. */
export interface Whitened {
  /** Components × samples. */
  signals: Matrix;
  /** Components × features: what makes the signals from centred samples. */
  filters: Matrix;
  centred: Matrix;
  means: Float64Array;
}

const MOST_AUTOMATIC = 10;
/** So few features are all kept: uncorrelated features can still be mixtures. */
const FEW_FEATURES = 5;

export function whiten({ values }: FeatureMatrix, range: [number, number] | null): Whitened {
  const means = featureMeans(values);
  const centred = centredSamples(values, means);
  const { axes, scores, variances } = principalComponents(centred, range?.[1] ?? MOST_AUTOMATIC);
  const chance = chanceVariance(centred);
  const above = variances.filter((variance) => variance > chance).length;
  const count = countWithin(range, values.rows <= FEW_FEATURES ? values.rows : Math.max(2, above));
  const kept = indices(Math.min(count, axes.rows));
  const factors = variances.map((variance) =>
    Math.sqrt(centred.rows / (centred.rows - 1) / variance),
  );
  return {
    signals: scaleRows(transpose(selectColumns(scores, kept)), factors),
    filters: scaleRows(selectRows(axes, kept), factors),
    centred,
    means,
  };
}

export interface IndependentDetails {
  /** Axes × features. */
  loadings: Matrix;
  nonNormality: number[];
  whitened: number;
}

/** Orders the unmixed axes by non-normality, with unit variance and their largest loading positive. */
export function independentFit(
  matrix: FeatureMatrix,
  { signals, filters, centred, means }: Whitened,
  unmixing: Matrix,
  contrast: Contrast,
  axis: string,
): Omit<MapFit<LinearModel, IndependentDetails>, 'converged' | 'warnings'> {
  const rows = rowsOf(unmixing);
  const unit = scaleRows(
    unmixing,
    rows.map((row) => 1 / norm(row)),
  );
  const unordered = multiply(unit, signals);
  const scores = rows.map((_, row) => nonNormality(rowOf(unordered, row), contrast));
  const ranking = order(scores, 'down');
  const products = multiply(selectRows(unordered, ranking), centred);
  const signs = loadingSigns(products);
  const turned = scaleRows(selectRows(unit, ranking), signs);
  const loadings = scaleRows(
    products,
    signs.map((sign) => sign / centred.rows),
  );
  return {
    k: turned.rows,
    map: mapOf(matrix.sampleIds, transpose(multiply(turned, signals)), axis),
    features: leadingFeatures(matrix, loadings),
    model: {
      projection: { featureIds: matrix.featureIds, means, axes: multiply(turned, filters) },
      axis,
    },
    details: { loadings, nonNormality: ranking.map((row) => scores[row]), whitened: signals.rows },
  };
}

export function independentSections(
  matrix: FeatureMatrix,
  { map, details }: MapFit<LinearModel, IndependentDetails>,
): Section[] {
  if (!map) return [];
  const reading =
    'The axes were chosen to look as little like a bell curve as possible, so in a small study even noise shows some shape.';
  return [
    {
      id: 'map',
      title: 'Map',
      blocks: [
        ...mapFigures(map, reading),
        {
          type: 'table',
          id: 'non-normality',
          title: 'How far each axis is from a bell curve',
          columns: [{ title: 'Axis' }, { title: 'Non-normality', format: 'number' }],
          rows: map.axes.map((name, axis) => [name, details.nonNormality[axis]]),
          footnotes: [
            'The squared difference between the mean of the contrast function and its mean for a normal variable.',
          ],
        },
      ],
    },
    loadingsSection(
      matrix,
      details.loadings,
      map.axes,
      'A loading is the change in a feature for one standard deviation of the axis.',
    ),
  ];
}
