import type { Simulation } from '@core/analysis/method';
import { numberedIds } from '@core/analysis/simulated';
import { simulatedPanel } from '@core/families/trajectories/simulated-panel';
import type { Random } from '@core/numeric/random';
import { linearSpace, normalise } from '@core/numeric/vector';

/** The paper's Section 3.1. It only pictures its curves and gives no block sizes, so those are ours. */
const STAND_IN = {
  subjects: 100,
  features: 60,
  featuresPerLayer: 10,
  times: 40,
  scales: [10, 8, 6, 4],
  noise: 0.5,
  missing: 0.4,
  /** How many subjects and features each layer takes from the next. */
  overlap: { subjects: 0, features: 0 },
};

export type StandIn = typeof STAND_IN;

const SHAPES = [
  (time: number) => Math.sin(Math.PI * time),
  (time: number) => (time < 0.5 ? Math.sin(2 * Math.PI * time) : 0),
  (time: number) => (time > 0.5 ? Math.sin(4 * Math.PI * time) : 0),
];

/** With the planted curves, as layers × features × times. */
export function simulateLayers(
  random: Random,
  changes: Partial<StandIn> = {},
): Simulation & { curves: number[][][] } {
  const design = { ...STAND_IN, ...changes };
  const { subjects, scales, featuresPerLayer, overlap } = design;
  const times = linearSpace(0, 1, design.times);
  const ids = numberedIds('P', subjects);
  const measures = numberedIds('feature', design.features);
  const blockSize = subjects / scales.length;
  const isIn = (at: number, layer: number, size: number, extra: number) =>
    at >= layer * size && at < (layer + 1) * size + extra;
  const scores = scales.map((_, layer) => {
    const own = Float64Array.from(ids, (_, at) =>
      isIn(at, layer, blockSize, overlap.subjects) ? random.normal(1, 0.3) : 0,
    );
    normalise(own);
    return own;
  });
  const curves = scales.map((_, layer) =>
    measures.map((_, feature) => {
      if (!isIn(feature, layer, featuresPerLayer, overlap.features)) return times.map(() => 0);
      const shape = SHAPES[(feature - layer * featuresPerLayer) % SHAPES.length];
      return times.map(shape).map((value) => (Math.abs(value) < 1e-12 ? 0 : value));
    }),
  );
  const { data, options } = simulatedPanel({
    ids,
    measures,
    times,
    valueAt(subject, feature, point) {
      if (random.uniform() < design.missing) return NaN;
      const addLayer = (total: number, scale: number, layer: number) =>
        total + scale * scores[layer][subject] * curves[layer][feature][point];
      return scales.reduce(addLayer, random.normal(0, design.noise));
    },
  });
  const members = (names: string[], isMember: (at: number) => boolean) =>
    names.filter((_, at) => isMember(at)).map((id) => ({ id, score: 1 }));
  const biclusters = scales.map((_, layer) => ({
    samples: members(ids, (at) => scores[layer][at] !== 0),
    features: members(measures, (at) => curves[layer][at].some((value) => value !== 0)),
  }));
  const labels = ids.map((_, subject) => Math.floor(subject / blockSize) + 1);
  return { data, options, truth: { groups: { ids, labels }, biclusters }, curves };
}

const QUICK = {
  subjects: 36,
  features: 12,
  featuresPerLayer: 3,
  times: 10,
  scales: [14, 12, 10],
  missing: 0.2,
};

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  const { data, options, truth } = simulateLayers(random, size === 'quick' ? QUICK : {});
  return { data, options, truth };
}
