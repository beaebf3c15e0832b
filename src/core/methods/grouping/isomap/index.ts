import {
  axesOption,
  countWithin,
  fidelityOf,
  MAP_CHECKS,
  MAP_REDUCTION,
  mapFinding,
  mapFit,
  mapSections,
  neighboursOption,
  sentences,
  shortfallWarnings,
  type MapDetails,
} from '@core/families/grouping/maps';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { componentsOption, sampleSpace } from '@core/families/matrices/space';
import { defineMethod } from '@core/analysis/method';
import type { MapFit } from '@core/analysis/results';
import type { Context } from '@core/analysis/tasks';
import type { ValuesOf } from '@core/data/options';
import { classicalScaling } from '@core/models/classical-scaling';
import { nearestNeighbours, undirected } from '@core/models/neighbours';
import { euclideanDistances } from '@core/numeric/distances';
import { geodesics, joinParts } from './geodesics';

const options = { k: axesOption, neighbours: neighboursOption(10), components: componentsOption };

async function fit(
  { matrix }: Samples,
  given: ValuesOf<typeof options>,
  context: Context,
): Promise<MapFit<null, MapDetails>> {
  const { points, reduction } = sampleSpace(matrix, given.components, MAP_REDUCTION);
  const distances = euclideanDistances(points);
  const links = undirected(nearestNeighbours(distances, given.neighbours));
  const parts = joinParts(links, distances);
  const coordinates = classicalScaling(
    geodesics(links, distances, context.progress),
    countWithin(given.k, 2),
  );
  const fidelity = fidelityOf(distances, coordinates);
  const broken =
    `The neighbours fell into ${parts} unconnected sets, which were joined by their shortest links. ` +
    'Distances between the sets mean little; more neighbours would connect them.';
  return {
    ...mapFit(matrix, coordinates, 'Isomap', fidelity),
    converged: true,
    warnings: [...shortfallWarnings(given.k, coordinates.columns), ...(parts > 1 ? [broken] : [])],
    model: null,
    details: { fidelity, reduction },
  };
}

export default defineMethod({
  id: 'isomap',
  family: 'grouping',
  title: 'Isomap',
  question: 'Do my samples lie along a path, such as the course of a disease?',
  whenToUse: 'For a smooth progression that is densely sampled. It does badly on separate groups.',
  rank: 77,
  pattern: ['009988700', '090000060', '090330050', '090300050', '000344400', '000000000'],
  references: [
    'Tenenbaum JB, de Silva V, Langford JC (2000). A global geometric framework for nonlinear dimensionality reduction. Science 290:2319–2323.',
  ],
  departures: [
    'Unconnected sets of samples are joined by their shortest links, with a warning, so that none is dropped.',
  ],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data, { mostSamples: 5000 }),
  fit,
  checks: MAP_CHECKS,
  finding: mapFinding,
  sections: (result) =>
    mapSections(
      result,
      'Distances on the map stand for the lengths of paths from neighbour to neighbour.',
    ),
  methodsParagraph: ({ input, options, fit }) =>
    sentences(
      fit.details.reduction,
      `Samples were mapped by Isomap, each linked to its ${Math.min(options.neighbours, input.matrix.sampleIds.length - 1)} nearest neighbours by Euclidean distance.`,
    ),
  simulate: simulateGroups,
});
