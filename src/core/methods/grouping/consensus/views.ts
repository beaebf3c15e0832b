// The spaces in which samples are compared.
import type { FeatureMatrix } from '@core/data/dataset';
import { centreRows, leadingComponents } from '@core/models/feature-rows';
import {
  centredSamples,
  featureMeans,
  principalComponents,
} from '@core/models/principal-components';
import { copyMatrix, rowsOf, scaleRows, selectRows, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { indices, median, normalise, order, variance } from '@core/numeric/vector';
import type { Options } from './options';

export interface View {
  /** Positions among the frame's features. */
  features: number[];
  /** Components × those features; null when they are used as they are. */
  axes: Matrix | null;
}

/** What places any sample in each view. */
export interface Frame {
  featureIds: string[];
  centres: Float64Array;
  /** Each sample loses its own mean and length, so that distances measure correlation. */
  byCorrelation: boolean;
  views: View[];
}

/** Nobody knows how many genes carry the groups, so the graphs of these shares are added up. */
const FEATURE_SHARES = [1, 1 / 4, 1 / 16];
const FEWEST_IN_VIEW = 50;
export const COMPONENTS = 20;
/** Beyond this an exact decomposition costs many times more than finding the same span. */
const EXACT_UP_TO = 400;
const FEATURES_FOR_CORRELATION = 20;

export function usesCorrelation({ values }: FeatureMatrix, { distance }: Options): boolean {
  if (distance === 'automatic') return values.rows >= FEATURES_FOR_CORRELATION;
  return distance === 'correlation';
}

function centredIn(values: Matrix, frame: Omit<Frame, 'views'>, features: number[]): Matrix {
  const centres = Float64Array.from(features, (row) => frame.centres[row]);
  const points = centredSamples(selectRows(values, features), centres);
  return frame.byCorrelation ? centreRows(points) : points;
}

/**
 * Each component is divided by the root of its spread, halfway to whitening. Otherwise the first,
 * which is often purity or quality, would choose nearly all the neighbours.
 */
function leadingAxes(points: Matrix): Matrix | null {
  if (points.columns <= COMPONENTS) return null;
  const isLarge = Math.min(points.rows, points.columns) > EXACT_UP_TO;
  const span = isLarge ? leadingComponents(points, COMPONENTS) : null;
  const { axes, variances } = principalComponents(
    span ? multiplyByTransposed(points, span) : points,
    COMPONENTS,
  );
  if (axes.rows === 0) return null;
  return scaleRows(
    span ? multiply(axes, span) : axes,
    variances.map((own) => own ** -0.25),
  );
}

/** The leading components of all the features, and of ever fewer of the most variable. */
export function componentFrame(matrix: FeatureMatrix, options: Options): Frame {
  const { featureIds, values } = matrix;
  const byCorrelation = usesCorrelation(matrix, options);
  const frame = { featureIds, centres: featureMeans(values), byCorrelation };
  const ranked = order(rowsOf(values).map(variance), 'down');
  const sizes = FEATURE_SHARES.map((share) =>
    Math.min(values.rows, Math.max(FEWEST_IN_VIEW, Math.ceil(share * values.rows))),
  );
  const views = [...new Set(sizes)].map((size) => {
    const features = ranked.slice(0, size);
    return { features, axes: leadingAxes(centredIn(values, frame, features)) };
  });
  return { ...frame, views };
}

/** Every feature, without reduction. */
export function plainFrame(matrix: FeatureMatrix, options: Options): Frame {
  const { featureIds, values } = matrix;
  const centres = {
    median: () => Float64Array.from(rowsOf(values), median),
    mean: () => featureMeans(values),
    nothing: () => new Float64Array(values.rows),
  }[options.centre]();
  const views = [{ features: indices(values.rows), axes: null }];
  return { featureIds, centres, byCorrelation: usesCorrelation(matrix, options), views };
}

/** Samples × dimensions for each view, before the samples lose their lengths. */
export function scoresIn(frame: Frame, values: Matrix): Matrix[] {
  return frame.views.map(({ features, axes }) => {
    const points = centredIn(values, frame, features);
    return axes ? multiplyByTransposed(points, axes) : points;
  });
}

export function unitLength(scores: Matrix): Matrix {
  const points = copyMatrix(scores);
  rowsOf(points).forEach(normalise);
  return points;
}

export function pointsIn(frame: Frame, values: Matrix): Matrix[] {
  const scores = scoresIn(frame, values);
  return frame.byCorrelation ? scores.map(unitLength) : scores;
}
