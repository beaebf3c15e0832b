import { extrapolationWarnings } from '@core/families/trajectories/covariate-classes';
import { groupsFromProbabilities, type Prediction } from '@core/analysis/results';
import type { Curve } from '@core/families/trajectories/figures';
import type { Dataset } from '@core/data/dataset';
import { readVisits, selectSubjects, type Visits } from '@core/data/visits';
import { predictEffects } from '@core/models/mixed/marginal';
import { dot, extent, indices, linearSpace } from '@core/numeric/vector';
import { designRow, mixedModelOf, problemOf, type GrowthModel } from './design';
import { Likelihood } from './likelihood';
import type { Options } from './options';

export function predictClasses(
  { design, classes, timeRange }: GrowthModel,
  data: Dataset,
  options: Options,
): Prediction {
  const visits = readVisits(data, options, { codings: design.codings });
  const { probabilities } = new Likelihood(problemOf(visits, design), classes.length).posterior(
    classes,
  );
  const warnings = [...visits.warnings, ...extrapolationWarnings(visits, { timeRange })];
  return { groups: groupsFromProbabilities(visits.ids, probabilities), warnings };
}

/**
 * A subject's predicted course: each class's curve plus the subject's random effects in that class,
 * weighted by the probabilities of membership. With covariates it is known only at the visits.
 */
export function ownCurve(
  { design, classes }: GrowthModel,
  everyone: Visits,
  subject: number,
): Curve {
  const visits = selectSubjects(everyone, [subject]);
  const problem = problemOf(visits, design);
  const { probabilities } = new Likelihood(problem, classes.length).posterior(classes);
  const coefficients = new Float64Array(design.structure.columns);
  classes.forEach((row, group) => {
    const effects = predictEffects(problem.statistics, mixedModelOf(design.structure, row), 0);
    for (const at of indices(coefficients.length))
      coefficients[at] += probabilities.values[group] * (row[at] + (effects[at] ?? 0));
  });
  const { outcomeColumns, response } = design;
  const times =
    outcomeColumns.length > 0 ? Array.from(visits.times) : linearSpace(...extent(visits.times), 25);
  const mean = times.map((time, visit) => {
    const covariates = outcomeColumns.map(
      (column) => visits.covariates.values[visit * visits.covariates.columns + column],
    );
    return (
      response.centre + response.scale * dot(designRow(design, time, covariates), coefficients)
    );
  });
  return { times, mean };
}
