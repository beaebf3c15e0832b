// For the methods that need only how far apart the samples are.
import {
  asMatrixData,
  requireComplete,
  requireSize,
  selectFeatures,
  type Dataset,
  type FeatureMatrix,
} from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { when, option } from '@core/data/options';
import { counted } from '@core/data/text';
import { euclideanDistances } from '@core/numeric/distances';
import { mapMatrix, matrixOf, type Matrix } from '@core/numeric/matrix';
import { extent } from '@core/numeric/vector';
import { readSamples, type Samples } from '../matrices/samples';
import { sampleSpace, type SampleSpace } from '../matrices/space';

const CONTENTS = {
  features: 'Features of each sample',
  distances: 'Distances between samples',
  similarities: 'Similarities, such as correlations',
  gaussian: 'Gaussian similarities, above 0',
};

type Content = keyof typeof CONTENTS;

export const contentOption = option.choice({
  label: 'The matrix holds',
  help: 'A square matrix with the samples along both sides can be used as it is, in place of features.',
  choices: CONTENTS,
  default: 'features',
});

export const ONLY_FOR_FEATURES = when('content', 'features');

/** Distances among many noisy features are all alike, so only the leading components are kept. */
export const DISTANCE_REDUCTION = { keepUpTo: 20, fewest: 1, most: 10 };

const FEWEST_SAMPLES = 4;
/** Files are rounded, so symmetry is judged against this share of the range of the values. */
const ROUNDING = 1e-4;

/** The row of each sample, when the rows are the samples again. */
function rowsOfSamples({ featureIds, sampleIds }: FeatureMatrix): number[] | null {
  const rowById = new Map(featureIds.map((id, row) => [id, row]));
  const rows = sampleIds.flatMap((id) => rowById.get(id) ?? []);
  return rows.length === sampleIds.length && rows.length === featureIds.length ? rows : null;
}

function squaredDistanceOf(
  { columns, values }: Matrix,
  content: Content,
  a: number,
  b: number,
): number {
  const cell = (row: number, column: number) =>
    content === 'gaussian'
      ? Math.log(values[row * columns + column])
      : values[row * columns + column];
  if (content === 'distances') return cell(a, b) * cell(b, a);
  return cell(a, a) + cell(b, b) - (cell(a, b) + cell(b, a));
}

function cellProblem(
  { columns, values }: Matrix,
  content: Content,
  slack: number,
  a: number,
  b: number,
): string | null {
  const value = values[a * columns + b];
  if (Math.abs(value - values[b * columns + a]) > slack) return 'differs from its mirror image';
  if (content === 'distances') {
    return value < 0 || (a === b && value > slack) ? 'cannot be a distance' : null;
  }
  if (content === 'gaussian' && value <= 0) return 'is not above 0';
  const own = (values[a * columns + a] + values[b * columns + b]) / 2;
  return value > own + slack ? 'exceeds the samples’ similarity to themselves' : null;
}

function readSquare(whole: FeatureMatrix, content: Content, mostSamples: number): FeatureMatrix {
  const refuse = (problem: string) =>
    new InputError(
      'not-pairwise',
      `${whole.name} cannot be read as a table of pairs of samples: ${problem}. Check the file, and what the matrix is said to hold.`,
      { option: 'content' },
    );
  const rows = rowsOfSamples(whole);
  if (!rows) throw refuse('its rows and columns do not name the same samples');
  if (rows.length > mostSamples) {
    throw new InputError(
      'too-large',
      `${whole.name} has ${counted(rows.length, 'sample')}, and this method can take ${counted(mostSamples, 'sample')}. Choose another method.`,
    );
  }
  requireSize(whole, FEWEST_SAMPLES, FEWEST_SAMPLES);
  requireComplete(whole);
  const matrix = selectFeatures(whole, rows);
  const [low, high] = extent(matrix.values.values);
  if (low === high) throw refuse('all its values are the same');
  matrix.sampleIds.forEach((first, a) =>
    matrix.sampleIds.forEach((second, b) => {
      const problem = cellProblem(matrix.values, content, ROUNDING * (high - low), a, b);
      if (problem) throw refuse(`the value for "${first}" and "${second}" ${problem}`);
    }),
  );
  return matrix;
}

export function readPairwise(data: Dataset, content: Content, mostSamples: number): Samples {
  const { matrix } = asMatrixData(data);
  if (content !== 'features')
    return { matrix: readSquare(matrix, content, mostSamples), warnings: [] };
  const input = readSamples(data, { mostSamples });
  if (!rowsOfSamples(matrix)) return input;
  const warning =
    'The rows name the same samples as the columns, but were taken for features. If they are distances or similarities, say what the matrix holds.';
  return { ...input, warnings: [...input.warnings, warning] };
}

export interface Pairwise extends Pick<SampleSpace, 'overview' | 'reduction'> {
  distances: Matrix;
  /** Of the space in which they were measured; null when the file gave them. */
  dimensions: number | null;
}

const CONVERSIONS = {
  distances: 'The matrix was taken as distances between the samples.',
  similarities: 'Similarities s were turned into squared distances s(a, a) + s(b, b) − 2 s(a, b).',
  gaussian:
    'Gaussian similarities s were turned into squared distances ln s(a, a) + ln s(b, b) − 2 ln s(a, b).',
};

/** For a square matrix, the overview places each sample by its values against all the others. */
export function pairwiseOf(
  matrix: FeatureMatrix,
  content: Content,
  components: number | null,
): Pairwise {
  const isSquare = content !== 'features';
  const { points, overview, reduction } = sampleSpace(
    matrix,
    isSquare ? 0 : components,
    DISTANCE_REDUCTION,
  );
  if (!isSquare) {
    return {
      distances: euclideanDistances(points),
      dimensions: points.columns,
      overview,
      reduction,
    };
  }
  const distances = matrixOf(points.rows, points.rows, (a, b) =>
    a === b ? 0 : Math.sqrt(Math.max(0, squaredDistanceOf(matrix.values, content, a, b))),
  );
  return { distances, dimensions: null, overview, reduction: CONVERSIONS[content] };
}

export function squaresOf(distances: Matrix): Matrix {
  return mapMatrix(distances, (distance) => distance * distance);
}
