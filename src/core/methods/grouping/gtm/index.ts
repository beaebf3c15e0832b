import { commonOptions } from '@core/analysis/common-options';
import { gridFigure, gridOption, gridPoints } from '@core/families/grouping/grid';
import {
  MAP_CHECKS,
  MAP_REDUCTION,
  mapFinding,
  mapFit,
  mapOf,
  mapSections,
  pointFidelity,
  sentences,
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
import type { MapFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { columnsOf, matrixOf, type Matrix } from '@core/numeric/matrix';
import { multiply } from '@core/numeric/products';
import { sum } from '@core/numeric/vector';
import { fitSheet, responsibilities, SMOOTHING, type Sheet } from './em';

const options = {
  grid: gridOption,
  bumps: option.number({
    label: 'Flexibility',
    help: 'The sheet is bent by this many smooth bumps along each side. More follow the data more closely.',
    default: 4,
    integer: true,
    min: 2,
    max: 12,
  }),
  components: componentsOption,
  iterations: commonOptions.iterations(1000),
};

interface Model extends Sheet {
  projection: Projection;
  side: number;
}

/** Each sample's mean position, counted in cells from 1. */
function meanPositions(shares: Matrix, side: number): Matrix {
  const { values } = multiply(shares, gridPoints(side));
  return matrixOf(
    shares.rows,
    2,
    (sample, axis) => 1 + ((values[2 * sample + axis] + 1) * (side - 1)) / 2,
  );
}

async function fit(
  { matrix }: Samples,
  given: ValuesOf<typeof options>,
  context: Context,
): Promise<MapFit<Model, MapDetails & { masses: number[] }>> {
  const { points, projection, reduction } = sampleSpace(matrix, given.components, MAP_REDUCTION);
  const side = given.grid ?? Math.min(20, Math.max(8, Math.round(Math.sqrt(points.rows))));
  const stopping = {
    maxIterations: given.iterations,
    relativeTolerance: 1e-6,
    onProgress: context.progress,
  };
  const { centres, variance, converged } = fitSheet(
    points,
    gridPoints(side),
    given.bumps,
    stopping,
  );
  const model = { projection, side, centres, variance };
  const { shares, logLikelihood } = responsibilities(points, model);
  const coordinates = meanPositions(shares, side);
  const fidelity = pointFidelity(points, coordinates);
  return {
    ...mapFit(matrix, coordinates, 'GTM', fidelity),
    converged,
    logLikelihood,
    warnings: [],
    model,
    details: {
      fidelity,
      reduction,
      masses: columnsOf(shares).map(sum),
    },
  };
}

export default defineMethod({
  id: 'gtm',
  family: 'grouping',
  title: 'Generative topographic map (GTM)',
  question: 'Where does each sample lie on a smooth sheet drawn through the data?',
  whenToUse: 'For a grid map that rests on a statistical model, and can place new samples.',
  rank: 80,
  pattern: ['135310000', '379731000', '135310131', '001101373', '000013797', '000001373'],
  references: [
    'Bishop CM, Svensén M, Williams CKI (1998). GTM: the generative topographic mapping. Neural Computation 10:215–234.',
  ],
  departures: [
    'The weights’ prior is scaled to the data’s variance, so that the map does not depend on the units.',
  ],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data, { fewestSamples: 8, mostSamples: 50_000 }),
  fit,
  predict(model, data) {
    const { ids, points } = projectSamples(model.projection, data);
    return {
      map: mapOf(ids, meanPositions(responsibilities(points, model).shares, model.side), 'GTM'),
      warnings: [],
    };
  },
  neededFeatures: (model) => model.projection.featureIds,
  checks: MAP_CHECKS,
  finding: mapFinding,
  sections: (result) =>
    mapSections(
      result,
      'Its position is its mean over the cells of the sheet. The sheet stretches, so distances are not to scale.',
      [
        gridFigure(
          {
            id: 'cell-counts',
            title: 'Samples in each cell',
            caption: 'The expected number of samples in each cell of the sheet.',
          },
          'Samples',
          result.fit.details.masses,
        ),
      ],
    ),
  methodsParagraph: ({ options, fit: { model, details } }) =>
    sentences(
      details.reduction,
      `A generative topographic map of ${model.side} × ${model.side} cells, with ${options.bumps} × ${options.bumps} Gaussian basis functions and a weight precision of ${SMOOTHING} over the mean variance, was fitted by EM. Positions are posterior means.`,
    ),
  simulate: simulateGroups,
});
