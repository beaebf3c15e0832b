import type { Simulation } from '@core/analysis/method';
import { numberedIds } from '@core/analysis/simulated';
import { matrixOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';

export interface Design {
  features: number;
  samples: number;
  biclusters: number;
  /** The least and most members of a bicluster. */
  memberFeatures: [number, number];
  memberSamples: [number, number];
  /** Standard deviations: of the members' loadings and factors, and of the noise. */
  spread: number;
  noise: number;
}

/** The paper's multiplicative benchmark. */
export const PAPER_DESIGN: Design = {
  features: 1000,
  samples: 100,
  biclusters: 10,
  memberFeatures: [10, 210],
  memberSamples: [5, 25],
  spread: 1,
  noise: 3,
};

export const QUICK_DESIGN: Design = {
  features: 150,
  samples: 40,
  biclusters: 3,
  memberFeatures: [20, 35],
  memberSamples: [6, 10],
  spread: 0.4,
  noise: 1.5,
};

const BACKGROUND_SPREAD = 0.2;

/** One side of a bicluster: small values throughout, and large ones for its members. */
function plant(ids: string[], [least, most]: [number, number], draw: () => number, random: Random) {
  const values = ids.map(() => random.normal(0, BACKGROUND_SPREAD));
  const positions = random.subset(ids.length, least + random.integer(most - least + 1));
  for (const at of positions) values[at] = draw();
  return { values, members: positions.map((at) => ({ id: ids[at], score: values[at] })) };
}

export function simulateDesign(design: Design, random: Random): Simulation {
  const featureIds = numberedIds('gene', design.features);
  const sampleIds = numberedIds('sample', design.samples);
  const drawLoading = () => random.normal(random.uniform() < 0.5 ? -3 : 3, design.spread);
  const drawFactor = () => random.normal(2, design.spread);
  const terms = indices(design.biclusters).map(() => ({
    loadings: plant(featureIds, design.memberFeatures, drawLoading, random),
    factors: plant(sampleIds, design.memberSamples, drawFactor, random),
  }));
  const values = matrixOf(design.features, design.samples, (feature, sample) =>
    terms.reduce(
      (total, { loadings, factors }) => total + loadings.values[feature] * factors.values[sample],
      random.normal(0, design.noise),
    ),
  );
  const matrix = { name: 'The simulated matrix', featureIds, sampleIds, values };
  const biclusters = terms.map(({ loadings, factors }) => {
    return { features: loadings.members, samples: factors.members };
  });
  return { data: { shape: 'matrix', matrix, clinical: null }, options: {}, truth: { biclusters } };
}
