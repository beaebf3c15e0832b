import { labelledMatrix } from '@core/families/matrices/simulate';
import type { Simulation } from '@core/analysis/method';
import { asMatrixData } from '@core/data/dataset';
import { numberColumn, tableOf, textColumn } from '@core/data/table';
import { matrixOf } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { indices } from '@core/numeric/vector';
import { FAMILIES } from './families';

export interface Design {
  samples: number;
  features: number;
  kind: 'real' | 'binary' | 'count';
  /** The standard deviation of the features' slopes on a standard normal covariate; 0 has none. */
  slopeSpread: number;
}

export const PAPER_DESIGN: Design = { samples: 60, features: 400, kind: 'real', slopeSpread: 0 };
export const QUICK_DESIGN: Design = { ...PAPER_DESIGN, samples: 30, features: 60 };

/** Sample groups × feature groups. */
const LEVELS = [
  [1, 0, -1, 0],
  [0, 1, 0, -1],
  [-1, -1, 1, 1],
];
const BACKGROUND = {
  real: { level: 0, shape: 1 },
  binary: { level: 0, shape: 0 },
  count: { level: 1, shape: 0.8 },
};

export function simulateCheckerboard(
  { samples, features, kind, slopeSpread }: Design,
  random: Random,
): { simulation: Simulation; featureLabels: number[]; slopes: number[] } {
  const labels = indices(samples).map((sample) => 1 + (sample % LEVELS.length));
  const featureLabels = indices(features).map((feature) => 1 + (feature % LEVELS[0].length));
  const covariate = labels.map(() => random.normal());
  const slopes = featureLabels.map(() => random.normal(0, slopeSpread));
  const { level, shape } = BACKGROUND[kind];
  const density = FAMILIES[kind].density(level, shape);
  const values = matrixOf(features, samples, (feature, sample) => {
    const block = LEVELS[labels[sample] - 1][featureLabels[feature] - 1];
    return density.draw(block + slopes[feature] * covariate[sample], random);
  });
  const simulation = labelledMatrix(values, labels);
  if (slopeSpread > 0) {
    const ids = textColumn('sample', asMatrixData(simulation.data).matrix.sampleIds);
    simulation.data.clinical = tableOf('samples.csv', [ids, numberColumn('age', covariate)]);
    simulation.options = { covariates: ['age'] };
  }
  return { simulation, featureLabels, slopes };
}
