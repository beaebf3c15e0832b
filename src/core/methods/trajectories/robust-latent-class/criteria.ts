import type { MeasureType } from '@core/data/visits/measure-types';
import { columnsOf, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import type { Random } from '@core/numeric/random';
import { dot, indices, mean, sum } from '@core/numeric/vector';
import { SubjectView, type Course } from './course';
import { workingLogLikelihood } from './likelihood';
import { updateCourses } from './gee';
import { parameterCount, type Root } from './mixture';
import type { Criterion } from './options';
import type { MeasuredCohort } from './problem';

const HALVINGS = 5;
const PASSES_PER_HALF = 4;

function unitDeviance(type: MeasureType, value: number, mean: number): number {
  if (type === 'continuous') return (value - mean) ** 2;
  if (type === 'binary') return -2 * Math.log(value === 1 ? mean : 1 - mean);
  return 2 * ((value > 0 ? value * Math.log(value / mean) : 0) - value + mean);
}

/** φ: the variance of a Pearson residual, averaged over the times of the visits. */
export const dispersionOf = ({ noise, level, trend }: Course): number => noise + level + trend;

/** Q⁺ on the working scale: the weighted extended quasi-likelihood, as if visits were independent. */
export function extendedQuasiLikelihood(
  problem: MeasuredCohort,
  courses: Course[][],
  weights: Matrix,
): number {
  let total = 0;
  problem.series.forEach((series, measure) =>
    courses[measure].forEach((course, group) => {
      const view = new SubjectView(series, course);
      const dispersion = dispersionOf(course);
      for (let subject = 0; subject < problem.subjects; subject++) {
        const weight = weights.values[subject * weights.columns + group];
        if (weight < 1e-12) continue;
        view.load(subject);
        let deviance = 0;
        for (let step = 0; step < view.count; step++)
          deviance += unitDeviance(
            series.measure.type,
            series.values[view.from + step],
            view.means[step],
          );
        total -= (weight * (deviance / dispersion + view.count * Math.log(dispersion))) / 2;
      }
    }),
  );
  return total;
}

/** 5 × 2 cross-validation by subject with memberships held, scaled to the whole sample. */
function crossValidated(problem: MeasuredCohort, root: Root, random: Random): number {
  const { rows, columns, values } = root.probabilities;
  const scores = indices(HALVINGS).flatMap(() => {
    const places = random.shuffle(indices(rows));
    const halves = [0, 1].map((half) =>
      matrixOf(rows, columns, (subject, group) =>
        places[subject] % 2 === half ? values[subject * columns + group] : 0,
      ),
    );
    return halves.map((training, half) => {
      let { courses } = root;
      for (let pass = 0; pass < PASSES_PER_HALF; pass++)
        courses = courses.map((own, at) =>
          updateCourses(problem.series[at], own, training, root.form),
        );
      return extendedQuasiLikelihood(problem, courses, halves[1 - half]);
    });
  });
  return sum(scores) / HALVINGS;
}

/** Lower is better. Values are in the measures' own units. */
export function criteriaOf(
  problem: MeasuredCohort,
  root: Root,
  random: Random,
): Record<Criterion, number> {
  const units = sum(
    problem.series.map(({ measure, values }) =>
      measure.type === 'continuous' ? 2 * values.length * Math.log(measure.scale) : 0,
    ),
  );
  const parameters = parameterCount(problem, root);
  const size = parameters * Math.log(problem.subjects);
  const overlap = -2 * sum(root.probabilities.values.map((p) => (p > 0 ? p * Math.log(p) : 0)));
  const plain = units - 2 * extendedQuasiLikelihood(problem, root.courses, root.probabilities);
  const heldOut = units - 2 * crossValidated(problem, root, random);
  return {
    icl: units - 2 * workingLogLikelihood(problem, root) + overlap + size,
    'ceq-bic-cv': heldOut + overlap + size,
    'ceqc-cv': heldOut + overlap,
    'beqc-cv': heldOut + size,
    'eqic-cv': heldOut + 2 * parameters,
    'ceq-bic': plain + overlap + size,
    ceqc: plain + overlap,
    beqc: plain + size,
    eqic: plain + 2 * parameters,
  };
}

/** For each measure, the variance between the classes' means over that within them, at the visits. */
export function separationsOf(problem: MeasuredCohort, { courses, probabilities }: Root): number[] {
  const shares = columnsOf(probabilities).map(mean);
  return problem.series.map((series, measure) => {
    const views = courses[measure].map((course) => new SubjectView(series, course));
    let [between, within] = [0, 0];
    for (let subject = 0; subject < problem.subjects; subject++) {
      const own = rowOf(probabilities, subject);
      for (const view of views) view.load(subject);
      for (let step = 0; step < views[0].count; step++) {
        const overall = dot(
          shares,
          views.map(({ means }) => means[step]),
        );
        views.forEach(({ means }, group) => {
          between += own[group] * (means[step] - overall) ** 2;
          within += own[group] * (series.values[views[0].from + step] - means[step]) ** 2;
        });
      }
    }
    return between / (within + 1e-12);
  });
}
