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
import type { ValuesOf } from '@core/data/options';
import { connectedParts, nearestNeighbours, undirected } from '@core/models/neighbours';
import { euclideanDistances } from '@core/numeric/distances';
import { embed } from './embed';

const options = {
  k: axesOption,
  neighbours: { ...neighboursOption(10), max: 200 },
  components: componentsOption,
};

async function fit(
  { matrix }: Samples,
  given: ValuesOf<typeof options>,
): Promise<MapFit<null, MapDetails>> {
  const { points, reduction } = sampleSpace(matrix, given.components, MAP_REDUCTION);
  const distances = euclideanDistances(points);
  const neighbours = nearestNeighbours(distances, given.neighbours);
  const parts = connectedParts(undirected(neighbours)).length;
  const coordinates = embed(points, neighbours, Math.min(countWithin(given.k, 2), points.rows - 1));
  const fidelity = fidelityOf(distances, coordinates);
  const broken =
    `The neighbours fall into ${parts} unconnected sets, so each set may shrink to a point or a line, ` +
    'placed arbitrarily. More neighbours would connect them.';
  return {
    ...mapFit(matrix, coordinates, 'LLE', fidelity),
    converged: true,
    warnings: [...shortfallWarnings(given.k, coordinates.columns), ...(parts > 1 ? [broken] : [])],
    model: null,
    details: { fidelity, reduction },
  };
}

export default defineMethod({
  id: 'lle',
  family: 'grouping',
  title: 'Locally linear embedding (LLE)',
  question: 'Do my samples vary along a few smooth gradients?',
  whenToUse: 'For continuous change with little noise. It does badly on separate groups.',
  rank: 78,
  pattern: ['099000000', '900800000', '900700003', '000600003', '000050040', '000004400'],
  references: [
    'Roweis ST, Saul LK (2000). Nonlinear dimensionality reduction by locally linear embedding. Science 290:2323–2326.',
  ],
  departures: ['Every local system gets a ridge of 0.001 times its trace.'],
  shapes: ['matrix'],
  options,
  read: (data) => readSamples(data, { mostSamples: 3000 }),
  fit,
  checks: MAP_CHECKS,
  finding: mapFinding,
  sections: (result) =>
    mapSections(
      result,
      'Each keeps its place among its neighbours; longer distances are not to scale.',
    ),
  methodsParagraph: ({ input, options, fit }) =>
    sentences(
      fit.details.reduction,
      `Samples were mapped by locally linear embedding with ${Math.min(options.neighbours, input.matrix.sampleIds.length - 1)} neighbours and a ridge of 0.001 times the trace.`,
    ),
  simulate: simulateGroups,
});
