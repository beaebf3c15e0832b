// The weighted estimating equations of one measure.
import { zeros, type Matrix } from '@core/numeric/matrix';
import { newtonStep } from '@core/numeric/optimise/newton';
import { bisect } from '@core/numeric/optimise/scalar';
import { addScaled, sum } from '@core/numeric/vector';
import { correlationAt, overVisits, SubjectView, type Course } from './course';
import { LAGS, type Measure, type Series } from './problem';

/** The shape of a model, apart from its number of classes. */
export interface Form {
  degree: number;
  correlation: 'ar1' | 'subject' | 'independent';
  spread: 'separate' | 'shared';
  membership: 'linear-deviance' | 'likelihood';
}

type CourseForm = Omit<Form, 'membership'>;

export const LARGEST_RHO = 0.99;
const NEGLIGIBLE_WEIGHT = 1e-9;
const LONGEST_STEP = 1.5;
/** Per observation. It keeps a class in which a count or an item is always zero finite. */
const RIDGE = 2e-5;
const LEAST_LEVEL = 1e-12;

/** Weighted sums of squares and products of Pearson residuals. */
class Moments {
  subjects = 0;
  observations = 0;
  squares = 0;
  /** Of successive residuals: their products, and by lag the mean of their squares. */
  products = 0;
  readonly pairSquares = new Float64Array(LAGS.length);
  /** The expected products of subjects' own levels and trends, in G's layout. */
  readonly effects = new Float64Array(3);

  add(view: SubjectView, weight: number): void {
    this.subjects += weight;
    this.observations += weight * view.count;
    if (view.course.level > 0) return this.addLasting(view, weight);
    const { residuals, count, from, series } = view;
    this.squares += weight * overVisits(view, residuals, residuals);
    for (let step = 1; step < count; step++) {
      const earlier = residuals[step - 1];
      const later = residuals[step];
      this.products += weight * earlier * later;
      this.pairSquares[series.lags[from + step]] +=
        (weight * (earlier * earlier + later * later)) / 2;
    }
  }

  private addLasting(view: SubjectView, weight: number): void {
    const { effects, uncertainty, weighted, count, from, series, course } = view;
    this.effects[0] += weight * (effects[0] * effects[0] + uncertainty[0]);
    this.effects[1] += weight * (effects[0] * effects[1] + uncertainty[1]);
    this.effects[2] += weight * (effects[1] * effects[1] + uncertainty[2]);
    for (let step = 0; step < count; step++) {
      const time = series.times[from + step];
      const left = weighted[step] * course.noise;
      const doubt = uncertainty[0] + time * (2 * uncertainty[1] + time * uncertainty[2]);
      this.squares += weight * (left * left + doubt);
    }
  }

  rho(): number {
    if (sum(this.pairSquares) === 0) return 0;
    const excess = (rho: number) =>
      this.pairSquares.reduce(
        (total, squares, at) =>
          squares > 0 ? total + squares * correlationAt(rho, LAGS[at]) : total,
        -this.products,
      );
    if (excess(LARGEST_RHO) <= 0) return LARGEST_RHO;
    if (this.products >= 0) return bisect(excess, 0, LARGEST_RHO);
    return Math.max(-LARGEST_RHO, this.products / sum(this.pairSquares));
  }
}

function settleSpread(
  course: Course,
  moments: Moments,
  measure: Measure,
  form: CourseForm,
): Course {
  if (moments.subjects < NEGLIGIBLE_WEIGHT) return course;
  const noise = Math.max(measure.floor, moments.squares / moments.observations);
  const isBinary = measure.type === 'binary';
  if (form.correlation !== 'subject') {
    const rho = form.correlation === 'ar1' ? moments.rho() : 0;
    return { ...course, noise: isBinary ? 1 : noise, rho };
  }
  const [own, cross, trend] = moments.effects.map((total) => total / moments.subjects);
  const level = Math.max(LEAST_LEVEL, own);
  if (!isBinary) return { ...course, noise, level, cross, trend };
  return { ...course, noise: noise / (noise + level), level: level / (noise + level) };
}

