// The covariance of the estimates, by the sandwich formula or by resampling subjects.
import { defineResampling } from '@core/analysis/resampling';
import type { Context } from '@core/analysis/tasks';
import { cholesky, choleskyInverse } from '@core/numeric/cholesky';
import {
  columnsOf,
  copyMatrix,
  filledMatrix,
  fromRows,
  matrixOf,
  rowOf,
  zeros,
  type Matrix,
} from '@core/numeric/matrix';
import { crossProduct, multiply, multiplyByTransposed } from '@core/numeric/products';
import { indices, mean } from '@core/numeric/vector';
import { overVisits, SubjectView, type Course } from './course';
import { fillDerivatives, LARGEST_RHO, ridgeOf } from './gee';
import { Classifier, priorProbabilities } from './membership';
import { findRoot, isAdmissible, type Mixture, type Root } from './mixture';
import type { MeasuredCohort, Series } from './problem';

/** A number in the courses of `groups` (a coefficient by its power), or a log odds of one class. */
export type Parameter =
  | { kind: 'course'; measure: number; groups: number[]; term: number | 'noise' | 'rho' }
  | { kind: 'odds'; group: number; term: number };

export interface Uncertainty {
  parameters: Parameter[];
  covariance: Matrix;
  /** How many bootstrap refits were usable; 0 for the sandwich. */
  resamples: number;
}

const NUDGE = 1e-6;

/** Variances at a limit, and those of subjects' own levels and trends, are held at their estimates. */
function parametersOf({ series }: MeasuredCohort, { form, courses, odds }: Mixture): Parameter[] {
  const classes = indices(odds.rows);
  const sharing = form.spread === 'shared' ? [classes] : classes.map((group) => [group]);
  const inCourses = series.flatMap(({ measure: { type, floor } }, measure) => {
    const parameter = (groups: number[], term: number | 'noise' | 'rho'): Parameter => ({
      kind: 'course',
      measure,
      groups,
      term,
    });
    const curves = classes.flatMap((group) =>
      indices(form.degree + 1).map((term) => parameter([group], term)),
    );
    if (form.correlation === 'subject') return curves;
    const spreads = sharing.flatMap((groups) => {
      const { noise, rho } = courses[measure][groups[0]];
      return [
        ...(type !== 'binary' && noise > floor ? [parameter(groups, 'noise')] : []),
        ...(rho > 0.01 && rho < LARGEST_RHO ? [parameter(groups, 'rho')] : []),
      ];
    });
    return [...curves, ...spreads];
  });
  const inOdds = classes
    .slice(1)
    .flatMap((group) =>
      indices(odds.columns).map((term): Parameter => ({ kind: 'odds', group, term })),
    );
  return [...inCourses, ...inOdds];
}

export function valueOf({ courses, odds }: Mixture, parameter: Parameter): number {
  if (parameter.kind === 'odds') return rowOf(odds, parameter.group)[parameter.term];
  const { measure, groups, term } = parameter;
  const course = courses[measure][groups[0]];
  return typeof term === 'number' ? course.coefficients[term] : course[term];
}

/** subjects × (coefficients, noise, rho): each subject's estimating functions, before weighting. */
function courseFunctions(series: Series, course: Course): Matrix {
  const terms = course.coefficients.length;
  const functions = zeros(series.offsets.length - 1, terms + 2);
  const view = new SubjectView(series, course);
  const columns = indices(terms).map(() => new Float64Array(series.longest));
  for (let subject = 0; subject < functions.rows; subject++) {
    view.load(subject);
    fillDerivatives(view, columns);
    const { residuals, count, from, correlations } = view;
    const own = subject * functions.columns;
    for (let term = 0; term < terms; term++) {
      const shrinkage = ridgeOf(series.measure) * count * course.coefficients[term];
      functions.values[own + term] = overVisits(view, columns[term], view.weighted) - shrinkage;
    }
    functions.values[own + terms] = overVisits(view, residuals, residuals) - count * course.noise;
    for (let step = 1; step < count; step++) {
      const squares = (residuals[step] ** 2 + residuals[step - 1] ** 2) / 2;
      functions.values[own + terms + 1] +=
        residuals[step] * residuals[step - 1] - correlations[series.lags[from + step]] * squares;
    }
  }
  return functions;
}

/** The estimating equations near a root. Moving one parameter recomputes only what depends on it. */
class Equations {
  private readonly classifier: Classifier;
  private readonly functions: Matrix[][];

  constructor(
    private readonly problem: MeasuredCohort,
    private readonly root: Root,
    private readonly parameters: Parameter[],
  ) {
    this.classifier = new Classifier(problem, root.odds.rows, root.form.membership).setCourses(
      root.courses,
    );
    this.functions = root.courses.map((own, at) =>
      own.map((course) => courseFunctions(problem.series[at], course)),
    );
  }

