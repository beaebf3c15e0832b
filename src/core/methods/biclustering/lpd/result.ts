import type { Searched } from '@core/analysis/search/choice';
import { gapWarnings, requireValueInEachSample } from '@core/families/matrices/gappy';
import { numberBySize } from '@core/analysis/numbering';
import { selectModelFeatures } from '@core/families/matrices/samples';
import type { Fitted } from '@core/analysis/method';
import {
  type BiclusterFit,
  groupsFromProbabilities,
  highestFirst,
  type Bicluster,
} from '@core/analysis/results';
import type { Prediction, Scored } from '@core/analysis/results';
import type { Dataset, FeatureMatrix } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { counted } from '@core/data/text';
import { rescaleRows } from '@core/models/feature-rows';
import { largestColumns, matrixOf, rowOf, selectColumns, type Matrix } from '@core/numeric/matrix';
import { indices, mean } from '@core/numeric/vector';
import { blendsOf, climb, type Climbed, type Decomposition } from './em';
import type { Input, Scaling } from './input';
import { tunesPrior, type Options } from './options';
import { pairsOf, separation, type Processes } from './processes';
import type { Candidate, Score } from './tuning';

/** Means and variances are on the scale of `scaling`. */
export interface Model extends Omit<Decomposition, 'gamma'> {
  featureIds: string[];
  scaling: Scaling;
  blendsOf: Options['blendsOf'];
}

export interface Details extends Candidate {
  /** Items × processes. */
  blends: Matrix;
  /** The rows of the input that the model uses. */
  rows: number[];
  scores: Score[];
  trace: number[];
}

export type Result = BiclusterFit<Model, Details>;
export type Described = Fitted<Options, Input, Searched<Result>>;

interface Setting extends Pick<Details, 'rows' | 'scores'> {
  matrix: FeatureMatrix;
  scaling: Scaling;
  setAside: number;
  options: Options;
}

/** A process with less of the total membership counts as empty. */
export const SMALLEST_SHARE = 0.01;
/** The Z from which a variable is said to tell two processes apart. */
export const CLEAR_SEPARATION = 1;
/** In standard deviations from zero: where a profile counts as high or low. */
export const CLEAR_DEPARTURE = 0.5;
const PLACING = { maxIterations: 500, relativeTolerance: 1e-9 };

export function selectProcesses(from: Decomposition, kept: number[]): Decomposition {
  return {
    alpha: Float64Array.from(kept, (process) => from.alpha[process]),
    gamma: selectColumns(from.gamma, kept),
    means: selectColumns(from.means, kept),
    variances: selectColumns(from.variances, kept),
  };
}

function reaching(bar: number, ids: string[], scoreOf: (variable: number) => number): Scored[] {
  const scored = ids.map((id, variable) => ({ id, score: scoreOf(variable) }));
  return highestFirst(scored.filter(({ score }) => score >= bar));
}

/** The items in which a process is the largest. */
function itemsLedBy(ids: string[], blends: Matrix, process: number): Scored[] {
  const leaders = largestColumns(blends);
  const scored = ids.map((id, item) => ({ id, score: rowOf(blends, item)[process] }));
  return highestFirst(scored.filter((_, item) => leaders[item] === process));
}

const strengthOf = (label: string, members: Scored[]) => {
  return { label, value: mean(members.map(({ score }) => score)) };
};

/** A process's samples, with the features that set it apart from every other process. */
function sampleBiclusters(
  model: Processes,
  blends: Matrix,
  matrix: FeatureMatrix,
  process: number,
): Bicluster[] {
  const others = indices(blends.columns).filter((other) => other !== process);
  const features = reaching(CLEAR_SEPARATION, matrix.featureIds, (feature) =>
    Math.min(...others.map((other) => separation(model, feature, process, other))),
  );
  const samples = itemsLedBy(matrix.sampleIds, blends, process);
  return [{ features, samples, strength: strengthOf('Mean separation (Z)', features) }];
}