/** Fills `columns` with the derivatives of the means by each coefficient, on the Pearson scale. */
export function fillDerivatives(view: SubjectView, columns: Float64Array[]): void {
  const { from, count, deviations, series } = view;
  for (let step = 0; step < count; step++) {
    let value = deviations[step];
    for (let power = 0; power < columns.length; power++) {
      columns[power][step] = value;
      value *= series.times[from + step];
    }
  }
}

export const ridgeOf = ({ type }: Measure): number => (type === 'continuous' ? 0 : RIDGE);

/** One step of Fisher scoring. Adds the residuals from before the step to `moments`. */
function scoreCourse(
  series: Series,
  course: Course,
  weights: Matrix,
  group: number,
  moments: Moments,
): Course {
  const view = new SubjectView(series, course);
  const terms = course.coefficients.length;
  const columns = Array.from(course.coefficients, () => new Float64Array(series.longest));
  const solved = new Float64Array(series.longest);
  const information = zeros(terms, terms);
  const score = new Float64Array(terms);
  let observations = 0;
  for (let subject = 0; subject < weights.rows; subject++) {
    const weight = weights.values[subject * weights.columns + group];
    if (weight < NEGLIGIBLE_WEIGHT || series.offsets[subject] === series.offsets[subject + 1])
      continue;
    view.load(subject);
    moments.add(view, weight);
    observations += weight * view.count;
    fillDerivatives(view, columns);
    for (let row = 0; row < terms; row++) {
      score[row] += weight * overVisits(view, columns[row], view.weighted);
      view.solve(columns[row], solved);
      for (let column = 0; column <= row; column++)
        information.values[row * terms + column] +=
          weight * overVisits(view, columns[column], solved);
    }
  }
  const ridge = ridgeOf(series.measure) * observations;
  for (let term = 0; term < terms; term++) {
    score[term] -= ridge * course.coefficients[term];
    // The damping leaves a term that a class has no visits for where it is, and moves no solution.
    information.values[term * (terms + 1)] += ridge + 1e-10 * (1 + information.values[0]);
  }
  const longest = series.measure.type === 'continuous' ? Infinity : LONGEST_STEP;
  const step = newtonStep(information, score, longest);
  return { ...course, coefficients: addScaled(step, course.coefficients, 1) };
}

/** One update of a measure's course in every class. `weights` is subjects × classes. */
export function updateCourses(
  series: Series,
  courses: Course[],
  weights: Matrix,
  form: CourseForm,
): Course[] {
  const pooled = new Moments();
  const moments = courses.map(() => (form.spread === 'shared' ? pooled : new Moments()));
  return courses
    .map((course, group) => scoreCourse(series, course, weights, group, moments[group]))
    .map((course, group) => settleSpread(course, moments[group], series.measure, form));
}

/** Courses for given memberships: first as if visits were independent, then in the form asked for. */
export function startCourses(series: Series, weights: Matrix, form: CourseForm): Course[] {
  const { type } = series.measure;
  const flat = { noise: 1, rho: 0, level: 0, cross: 0, trend: 0 };
  let courses: Course[] = Array.from({ length: weights.columns }, () => ({
    ...flat,
    coefficients: new Float64Array(form.degree + 1),
  }));
  for (let pass = 0; pass < (type === 'continuous' ? 2 : 5); pass++)
    courses = updateCourses(series, courses, weights, { ...form, correlation: 'independent' });
  if (form.correlation === 'subject') {
    const trendShare = type === 'binary' || form.degree === 0 ? 0 : 0.05;
    courses = courses.map(({ coefficients, noise }) => ({
      ...flat,
      coefficients,
      noise: 0.6 * noise,
      level: 0.4 * noise,
      trend: trendShare * noise,
    }));
  }
  return updateCourses(series, courses, weights, form);
}

/** The free parameters in one measure's covariance. */
export function spreadParameters({ type }: Measure, { correlation, degree }: Form): number {
  const dispersion = type === 'binary' ? 0 : 1;
  if (correlation !== 'subject') return dispersion + (correlation === 'ar1' ? 1 : 0);
  return dispersion + (type === 'binary' || degree === 0 ? 1 : 3);
}