  /** parameters × subjects: the functions weighted by the memberships. */
  contributions(odds = this.root.odds): Matrix {
    const { subjects, membership } = this.problem;
    const classes = odds.rows;
    const weights = this.classifier.probabilities(odds).values;
    const priors = priorProbabilities(this.problem, odds).values;
    const result = zeros(this.parameters.length, subjects);
    this.parameters.forEach((parameter, at) => {
      const row = rowOf(result, at);
      if (parameter.kind === 'odds') {
        for (let subject = 0; subject < subjects; subject++) {
          const cell = subject * classes + parameter.group;
          row[subject] =
            (weights[cell] - priors[cell]) *
            membership.values[subject * membership.columns + parameter.term];
        }
        return;
      }
      const { measure, groups, term } = parameter;
      for (const group of groups) {
        const { columns, values } = this.functions[measure][group];
        const column = typeof term === 'number' ? term : columns - (term === 'noise' ? 2 : 1);
        for (let subject = 0; subject < subjects; subject++)
          row[subject] += weights[subject * classes + group] * values[subject * columns + column];
      }
    });
    return result;
  }

  contributionsAfter(parameter: Parameter, change: number): Matrix {
    if (parameter.kind === 'odds') {
      const odds = copyMatrix(this.root.odds);
      rowOf(odds, parameter.group)[parameter.term] += change;
      return this.contributions(odds);
    }
    this.move(parameter, change);
    const moved = this.contributions();
    this.move(parameter, 0);
    return moved;
  }

  private move(
    { measure, groups, term }: Extract<Parameter, { kind: 'course' }>,
    change: number,
  ): void {
    for (const group of groups) {
      const fitted = this.root.courses[measure][group];
      const course = { ...fitted, coefficients: fitted.coefficients.slice() };
      if (typeof term === 'number') course.coefficients[term] += change;
      else course[term] += change;
      this.classifier.setCourse(measure, group, course);
      this.functions[measure][group] = courseFunctions(this.problem.series[measure], course);
    }
  }
}

/** A⁻¹BA⁻ᵀ, where A includes the dependence through the memberships. Null when A is singular. */
export function sandwich(problem: MeasuredCohort, root: Root): Uncertainty | null {
  const parameters = parametersOf(problem, root);
  const size = parameters.length;
  const equations = new Equations(problem, root, parameters);
  const contributions = equations.contributions();
  const ones = filledMatrix(problem.subjects, 1, 1);
  const totals = multiply(contributions, ones).values;
  const slopes = parameters.map((parameter) => {
    const change = NUDGE * (parameter.term === 'noise' ? valueOf(root, parameter) : 1);
    const moved = multiply(equations.contributionsAfter(parameter, change), ones).values;
    return moved.map((total, at) => (totals[at] - total) / change);
  });
  // A is not symmetric. With a unit diagonal it is conditioned well enough to invert through AᵀA.
  const scales = slopes.map((column, at) => Math.sqrt(Math.abs(column[at])));
  const scaled = matrixOf(
    size,
    size,
    (row, column) => slopes[column][row] / (scales[row] * scales[column]),
  );
  const factor = cholesky(crossProduct(scaled, scaled));
  if (!factor) return null;
  const inverse = multiplyByTransposed(choleskyInverse(factor), scaled);
  inverse.values.forEach(
    (_, at) => (inverse.values[at] /= scales[Math.floor(at / size)] * scales[at % size]),
  );
  const influences = multiply(inverse, contributions);
  return { parameters, covariance: multiplyByTransposed(influences, influences), resamples: 0 };
}

const refitResamples = defineResampling(
  'robust-latent-class/resample',
  (
    { problem, root, iterations }: { problem: MeasuredCohort; root: Root; iterations: number },
    random,
  ) => {
    // Starting from the fit keeps each class under its number.
    const refit = findRoot(problem, root, iterations, random.resampleCounts(problem.subjects));
    if (!isAdmissible(problem, refit)) return null;
    return parametersOf(problem, root).map((parameter) => valueOf(refit, parameter));
  },
);

/** Null when fewer than half of the refits were usable. */
export async function bootstrap(
  problem: MeasuredCohort,
  root: Root,
  { resamples, iterations }: { resamples: number; iterations: number },
  context: Context,
): Promise<Uncertainty | null> {
  const draws = fromRows(await refitResamples({ problem, root, iterations }, resamples, context));
  if (draws.rows < resamples / 2) return null;
  const centres = columnsOf(draws).map(mean);
  draws.values = draws.values.map(
    (value, at) => (value - centres[at % draws.columns]) / Math.sqrt(draws.rows - 1),
  );
  return {
    parameters: parametersOf(problem, root),
    covariance: crossProduct(draws, draws),
    resamples: draws.rows,
  };
}