/** A process's features, with the samples where its profile is high, and with those where it is low. */
function featureBiclusters(
  model: Processes,
  blends: Matrix,
  matrix: FeatureMatrix,
  process: number,
): Bicluster[] {
  const members = itemsLedBy(matrix.featureIds, blends, process);
  return [1, -1].map((sign) => {
    const samples = reaching(CLEAR_DEPARTURE, matrix.sampleIds, (sample) => {
      const spread = Math.sqrt(rowOf(model.variances, sample)[process]);
      return (sign * rowOf(model.means, sample)[process]) / spread;
    });
    const features = members.map(({ id, score }) => ({ id, score: sign * score }));
    return { features, samples, strength: strengthOf('Mean departure (SD)', samples) };
  });
}

function biclustersOf(model: Processes, blends: Matrix, { matrix, options }: Setting): Bicluster[] {
  if (blends.columns === 1) return [];
  const ofProcess = options.blendsOf === 'samples' ? sampleBiclusters : featureBiclusters;
  return indices(blends.columns)
    .flatMap((process) => ofProcess(model, blends, matrix, process))
    .filter(({ features, samples }) => features.length > 1 && samples.length > 1)
    .sort((a, b) => b.strength.value - a.strength.value);
}

function warningsOf(found: Climbed, asked: number, { setAside, options }: Setting) {
  const warnings: string[] = [];
  if (setAside > 0) {
    warnings.push(
      `Set aside ${counted(setAside, 'feature')} with no pattern in common with the rest.`,
    );
  }
  if (tunesPrior(options) && found.alpha.length === asked) {
    warnings.push(`No process emptied, so there may be more than ${asked}. Try a wider range.`);
  }
  return warnings;
}

export function resultOf(found: Climbed, candidate: Candidate, setting: Setting): Result {
  const { matrix, scaling, rows, scores, options } = setting;
  const k = found.alpha.length;
  const { clusters } = numberBySize(largestColumns(found.gamma), k);
  const { gamma, ...processes } = selectProcesses(found, clusters);
  const blends = blendsOf({ gamma });
  const pairs = pairsOf(k);
  const widest = (feature: number) =>
    Math.max(0, ...pairs.map((pair) => separation(processes, feature, ...pair)));
  const { varianceScale } = candidate;
  return {
    k,
    converged: found.converged,
    warnings: warningsOf(found, candidate.k, setting),
    ...(options.blendsOf === 'samples' && {
      groups: groupsFromProbabilities(matrix.sampleIds, blends),
      features: reaching(CLEAR_SEPARATION, matrix.featureIds, widest),
    }),
    biclusters: biclustersOf(processes, blends, setting),
    summary: {
      objective: found.objective,
      featuresUsed: rows.length,
      ...(options.priors && { variancePrior: varianceScale }),
    },
    model: { ...processes, featureIds: matrix.featureIds, scaling, blendsOf: options.blendsOf },
    details: { k: candidate.k, varianceScale, blends, rows, scores, trace: found.trace },
  };
}

export function predict(model: Model, data: Dataset): Prediction {
  if (model.blendsOf === 'features') {
    throw new InputError(
      'cannot-predict',
      'This model describes features as blends, so it cannot place new samples. Fit one that describes the samples.',
    );
  }
  const matrix = selectModelFeatures(data, model.featureIds);
  const gaps = requireValueInEachSample(matrix);
  const { rows, columns } = matrix.values;
  const gamma = matrixOf(columns, model.alpha.length, () => rows / model.alpha.length);
  const scaled = rescaleRows(matrix.values, model.scaling.centres, model.scaling.spreads);
  const placed = climb(scaled, { ...model, gamma }, null, PLACING);
  const groups = groupsFromProbabilities(matrix.sampleIds, blendsOf(placed));
  return { groups, warnings: gapWarnings(gaps) };
}
