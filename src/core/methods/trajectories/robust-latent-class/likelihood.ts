// The log-likelihood of a mixture under the working distribution.
import { cholesky, logDeterminant } from '@core/numeric/cholesky';
import {
  addToDiagonal,
  mapMatrix,
  matrixOf,
  softmaxRows,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import { crossProduct } from '@core/numeric/products';
import { indices } from '@core/numeric/vector';
import { overVisits, SubjectView } from './course';
import { logDensity } from './forecast';
import { priorProbabilities } from './membership';
import type { Root } from './mixture';
import type { MeasuredCohort } from './problem';

/** The correlation within classes between subjects' standardised levels in these measures. */
export function levelCorrelation(
  problem: MeasuredCohort,
  { courses, probabilities }: Root,
  measures: number[],
): Matrix {
  const classes = probabilities.columns;
  const levels = zeros(problem.subjects * classes, measures.length);
  measures.forEach((measure, column) => {
    const series = problem.series[measure];
    const ones = new Float64Array(series.longest).fill(1);
    const solved = new Float64Array(series.longest);
    courses[measure].forEach((course, group) => {
      const view = new SubjectView(series, course);
      for (let subject = 0; subject < problem.subjects; subject++) {
        view.load(subject);
        if (view.count === 0) continue;
        view.solve(ones, solved);
        const row = subject * classes + group;
        const scale = Math.sqrt(probabilities.values[row] / overVisits(view, ones, solved));
        levels.values[row * measures.length + column] =
          scale * overVisits(view, ones, view.weighted);
      }
    });
  });
  const { rows: size, values } = crossProduct(levels, levels);
  const lengthOf = (at: number) => Math.sqrt(values[at * (size + 1)]) || 1;
  return matrixOf(size, size, (row, column) =>
    row === column ? 1 : values[row * size + column] / (lengthOf(row) * lengthOf(column)),
  );
}

/**
 * What letting subjects' levels in continuous measures be correlated adds to the log-likelihood,
 * beyond its BIC penalty. Without it, one continuum seen in several measures passes for classes.
 */
function sharedLevelGain(problem: MeasuredCohort, root: Root): number {
  const { series, subjects } = problem;
  const continuous = indices(series.length).filter(
    (at) => series[at].measure.type === 'continuous',
  );
  const size = continuous.length;
  if (size < 2 || size > subjects / 3) return 0;
  const correlation = levelCorrelation(problem, root, continuous);
  // A measure that repeats another would otherwise make the matrix singular.
  addToDiagonal(correlation, 1e-6);
  const factor = cholesky(correlation);
  const penalty = ((size * (size - 1)) / 4) * Math.log(subjects);
  return factor ? Math.max(0, (-subjects / 2) * logDeterminant(factor) - penalty) : 0;
}

/** On the working scale, at the estimates of the estimating equations. */
export function workingLogLikelihood(problem: MeasuredCohort, root: Root): number {
  const classes = root.odds.rows;
  const joint = mapMatrix(priorProbabilities(problem, root.odds), Math.log);
  root.courses.forEach((own, measure) =>
    own.forEach((course, group) => {
      const view = new SubjectView(problem.series[measure], course);
      for (let subject = 0; subject < problem.subjects; subject++) {
        view.load(subject);
        joint.values[subject * classes + group] += logDensity(view);
      }
    }),
  );
  return sharedLevelGain(problem, root) + softmaxRows(joint);
}
