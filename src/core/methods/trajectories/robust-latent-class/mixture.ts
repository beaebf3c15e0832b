import { columnTotals, matrixOf, selectColumns, zeros, type Matrix } from '@core/numeric/matrix';
import { extent, indices, order, sum } from '@core/numeric/vector';
import type { Course } from './course';
import { spreadParameters, startCourses, updateCourses, type Form } from './gee';
import { SUBJECTS_PER_CLASS } from './input';
import { Classifier, updateOdds } from './membership';
import type { Design, MeasuredCohort } from './problem';

export interface Mixture {
  form: Form;
  /** measures × classes. */
  courses: Course[][];
  /** classes × predictors: log odds against the first class. */
  odds: Matrix;
}

export interface LatentClassModel extends Mixture {
  design: Design;
}

/** A mixture with the memberships that follow from it. */
export interface Root extends Mixture {
  probabilities: Matrix;
  converged: boolean;
}

const TOLERANCE = 1e-4;
const DIVERGENT = 10;
const EMPTY_SHARE = 0.01;
const SAME_COEFFICIENT = 0.01;

export function startMixture(problem: MeasuredCohort, weights: Matrix, form: Form): Mixture {
  let odds = zeros(weights.columns, problem.membership.columns);
  for (let pass = 0; pass < 3; pass++) odds = updateOdds(problem, odds, weights);
  return {
    form,
    odds,
    courses: problem.series.map((series) => startCourses(series, weights, form)),
  };
}

/** Every parameter, on scales where a change of 0.0001 is negligible. */
function watched({ courses, odds }: Mixture): number[] {
  const ofCourse = ({ coefficients, noise, rho, level, trend }: Course) => {
    const total = noise + level + trend;
    return [...coefficients, Math.log(noise), rho, level / total, trend / total];
  };
  return [...odds.values, ...courses.flat().flatMap(ofCourse)];
}

/** The EM-like iteration. `counts` says how often each subject is in a bootstrap resample. */
export function findRoot(
  problem: MeasuredCohort,
  start: Mixture,
  iterations: number,
  counts?: Float64Array,
): Root {
  const { form } = start;
  const classes = start.odds.rows;
  const classifier = new Classifier(problem, classes, form.membership);
  let { courses, odds } = start;
  let probabilities = classifier.setCourses(courses).probabilities(odds);
  let before = watched(start);
  let converged = false;
  for (let iteration = 0; iteration < iterations && !converged; iteration++) {
    const weights = probabilities;
    if (counts)
      weights.values.forEach((_, at) => (weights.values[at] *= counts[Math.floor(at / classes)]));
    courses = courses.map((own, at) => updateCourses(problem.series[at], own, weights, form));
    odds = updateOdds(problem, odds, weights);
    probabilities = classifier.setCourses(courses).probabilities(odds);
    const after = watched({ form, courses, odds });
    if (!after.every(Number.isFinite)) break;
    converged = after.every(
      (value, at) => Math.abs(value - before[at]) < TOLERANCE * (1 + Math.abs(value)),
    );
    before = after;
  }
  return { form, courses, odds, probabilities, converged };
}

/** The paper's screening: false for a failed or divergent root, or one that has fewer classes. */
export function isAdmissible({ series, subjects }: MeasuredCohort, root: Root): boolean {
  const { courses, odds, probabilities } = root;
  if (!watched(root).every(Number.isFinite) || probabilities.values.includes(NaN)) return false;
  if (odds.rows === 1) return true;
  const logits = courses
    .filter((_, at) => series[at].measure.type === 'binary')
    .flatMap((own) => own.flatMap(({ coefficients }) => [...coefficients]));
  if ([...odds.values, ...logits].some((value) => Math.abs(value) > DIVERGENT)) return false;
  const fewest = Math.max(EMPTY_SHARE * subjects, SUBJECTS_PER_CLASS - 0.5);
  if (extent(columnTotals(probabilities))[0] < fewest) return false;
  const coincide = (first: number, second: number) =>
    courses.every((own) =>
      own[first].coefficients.every(
        (value, term) => Math.abs(value - own[second].coefficients[term]) < SAME_COEFFICIENT,
      ),
    );
  return !indices(odds.rows).some((group) =>
    indices(group).some((other) => coincide(group, other)),
  );
}

/** Numbers the classes from the largest. */
export function largestFirst(root: Root): Root {
  const ranked = order(columnTotals(root.probabilities), 'down');
  const { rows, columns, values } = root.odds;
  const oddsOf = (group: number, term: number) => values[ranked[group] * columns + term];
  return {
    ...root,
    courses: root.courses.map((own) => ranked.map((group) => own[group])),
    odds: matrixOf(rows, columns, (group, term) => oddsOf(group, term) - oddsOf(0, term)),
    probabilities: selectColumns(root.probabilities, ranked),
  };
}

export function parameterCount({ series }: MeasuredCohort, { form, odds }: Mixture): number {
  const spreads = sum(series.map(({ measure }) => spreadParameters(measure, form)));
  const curves = odds.rows * series.length * (form.degree + 1);
  return (
    curves + spreads * (form.spread === 'shared' ? 1 : odds.rows) + (odds.rows - 1) * odds.columns
  );
}
