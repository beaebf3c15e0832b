import type { Simulation } from '@core/analysis/method';
import { numberedIds } from '@core/analysis/simulated';
import { labelledMatrix } from '@core/families/matrices/simulate';
import { matrixOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

export interface Design {
  samples: number;
  informative: number;
  noise: number;
  groups: 2 | 3;
  /** Each informative gene lies this far above or below the middle. */
  shift: number;
  degrees: number;
}

/** The paper gives the sizes; it gives no locations or degrees of freedom, so those are ours. */
export const PAPER_DESIGN: Design = {
  samples: 200,
  informative: 20,
  noise: 200,
  groups: 2,
  shift: 0.75,
  degrees: 50,
};

export function simulateDesign(design: Design, random: Random): Simulation {
  const { samples, informative, noise, groups, shift, degrees } = design;
  const labels = indices(samples).map((sample) => 1 + (sample % groups));
  const spreads = labels.map(() => Math.sqrt(degrees / random.chiSquared(degrees)));
  // With three groups, each informative gene is raised in one of them.
  const isRaised = (gene: number, label: number) => label === (groups === 2 ? 1 : 1 + (gene % 3));
  const values = matrixOf(informative + noise, samples, (gene, sample) => {
    const level = gene >= informative ? 0 : isRaised(gene, labels[sample]) ? shift : -shift;
    return level + spreads[sample] * random.normal();
  });
  const simulation = labelledMatrix(values, labels);
  return { ...simulation, truth: { ...simulation.truth, features: numberedIds('G', informative) } };
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'paper') return simulateDesign(PAPER_DESIGN, random);
  const design: Design = {
    samples: 60,
    informative: 12,
    noise: 28,
    groups: 3,
    shift: 2,
    degrees: 10,
  };
  return { ...simulateDesign(design, random), options: { k: [1, 4], resamples: 20, gridSize: 4 } };
}
