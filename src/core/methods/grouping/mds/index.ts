import { commonOptions } from '@core/analysis/common-options';
import {
  axesOption,
  countWithin,
  fidelityOf,
  MAP_CHECKS,
  mapFinding,
  mapFit,
  mapSections,
  shortfallWarnings,
  type MapDetails,
} from '@core/families/grouping/maps';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { simulateGroups } from '@core/families/matrices/simulate';
import { defineMethod } from '@core/analysis/method';
import type { MapFit } from '@core/analysis/results';
import { InputError } from '@core/data/errors';
import { option, type ValuesOf } from '@core/data/options';
import { formatNumber } from '@core/data/text';
import { classicalScaling } from '@core/models/classical-scaling';
import { DISTANCES, sampleDistances } from '@core/models/dissimilarity';
import { lowerStress } from './stress';

const STRESSES = {
  classical: 'Classical',
  kruskal: 'Kruskal’s stress',
  relative: 'Relative error',
  sammon: 'Sammon’s stress',
};

const options = {
  k: axesOption,
  distance: option.choice({
    label: 'Distance',
    help: 'How the difference between two samples is measured. Correlation ignores a sample’s overall level.',
    level: 'basic',
    choices: DISTANCES,
    default: 'euclidean',
  }),
  stress: option.choice({
    label: 'Kind of scaling',
    help: 'Classical scaling is exact and quick. Kruskal’s stress weighs all distances alike; Sammon’s and relative error favour the short ones.',
    level: 'basic',
    choices: STRESSES,
    default: 'classical',
  }),
  iterations: commonOptions.iterations(1000),
};

async function fit(
  { matrix }: Samples,
  given: ValuesOf<typeof options>,
): Promise<MapFit<null, MapDetails>> {
  const distances = sampleDistances(matrix.values, given.distance);
  const start = classicalScaling(distances, countWithin(given.k, 2));
  if (start.columns === 0) {
    throw new InputError(
      'no-distances',
      `By this measure the samples of ${matrix.name} are all alike. Choose another distance.`,
      { option: 'distance' },
    );
  }
  const lowered =
    given.stress === 'classical'
      ? null
      : lowerStress(distances, start, given.stress, given.iterations);
  const { coordinates = start, converged = true } = lowered ?? {};
  const fidelity = fidelityOf(distances, coordinates);
  const shared = mapFit(matrix, coordinates, 'MDS', fidelity);
  return {
    ...shared,
    converged,
    warnings: [
      ...shortfallWarnings(given.k, start.columns),
      ...(converged ? [] : ['The stress was still falling. Allow more iterations.']),
    ],
    summary: { ...shared.summary, ...(lowered && { stress: lowered.stress }) },
    model: null,
    details: { fidelity, reduction: '' },
  };
}

/** Readers judge Kruskal's stress by the benchmarks for its square root. */
function describeStress(kind: keyof typeof STRESSES, stress: number): string {
  if (kind === 'kruskal') return `Kruskal’s stress-1 ${formatNumber(Math.sqrt(stress))}`;
  return `${STRESSES[kind]} ${formatNumber(stress)}`;
}

export default defineMethod({
  id: 'mds',
  family: 'grouping',
  title: 'Multidimensional scaling (MDS)',
  question: 'Can my samples be laid out so that the distances between them stay true?',
  whenToUse: 'When a map should be to scale, or should use a distance such as correlation.',
  rank: 70,
  pattern: ['900000000', '033000009', '030330330', '003009000', '003330000', '009000000'],
  references: [
    'Torgerson WS (1952). Multidimensional scaling: I. Theory and method. Psychometrika 17:401–419.',
    'Sammon JW (1969). A nonlinear mapping for data structure analysis. IEEE Transactions on Computers C-18:401–409.',
  ],
  departures: [
    'Kruskal’s stress is metric: it fits the distances themselves, unlike R’s isoMDS. The summary gives it squared; the Methods paragraph gives its root, stress-1. Relative error is a mean over the pairs.',
    'A stress is lowered by majorisation from the classical map. Pairs of identical samples are left out of Sammon’s stress and relative error.',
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
      'Distances on the map stand for distances in the data; the directions mean nothing.',
    ),
  methodsParagraph: ({ options, fit }) =>
    `Samples were mapped by classical multidimensional scaling (distance: ${DISTANCES[options.distance]})` +
    (options.stress === 'classical'
      ? '.'
      : `, and the map refined by metric scaling (${describeStress(options.stress, Number(fit.summary?.stress))}).`),
  simulate: simulateGroups,
});
