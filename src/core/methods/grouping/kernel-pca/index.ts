import {
  axesOption,
  countWithin,
  MAP_CHECKS,
  MAP_REDUCTION,
  mapFinding,
  mapFit,
  mapOf,
  mapSections,
  pointFidelity,
  sentences,
  shortfallWarnings,
  type MapDetails,
} from '@core/families/grouping/maps';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import {
  componentsOption,
  projectSamples,
  sampleSpace,
  type Projection,
} from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import type { MapFit, Prediction } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { option, type ValuesOf } from '@core/data/options';
import { formatNumber } from '@core/data/text';
import { kernelScores } from '@core/models/classical-scaling';
import { euclideanDistances, squaredDistances } from '@core/numeric/distances';
import { mapMatrix, matrixOf, type Matrix } from '@core/numeric/matrix';
import { multiply, multiplyByTransposed } from '@core/numeric/products';
import { medianInPlace } from '@core/numeric/select';

const options = {
  k: axesOption,
  kernel: option.choice({
    label: 'Kernel',
    help: 'How the likeness of two samples is measured. The linear kernel gives ordinary principal components.',
    level: 'basic',
    choices: { gaussian: 'Gaussian', polynomial: 'Polynomial', linear: 'Linear' },
    default: 'gaussian',
  }),
  width: option.number({
    label: 'Width',
    help: 'The distance over which likeness fades. Leave empty for the median distance between samples.',
    shownWhen: { option: 'kernel', is: ['gaussian', 'polynomial'] },
    default: null,
    min: 1e-12,
    max: 1e12,
  }),
  power: option.number({
    label: 'Power',
    help: 'The degree of the polynomial: 2 allows for products of pairs of features.',
    shownWhen: { option: 'kernel', is: ['polynomial'] },
    default: 2,
    integer: true,
    min: 1,
    max: 6,
  }),
  components: componentsOption,
};
type Options = ValuesOf<typeof options>;

interface Kernel extends Pick<Options, 'kernel' | 'power'> {
  width: number;
  points: Matrix;
}

interface Model extends Kernel {
  projection: Projection;
  means: number[];
  /** Training samples × axes. */
  weights: Matrix;
}

function likeness({ kernel, power, width, points }: Kernel, others: Matrix): Matrix {
  const base =
    kernel === 'gaussian' ? squaredDistances(others, points) : multiplyByTransposed(others, points);
  if (kernel === 'linear') return base;
  const shaped = (value: number) =>
    kernel === 'gaussian' ? Math.exp(-value / 2) : (1 + value) ** power;
  return mapMatrix(base, (value) => shaped(value / width ** 2));
}

async function fit({ matrix }: Samples, given: Options): Promise<MapFit<Model, MapDetails>> {
  const { points, projection, reduction } = sampleSpace(matrix, given.components, MAP_REDUCTION);
  const width =
    given.width ??
    medianInPlace(euclideanDistances(points).values.filter((distance) => distance > 0));
  const kernel = { kernel: given.kernel, power: given.power, width, points };
  const { scores, eigenvalues, means } = kernelScores(
    likeness(kernel, points),
    countWithin(given.k, 2),
  );
  if (scores.columns === 0) {
    const message =
      'With this width all the samples look alike. Leave the width empty, or give a smaller one.';
    throw new InputError('bad-option', message, { option: 'width' });
  }
  const weights = mapMatrix(scores, (score, at) => score / eigenvalues[at % scores.columns]);
  const fidelity = pointFidelity(points, scores);
  return {
    ...mapFit(matrix, scores, 'KPC', fidelity),
    converged: true,
    warnings: shortfallWarnings(given.k, scores.columns),
    model: { ...kernel, projection, means, weights },
    details: { fidelity, reduction },
  };
}

function predict(model: Model, data: Dataset): Prediction {
  const { ids, points } = projectSamples(model.projection, data);
  const { rows, columns, values } = likeness(model, points);
  // The weights of an axis sum to zero, so the rest of the centring drops out.
  const centred = matrixOf(
    rows,
    columns,
    (row, column) => values[row * columns + column] - model.means[column],
  );
  return { map: mapOf(ids, multiply(centred, model.weights), 'KPC'), warnings: [] };
}

export default defineMethod({
  id: 'kernel-pca',
  family: 'grouping',
  title: 'Kernel PCA',
  question: 'Do my samples lie along curves that straight axes miss?',
  whenToUse: 'When a PCA plot shows rings or arcs, and new samples must be placed on the same map.',
  rank: 71,
  pattern: ['004444400', '040000040', '400999004', '400999004', '040000040', '004444400'],
  references: [
    'Schölkopf B, Smola A, Müller K-R (1998). Nonlinear component analysis as a kernel eigenvalue problem. Neural Computation 10:1299–1319.',
  ],
  departures: ['A saved model holds the positions of the training samples, without ids.'],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data, { mostSamples: 5000 }),
  fit,
  predict,
  neededFeatures: (model) => model.projection.featureIds,
  checks: MAP_CHECKS,
  finding: mapFinding,
  sections: (result) =>
    mapSections(
      result,
      'The axes are curved in the data, so distances on the map are not to scale.',
    ),
  methodsParagraph: ({ options, fit: { model, details } }) =>
    sentences(
      details.reduction,
      `Samples were mapped by kernel PCA with a ${options.kernel === 'gaussian' ? 'Gaussian' : options.kernel} kernel` +
        (options.kernel === 'polynomial' ? ` of degree ${options.power}` : '') +
        (options.kernel === 'linear' ? '.' : ` (width ${formatNumber(model.width)}).`),
    ),
  simulate: simulateGroups,
});
