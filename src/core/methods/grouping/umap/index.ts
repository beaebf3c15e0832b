import {
  axesOption,
  countWithin,
  MAP_CHECKS,
  MAP_REDUCTION,
  mapFinding,
  mapFit,
  mapSections,
  neighboursOption,
  pointFidelity,
  sentences,
  type MapDetails,
} from '@core/families/grouping/maps';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { componentsOption, sampleSpace } from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import type { MapFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import { option, type ValuesOf } from '@core/data/options';
import { counted } from '@core/data/text';
import { fromRows, mapMatrix, toRows } from '@core/numeric/matrix';
import { standardDeviation } from '@core/numeric/vector';

const options = {
  k: axesOption,
  neighbours: { ...neighboursOption(15), max: 200 },
  minimumDistance: option.number({
    label: 'Smallest distance on the map',
    help: 'How tightly close samples may be packed. Small values give dense islands.',
    default: 0.1,
    min: 0,
    max: 0.99,
  }),
  components: componentsOption,
};

interface Details extends MapDetails {
  neighbours: number;
  epochs: number;
}

async function fit(
  { matrix }: Samples,
  given: ValuesOf<typeof options>,
  context: Context,
): Promise<MapFit<null, Details>> {
  const { UMAP } = await import('umap-js');
  const { points, reduction } = sampleSpace(matrix, given.components, MAP_REDUCTION);
  const neighbours = Math.min(given.neighbours, points.rows - 1);
  const umap = new UMAP({
    nComponents: countWithin(given.k, 2),
    nNeighbors: neighbours,
    minDist: given.minimumDistance,
    random: () => context.random.uniform(),
  });
  // The library's tolerances assume distances of order 1.
  const spread = standardDeviation(points.values);
  const epochs = umap.initializeFit(toRows(mapMatrix(points, (value) => value / spread)));
  for (let epoch = 0; epoch < epochs; epoch++) context.progress(umap.step() / epochs);
  const coordinates = fromRows(umap.getEmbedding());
  const fidelity = pointFidelity(points, coordinates);
  return {
    ...mapFit(matrix, coordinates, 'UMAP', fidelity),
    converged: true,
    warnings: [],
    model: null,
    details: { fidelity, reduction, neighbours, epochs },
  };
}

export default defineMethod({
  id: 'umap',
  family: 'grouping',
  title: 'UMAP',
  question: 'What do the neighbourhoods among my samples look like?',
  whenToUse: 'For a picture of many samples or cells. It draws a map and makes no groups.',
  rank: 28,
  pattern: ['055000000', '555500220', '055002222', '000000220', '008800000', '088880000'],
  references: [
    'McInnes L, Healy J, Melville J (2018). UMAP: uniform manifold approximation and projection for dimension reduction. arXiv:1802.03426.',
  ],
  departures: [
    'The map comes from the umap-js library, which starts from random positions and not from a spectral layout.',
  ],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data, { fewestSamples: 8, mostSamples: 100_000 }),
  fit,
  checks: MAP_CHECKS,
  finding: mapFinding,
  sections: (result) =>
    mapSections(
      result,
      'Close samples are alike. The sizes of islands and the gaps between them mean little, and islands can appear in noise.',
    ),
  methodsParagraph: ({ options, fit: { details } }) =>
    sentences(
      details.reduction,
      `Samples were mapped by UMAP (umap-js) with ${details.neighbours} neighbours, a minimum distance of ${options.minimumDistance} and ${counted(details.epochs, 'epoch')} from random positions.`,
    ),
  simulate: simulateGroups,
});
