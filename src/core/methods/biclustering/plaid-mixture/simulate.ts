import { numberedIds } from '@core/analysis/simulated';
import { labelledMatrix } from '@core/families/matrices/simulate';
import type { Simulation } from '@core/analysis/method';
import { matrixOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices, mean, sum } from '@core/numeric/vector';

const EFFECT_SPREAD = 0.5;

/** `clusters` lists each cluster's samples; the first `informative` features carry them. */
function withTruth(values: Matrix, clusters: number[][], informative: number): Simulation {
  const labels = indices(values.columns).map(
    (sample) => 1 + clusters.findLastIndex((members) => members.includes(sample)),
  );
  const { data, truth } = labelledMatrix(values, labels);
  const features = numberedIds('G', informative);
  const biclusters = clusters.map((members) => ({
    features: features.map((id) => ({ id, score: 1 })),
    samples: members.map((sample) => ({ id: `S${sample + 1}`, score: 1 })),
  }));
  return { data, options: {}, truth: { ...truth, features, biclusters } };
}

/** The paper's first scenario: the last samples are raised in the first features. */
export function simulateShift(
  random: Random,
  {
    samples = 100,
    features = 1000,
    members = 15,
    informative = 80,
    shift = 1.5,
    variance = 1,
  } = {},
): Simulation {
  const first = samples - members;
  const values = matrixOf(features, samples, (feature, sample) =>
    random.normal(feature < informative && sample >= first ? shift : 0, Math.sqrt(variance)),
  );
  return withTruth(values, [indices(samples).slice(first)], informative);
}

function centredEffects(count: number, random: Random): number[] {
  const effects = indices(count).map(() => random.normal(0, EFFECT_SPREAD));
  const centre = mean(effects);
  return effects.map((effect) => effect - centre);
}

/** The second: two clusters of half the samples each, which share a fifth of all samples. */
export function simulateOverlap(
  random: Random,
  { samples = 100, features = 500 } = {},
): Simulation {
  const informative = Math.round(features / 20);
  const layers = [
    { level: 3, from: 0.2, to: 0.7 },
    { level: 6, from: 0.5, to: 1 },
  ].map(({ level, from, to }) => {
    const members = indices(samples).slice(Math.round(from * samples), Math.round(to * samples));
    const ofSamples = centredEffects(members.length, random);
    return { level, members, ofSamples, ofFeatures: centredEffects(informative, random) };
  });
  const values = matrixOf(features, samples, (feature, sample) => {
    const effects = layers.map(({ level, members, ofSamples, ofFeatures }) => {
      const at = members.indexOf(sample);
      return feature < informative && at >= 0 ? level + ofSamples[at] + ofFeatures[feature] : 0;
    });
    return random.normal(sum(effects));
  });
  const clusters = layers.map(({ members }) => members);
  return withTruth(values, clusters, informative);
}

export function simulate(random: Random, size: 'paper' | 'quick'): Simulation {
  if (size === 'paper') return simulateShift(random);
  const design = { samples: 36, features: 60, members: 10, informative: 30, shift: 3 };
  const options: Simulation['options'] = { k: [1, 2], starts: 2, draws: 20, burnIn: 5 };
  return { ...simulateShift(random, design), options };
}
