import type { Simulation } from '@core/analysis/method';
import { numberedIds } from '@core/analysis/simulated';
import { simulatedPanel } from '@core/families/trajectories/simulated-panel';
import { centreRows } from '@core/models/feature-rows';
import { matrixOf, rowOf } from '@core/numeric/matrix';
import { orthonormalRows } from '@core/numeric/orthonormal';
import type { Random } from '@core/numeric/random';
import { indices, sum } from '@core/numeric/vector';
import type { Options } from './options';

/** The paper's Section 7. */
const PAPER = {
  subjects: 100,
  markers: 8,
  visits: 8,
  dimensions: 2,
  shares: [0.2, 0.2, 0.2, 0.2, 0.2],
  noise: 0.5,
  singularValues: [0.5, 5],
  shared: 'none' as Options['shared'],
};

export type Design = typeof PAPER;

function drawPatterns(design: Design, random: Random) {
  const [least, most] = design.singularValues;
  const directions = (length: number) =>
    centreRows(orthonormalRows(matrixOf(design.dimensions, length, () => random.normal())));
  const draw = () => ({
    left: directions(design.markers),
    right: directions(design.visits),
    values: indices(design.dimensions)
      .map(() => least + (most - least) * random.uniform())
      .sort((a, b) => b - a),
  });
  const common = draw();
  return design.shares.map(() => {
    const own = draw();
    if (design.shared === 'none') return own;
    return design.shared === 'markers'
      ? { ...common, right: own.right }
      : { ...common, left: own.left };
  });
}

export function simulateTables(random: Random, changes: Partial<Design> = {}): Simulation {
  const design = { ...PAPER, ...changes };
  const { subjects, shares } = design;
  const [byPattern, byLevel, byMarker, byVisit] = indices(4).map(() =>
    indices(subjects).map(() => random.categorical(shares)),
  );
  const effects = (count: number) => matrixOf(shares.length, count, () => random.normal());
  const levels = effects(1).values;
  const [ofMarkers, ofVisits] = [
    centreRows(effects(design.markers)),
    centreRows(effects(design.visits)),
  ];
  const patterns = drawPatterns(design, random);
  const ids = numberedIds('P', subjects);
  const { data, options } = simulatedPanel({
    ids,
    measures: numberedIds('marker', design.markers),
    times: indices(design.visits).map((visit) => visit + 1),
    valueAt(subject, marker, visit) {
      const { left, values, right } = patterns[byPattern[subject]];
      const terms = values.map(
        (value, at) => value * rowOf(left, at)[marker] * rowOf(right, at)[visit],
      );
      const margins =
        rowOf(ofMarkers, byMarker[subject])[marker] + rowOf(ofVisits, byVisit[subject])[visit];
      return levels[byLevel[subject]] + margins + sum(terms) + random.normal(0, design.noise);
    },
  });
  return { data, options, truth: { groups: { ids, labels: byPattern.map((group) => group + 1) } } };
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'paper') return simulateTables(random);
  const small = {
    subjects: 30,
    markers: 5,
    visits: 4,
    shares: [1, 1, 1],
    singularValues: [4, 5],
    noise: 0.3,
  };
  const simulation = simulateTables(random, small);
  return { ...simulation, options: { ...simulation.options, starts: 6 } };
}
