// Probabilities of membership: before the data, by logistic regression, and after, by Li's linear
// deviance or by the working distribution.
import { addToDiagonal, copyMatrix, softmaxRows, zeros, type Matrix } from '@core/numeric/matrix';
import { newtonStep } from '@core/numeric/optimise/newton';
import { multiplyByTransposed } from '@core/numeric/products';
import { addScaled } from '@core/numeric/vector';
import { overVisits, SubjectView, type Course } from './course';
import { logDensity } from './forecast';
import type { Form } from './gee';
import type { MeasuredCohort } from './problem';

const LONGEST_STEP = 2;

/** subjects × classes. `odds` is classes × predictors, with zeros for the first class. */
export function priorProbabilities({ membership }: MeasuredCohort, odds: Matrix): Matrix {
  const priors = multiplyByTransposed(membership, odds);
  softmaxRows(priors);
  return priors;
}

/** One Newton step of the multinomial regression; each row of `weights` may have any total. */
export function updateOdds(problem: MeasuredCohort, odds: Matrix, weights: Matrix): Matrix {
  const { rows: classes, columns: terms } = odds;
  const size = (classes - 1) * terms;
  const priors = priorProbabilities(problem, odds).values;
  const predictors = problem.membership.values;
  const score = new Float64Array(size);
  const information = zeros(size, size);
  for (let subject = 0; subject < problem.subjects; subject++) {
    const own = subject * classes;
    let total = 0;
    for (let group = 0; group < classes; group++) total += weights.values[own + group];
    for (let row = 0; row < size; row++) {
      const group = own + 1 + Math.floor(row / terms);
      const predictor = predictors[subject * terms + (row % terms)];
      score[row] += predictor * (weights.values[group] - total * priors[group]);
      for (let column = 0; column <= row; column++) {
        const other = own + 1 + Math.floor(column / terms);
        const covariance = priors[group] * ((other === group ? 1 : 0) - priors[other]);
        information.values[row * size + column] +=
          total * covariance * predictor * predictors[subject * terms + (column % terms)];
      }
    }
  }
  const updated = copyMatrix(odds);
  const step = newtonStep(addToDiagonal(information, 1e-8), score, LONGEST_STEP);
  addScaled(updated.values.subarray(terms), step, 1);
  return updated;
}

/** What one measure says of every subject under every class. */
interface Evidence {
  /** observations × classes: μ, and V⁻¹(y − μ). */
  means: Float64Array;
  pulls: Float64Array;
  /** subjects × classes: the working log density or, for the linear deviance, a normal one of the Pearson residuals. */
  closeness: Float64Array;
}

export class Classifier {
  private readonly evidence: Evidence[];

  constructor(
    private readonly problem: MeasuredCohort,
    private readonly classes: number,
    private readonly rule: Form['membership'],
  ) {
    this.evidence = problem.series.map(({ values }) => ({
      means: new Float64Array(values.length * classes),
      pulls: new Float64Array(values.length * classes),
      closeness: new Float64Array(problem.subjects * classes),
    }));
  }

  /** `courses` is measures × classes. */
  setCourses(courses: Course[][]): this {
    courses.forEach((own, measure) =>
      own.forEach((course, group) => this.setCourse(measure, group, course)),
    );
    return this;
  }

  setCourse(measure: number, group: number, course: Course): void {
    const { classes, problem } = this;
    const { means, pulls, closeness } = this.evidence[measure];
    const view = new SubjectView(problem.series[measure], course);
    for (let subject = 0; subject < problem.subjects; subject++) {
      view.load(subject);
      if (this.rule === 'likelihood') {
        closeness[subject * classes + group] = logDensity(view);
        continue;
      }
      for (let step = 0; step < view.count; step++) {
        const at = (view.from + step) * classes + group;
        means[at] = view.means[step];
        pulls[at] = view.weighted[step] / view.deviations[step];
      }
      const distance = overVisits(view, view.residuals, view.weighted);
      closeness[subject * classes + group] = -(distance + view.logDeterminant()) / 2;
    }
  }

  /**
   * subjects × classes, up to a constant in each row. The linear deviance of class g against h is
   * ½(μg − μh)ᵀ(pull g + pull h). It misleads when h is far from the subject, so it is averaged
   * over the classes h near that subject. With two classes, or equal covariances, h plays no part.
   */
  logRatios(): Matrix {
    const { classes, problem } = this;
    const nearness = zeros(problem.subjects, classes);
    for (const { closeness } of this.evidence) addScaled(nearness.values, closeness, 1);
    if (this.rule === 'likelihood') return nearness;
    softmaxRows(nearness);
    const shares = nearness.values;
    const ratios = zeros(problem.subjects, classes);
    this.evidence.forEach(({ means, pulls }, measure) => {
      const { offsets } = problem.series[measure];
      for (let subject = 0; subject < problem.subjects; subject++) {
        const own = subject * classes;
        for (
          let at = offsets[subject] * classes;
          at < offsets[subject + 1] * classes;
          at += classes
        ) {
          let mean = 0;
          let pull = 0;
          for (let group = 0; group < classes; group++) {
            mean += shares[own + group] * means[at + group];
            pull += shares[own + group] * pulls[at + group];
          }
          for (let group = 0; group < classes; group++)
            ratios.values[own + group] +=
              ((means[at + group] - mean) * (pull + pulls[at + group])) / 2;
        }
      }
    });
    return ratios;
  }

  probabilities(odds: Matrix): Matrix {
    const scores = this.logRatios();
    addScaled(scores.values, multiplyByTransposed(this.problem.membership, odds).values, 1);
    softmaxRows(scores);
    return scores;
  }
}
