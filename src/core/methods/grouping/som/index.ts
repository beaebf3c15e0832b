import { flatSheet, gridFigure, gridOption, gridPoints } from '@core/families/grouping/grid';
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
import type { MapFit, SampleMap } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { counted } from '@core/data/text';
import { nearestCentres } from '@core/models/kmeans';
import { euclideanDistances } from '@core/numeric/distances';
import { labelCounts } from '@core/numeric/labels';
import { matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { indices, mean } from '@core/numeric/vector';
import { train } from './train';

const options = {
  grid: gridOption,
  width: option.number({
    label: 'Final neighbourhood width',
    help: 'How far, in cells, a sample still moves the grid at the end. Wider gives a smoother map; 0 gives k-means with no order on the grid.',
    default: 0.7,
    min: 0,
    max: 20,
  }),
  components: componentsOption,
};

interface Model {
  projection: Projection;
  side: number;
  prototypes: Matrix;
}

interface Details extends MapDetails {
  passes: number;
  hits: number[];
}

function positionsOf(cells: Int32Array, side: number): Matrix {
  return matrixOf(
    cells.length,
    2,
    (sample, axis) => 1 + (axis === 0 ? cells[sample] % side : Math.floor(cells[sample] / side)),
  );
}

async function fit(
  { matrix }: Samples,
  given: ValuesOf<typeof options>,
  { random }: Context,
): Promise<MapFit<Model, Details>> {
  const { points, projection, reduction } = sampleSpace(matrix, given.components, MAP_REDUCTION);
  // The usual rule of about 5√n cells.
  const side = given.grid ?? Math.round(Math.sqrt(5 * Math.sqrt(points.rows)));
  const prototypes = flatSheet(points, gridPoints(side));
  const passes = train(prototypes, side, points, given.width, random);
  const cells = nearestCentres(points, prototypes);
  const hits = labelCounts(cells, prototypes.rows);
  const coordinates = positionsOf(cells, side);
  const fidelity = pointFidelity(points, coordinates);
  return {
    ...mapFit(matrix, coordinates, 'SOM', fidelity),
    converged: true,
    warnings: [],
    model: { projection, side, prototypes },
    details: { fidelity, reduction, passes, hits },
  };
}

/** The mean distance from each prototype to those beside it. */
function ridges({ prototypes, side }: Model): number[] {
  const distances = euclideanDistances(prototypes);
  return indices(prototypes.rows).map((cell) => {
    const beside = [
      cell - side,
      cell + side,
      cell % side > 0 ? cell - 1 : -1,
      (cell + 1) % side > 0 ? cell + 1 : -1,
    ];
    return mean(beside.flatMap((other) => rowOf(distances, cell)[other] ?? []));
  });
}

const GOLDEN_ANGLE = 2.399963;
const FAN_RADIUS = 0.35;

/** Samples that share a cell are fanned out in it, so that each can be seen. */
function fanned(map: SampleMap, side: number, hits: number[]): SampleMap {
  const placed = hits.map(() => 0);
  const values = map.ids.flatMap((_, sample) => {
    const [x, y] = rowOf(map.coordinates, sample);
    const cell = (y - 1) * side + x - 1;
    const turn = placed[cell]++;
    const radius = FAN_RADIUS * Math.sqrt(turn / hits[cell]);
    return [x + radius * Math.cos(turn * GOLDEN_ANGLE), y + radius * Math.sin(turn * GOLDEN_ANGLE)];
  });
  return { ...map, coordinates: { ...map.coordinates, values: Float64Array.from(values) } };
}

export default defineMethod({
  id: 'som',
  family: 'grouping',
  title: 'Self-organising map (SOM)',
  question: 'Can my samples be sorted into a grid in which neighbouring cells are alike?',
  whenToUse: 'To condense many samples into an ordered grid of typical profiles.',
  rank: 79,
  pattern: ['990770330', '990770330', '000000000', '660440110', '660440110', '000000000'],
  references: [
    'Kohonen T (1982). Self-organized formation of topologically correct feature maps. Biological Cybernetics 43:59–69.',
  ],
  departures: [
    'The winner is the nearest prototype, and the grid starts flat over the first two principal components.',
  ],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data),
  fit,
  predict({ projection, prototypes, side }, data) {
    const { ids, points } = projectSamples(projection, data);
    return {
      map: mapOf(ids, positionsOf(nearestCentres(points, prototypes), side), 'SOM'),
      warnings: [],
    };
  },
  neededFeatures: (model) => model.projection.featureIds,
  checks: MAP_CHECKS,
  finding: mapFinding,
  sections({ fit }) {
    const { map, model, details } = fit;
    const shown = { ...fit, map: map && fanned(map, model.side, details.hits) };
    return mapSections(
      { fit: shown },
      'Samples that share a cell of the grid are fanned out within it.',
      [
        gridFigure(
          {
            id: 'cell-counts',
            title: 'Samples in each cell',
            caption: 'How many samples are closest to each cell’s typical profile.',
          },
          'Samples',
          details.hits,
        ),
        gridFigure(
          {
            id: 'cell-distances',
            title: 'Borders between cells',
            caption:
              'The mean distance from each cell’s profile to those beside it. Ridges of high values part regions that differ.',
          },
          'Distance',
          ridges(model),
        ),
      ],
    );
  },
  methodsParagraph: ({ options, fit: { model, details } }) =>
    sentences(
      details.reduction,
      `A self-organising map of ${model.side} × ${model.side} cells was trained online in ${counted(details.passes, 'pass', 'passes')}, with a Gaussian neighbourhood narrowing to a width of ${options.width} cells.`,
    ),
  simulate: simulateGroups,
});
