import { numberedIds } from '@core/analysis/simulated';
import { matrixOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import type { Simulation } from '@core/analysis/method';

export interface PlantedGroups {
  samples: number;
  features: number;
  groups: number;
  /** How many features are raised in each group. */
  markers: number;
  /** By how many standard deviations, or for counts by how much on the log scale. */
  shift: number;
  values: 'normal' | 'positive' | 'counts';
}

const DESIGNS: Record<'paper' | 'quick', PlantedGroups> = {
  paper: { samples: 120, features: 200, groups: 3, markers: 20, shift: 2, values: 'normal' },
  quick: { samples: 45, features: 30, groups: 3, markers: 8, shift: 3, values: 'normal' },
};
const POSITIVE_LEVEL = 6;
const MEAN_COUNT = 5;

/** Features × samples with their true groups (from 1), as a simulation. */
export function labelledMatrix(values: Matrix, labels: number[]): Simulation {
  const featureIds = numberedIds('G', values.rows);
  const sampleIds = labels.map((_, sample) => `S${sample + 1}`);
  const matrix = { name: 'simulated.tsv', featureIds, sampleIds, values };
  return {
    data: { shape: 'matrix', matrix, clinical: null },
    options: {},
    truth: { groups: { ids: sampleIds, labels } },
  };
}

/** Plainly separated groups, each with its own raised features. */
export function simulateGroups(
  random: Random,
  size: 'paper' | 'quick',
  changes: Partial<PlantedGroups> = {},
): Simulation {
  const design = { ...DESIGNS[size], ...changes };
  const labels = indices(design.samples).map((sample) => 1 + (sample % design.groups));
  const values = matrixOf(design.features, design.samples, (feature, sample) => {
    const shift = Math.floor(feature / design.markers) + 1 === labels[sample] ? design.shift : 0;
    if (design.values === 'counts') return random.poisson(MEAN_COUNT * Math.exp(shift));
    const value = random.normal(shift);
    return design.values === 'positive' ? Math.max(0, POSITIVE_LEVEL + value) : value;
  });
  return labelledMatrix(values, labels);
}
