import { requireFewDimensions } from '@core/families/grouping/compact-space';
import { readSamples, type Samples } from '@core/families/matrices/samples';
import { asMatrixData, type Dataset, type FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { findColumn, levelsOf } from '@core/data/table';
import { counted } from '@core/data/text';
import { typedCovariances, typedNumbers } from '@core/data/typed-numbers';
import { rowOf, submatrix, type Matrix } from '@core/numeric/matrix';
import { indices, sum, variance } from '@core/numeric/vector';
import type { Options } from './options';

export type Noise = { deviations: Float64Array } | { covariance: Matrix };

export interface Level {
  name: string;
  samples: number[];
}

export interface Input extends Samples {
  /** Null when it is to be estimated from the groups. */
  noise: Noise | null;
  sites: Level[] | null;
}

const FEWEST_SAMPLES = 8;
const MOST_SAMPLES = 10_000;
const FEWEST_DEGREES = 5;

function refuse(option: string, message: string): never {
  throw new InputError('bad-option', message, { option });
}

function levelsIn({ clinical }: Dataset, name: string, option: string): Level[] {
  if (!clinical) refuse(option, `There is no clinical table with the column "${name}". Add one.`);
  const column = findColumn(clinical, name);
  return levelsOf(column).map(({ value }) => ({
    name: value,
    samples: indices(column.cells.length).filter((row) => column.cells[row] === value),
  }));
}

function sitesIn(data: Dataset, column: string, { sampleIds }: FeatureMatrix): Level[] {
  const sites = levelsIn(data, column, 'site');
  const placed = new Set(sites.flatMap(({ samples }) => samples));
  const stray = sampleIds.find((_, sample) => !placed.has(sample));
  if (stray !== undefined) {
    refuse('site', `Sample "${stray}" has no site in the column "${column}". Give it one.`);
  }
  if (sites.length < 2) refuse('site', `The column "${column}" has only one site. Choose another.`);
  return sites;
}

function noiseOfReplicates(data: Dataset, column: string, matrix: FeatureMatrix): Noise {
  const sets = levelsIn(data, column, 'replicates').filter(({ samples }) => samples.length > 1);
  const degrees = sum(sets.map(({ samples }) => samples.length - 1));
  if (degrees < FEWEST_DEGREES) {
    refuse(
      'replicates',
      `The column "${column}" marks ${counted(degrees, 'repeat')} of a sample, and the noise needs at least ${FEWEST_DEGREES}.`,
    );
  }
  const deviations = Float64Array.from(matrix.featureIds, (id, row) => {
    const cells = rowOf(matrix.values, row);
    const squares = sets.map(
      ({ samples }) => (samples.length - 1) * variance(samples.map((at) => cells[at])),
    );
    if (sum(squares) === 0) {
      refuse(
        'replicates',
        `"${id}" never differs between replicates, so its noise is unknown. Leave it out.`,
      );
    }
    // Distances divide by the variance, and this divisor makes its reciprocal unbiased.
    return Math.sqrt(sum(squares) / (degrees - 2));
  });
  return { deviations };
}

function noiseIn(data: Dataset, options: Options, matrix: FeatureMatrix): Noise | null {
  const { noise, featureNoise, noiseCovariance, replicates } = options;
  const ways = [noise, featureNoise[0], noiseCovariance[0], replicates].filter(Boolean);
  if (ways.length > 1) refuse('noise', 'The noise was given in more than one way. Keep one.');
  if (noise !== null) return { deviations: new Float64Array(matrix.values.rows).fill(noise) };
  if (replicates !== null) return noiseOfReplicates(data, replicates, matrix);
  const all = asMatrixData(data).matrix.featureIds;
  const used = new Set(matrix.featureIds);
  const kept = indices(all.length).filter((row) => used.has(all[row]));
  if (noiseCovariance.length > 0) {
    const [whole, ...more] = typedCovariances(noiseCovariance, all.length, 'noiseCovariance');
    if (more.length > 0)
      refuse('noiseCovariance', 'All groups share one covariance. Give only one.');
    return { covariance: submatrix(whole, kept) };
  }
  if (featureNoise.length === 0) return null;
  const given = typedNumbers(featureNoise, 'featureNoise');
  if (given.length !== all.length || given.some((deviation) => deviation <= 0)) {
    refuse(
      'featureNoise',
      `Give one positive standard deviation for each of the ${counted(all.length, 'feature')}.`,
    );
  }
  return { deviations: Float64Array.from(kept, (row) => given[row]) };
}

export function read(data: Dataset, options: Options): Input {
  const { matrix, warnings } = readSamples(data, {
    fewestSamples: FEWEST_SAMPLES,
    mostSamples: MOST_SAMPLES,
    scaleFree: options.noise === null && options.standardise !== 'never',
  });
  const noise = noiseIn(data, options, matrix);
  const sites = options.site === null ? null : sitesIn(data, options.site, matrix);
  if (noise && options.components) {
    refuse(
      'components',
      'Principal components pick the directions of most noise, so a known noise does not hold for them. Compress at random, or let the noise be estimated.',
    );
  }
  if (!noise && options.compression !== 'none') {
    refuse(
      'compression',
      'Random compression needs a known noise. Give it, or do without compression.',
    );
  }
  if (!noise) requireFewDimensions(matrix, options);
  if (!noise && sites) {
    warnings.push(
      'The noise and any principal components came from all sites’ samples pooled. Sites that cannot pool would have to agree on the noise beforehand.',
    );
  }
  return { matrix, warnings, noise, sites };
}
