import { labelledMatrix } from '@core/families/matrices/simulate';
import type { Simulation } from '@core/analysis/method';
import { matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

export interface BlockDesign {
  features: number;
  samples: number;
  featureClusters: number;
  groups: number;
  /** The codes for "no" and "yes", and the rates of "yes" in low and in high blocks. */
  codes: [number, number];
  rates: [number, number];
}

/** The paper's smallest design, with this share of the cells flipped. */
export function symmetricDesign(flipped: number): BlockDesign {
  const size = { features: 100, samples: 100, featureClusters: 5, groups: 5 };
  return { ...size, codes: [-1, 1], rates: [flipped, 1 - flipped] };
}

/** Only the samples form groups. */
export const ONE_SIDED_DESIGN: BlockDesign = {
  features: 800,
  samples: 400,
  featureClusters: 800,
  groups: 10,
  codes: [0, 1],
  rates: [0.05, 0.7],
};

const QUICK_DESIGN = {
  ...symmetricDesign(0.05),
  features: 60,
  samples: 30,
  featureClusters: 6,
  groups: 3,
};

/** Blocks are high or low by a fair coin. `signs` is the matrix without noise. */
export function simulateBlocks(
  design: BlockDesign,
  random: Random,
): Simulation & { signs: Matrix } {
  const { features, samples, featureClusters, groups, codes, rates } = design;
  const blocks = matrixOf(featureClusters, groups, () => (random.uniform() < 0.5 ? -1 : 1));
  const groupOf = (sample: number) => Math.floor((sample * groups) / samples);
  const signs = matrixOf(features, samples, (feature, sample) => {
    return rowOf(blocks, Math.floor((feature * featureClusters) / features))[groupOf(sample)];
  });
  const values = signs.values.map((sign) => codes[+(random.uniform() < rates[+(sign > 0)])]);
  // Groups that drew the same pattern are one group.
  const patterns = indices(groups).map((group) =>
    blocks.values.filter((_, at) => at % groups === group).join(),
  );
  const distinct = [...new Set(patterns)];
  const labels = indices(samples).map((sample) => 1 + distinct.indexOf(patterns[groupOf(sample)]));
  return { ...labelledMatrix({ ...signs, values }, labels), signs };
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  const { data, truth } = simulateBlocks(
    size === 'paper' ? symmetricDesign(0.1) : QUICK_DESIGN,
    random,
  );
  return { data, truth, options: size === 'quick' ? { scan: false, starts: 3 } : {} };
}
