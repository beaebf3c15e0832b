import { highestFirst, type Bicluster } from '@core/analysis/results';
import type { FeatureMatrix } from '@core/data/dataset';
import { mapMatrix, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { correlation, indices, mean, median } from '@core/numeric/vector';
import type { Partition } from './clusters';

/** On the scale from −1 to 1, a cell or block nearer to zero than this is undecided. */
export const DECIDED = 0.5;
/** The two-sample t statistic that the median feature of a bicluster must reach. */
export const TYPICAL_T = 2.5;

/** Puts a solution on the scale from −1 (low) to 1 (high), whatever its lower bound. */
export function signedScale(denoised: Matrix, low: number): Matrix {
  return mapMatrix(denoised, (cell) => (2 * cell - 1 - low) / (1 - low));
}

export function undecidedShare(signed: Matrix): number {
  return mean(signed.values.map((cell) => +(Math.abs(cell) < DECIDED)));
}

export function membersOf({ k, labels }: Partition): number[][] {
  const positions = indices(labels.length);
  return indices(k).map((cluster) => positions.filter((at) => labels[at] === cluster + 1));
}

/** Features × sample groups: each feature's mean in each group. */
export function groupProfiles(signed: Matrix, samples: Partition): Matrix {
  const groups = membersOf(samples);
  return matrixOf(signed.rows, samples.k, (feature, group) => {
    const cells = rowOf(signed, feature);
    return mean(groups[group].map((sample) => cells[sample]));
  });
}

/** Feature clusters × sample groups. */
export function blockMeans(profiles: Matrix, features: Partition): Matrix {
  const clusters = membersOf(features);
  return matrixOf(features.k, profiles.columns, (cluster, group) =>
    mean(clusters[cluster].map((feature) => rowOf(profiles, feature)[group])),
  );
}

/** The programme calls even a feature of pure noise high somewhere, so the values must agree. */
function isBorneOut(weights: Matrix, rows: number[], columns: number[]): boolean {
  const inside = new Float64Array(weights.columns);
  for (const column of columns) inside[column] = 1;
  const typical = median(rows.map((row) => correlation(rowOf(weights, row), inside) || 0));
  return typical >= TYPICAL_T / Math.sqrt(weights.columns - 2 + TYPICAL_T ** 2);
}

/** A feature cluster with all the sample groups in which it is high; scores are mean weights. */
export function highBlocks(
  { featureIds, sampleIds }: FeatureMatrix,
  weights: Matrix,
  blocks: Matrix,
  features: Partition,
  samples: Partition,
): { cluster: number; bicluster: Bicluster }[] {
  const groups = membersOf(samples);
  const weightAt = (row: number, column: number) => weights.values[row * weights.columns + column];
  const found = membersOf(features).flatMap((rows, at) => {
    const columns = groups.filter((_, group) => rowOf(blocks, at)[group] >= DECIDED).flat();
    if (rows.length < 2 || !isBorneOut(weights, rows, columns)) return [];
    const ofFeatures = rows.map((row) => {
      return { id: featureIds[row], score: mean(columns.map((column) => weightAt(row, column))) };
    });
    const ofSamples = columns.map((column) => {
      return { id: sampleIds[column], score: mean(rows.map((row) => weightAt(row, column))) };
    });
    const bicluster = {
      features: highestFirst(ofFeatures),
      samples: highestFirst(ofSamples),
      strength: {
        label: 'Mean evidence for high',
        value: mean(ofSamples.map(({ score }) => score)),
      },
    };
    return [{ cluster: at + 1, bicluster }];
  });
  return found.sort((a, b) => b.bicluster.strength.value - a.bicluster.strength.value);
}
