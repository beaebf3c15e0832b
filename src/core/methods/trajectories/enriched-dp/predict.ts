import { extrapolationWarnings } from '@core/families/trajectories/covariate-classes';
import { groupsFromProbabilities, type Prediction } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { findColumn } from '@core/data/table';
import { readVisits, visitTable, type Visits } from '@core/data/visits';
import type { Component } from '@core/models/normal-mixture';
import { fromRows } from '@core/numeric/matrix';
import { indices, softmaxInPlace } from '@core/numeric/vector';
import { withWorkspace } from '@core/numeric/workspace';
import type { Draw } from './chain';
import { readUnmeasured, targetTimes, targetWarnings, unmeasuredCourses } from './cohort';
import { coursesOf, inWorkspace, problemOf, type Design, type SubjectTerms } from './design';
import { componentOf, forecastColumns, forecastOf, targetRow, type Forecast } from './forecast';
import { changingCovariateWarnings } from './input';
import type { Options } from './options';
import { densityRatios, priorLogDensities } from './profiles';
import { logLikelihoodsOf, residualsOf } from './regression';
import { covariateWeight } from './state';

export interface Model {
  design: Design;
  usualTime: number;
  k: number;
  draws: Draw[];
  /** Per draw and cluster, the group (from 0) that it stands for. */
  groupOfCluster: number[][];
}

/** Per draw and regression (the clusters', then the unseen one), every subject's log weight. */
export type LogWeights = Float64Array[][];

const NEGLIGIBLE_WEIGHT = 1e-6;

export function logWeightsOf(subjects: SubjectTerms, draws: Draw[]): LogWeights {
  const priorDensities = priorLogDensities(subjects);
  return withWorkspace((space) => {
    const problem = inWorkspace(subjects, space);
    return draws.map(({ clusters, unseen, interceptVariance, concentrations }) => {
      const fits = [...clusters, unseen].map(({ coefficients, noise }) =>
        logLikelihoodsOf(problem, residualsOf(problem, coefficients), noise, interceptVariance),
      );
      const nested = clusters.map(({ size, subclusters }) => ({
        size,
        subclusters: subclusters.map((own) => ({
          size: own.size,
          ratios: densityRatios(problem, own.profile, priorDensities),
        })),
      }));
      const weightOf = (at: number, subject: number) =>
        nested[at]
          ? covariateWeight(nested[at], subject, concentrations.inner)
          : concentrations.outer;
      return fits.map((own, at) =>
        own.map((fit, subject) => fit + Math.log(weightOf(at, subject))),
      );
    });
  });
}

function chancesOf(logWeights: Float64Array[], subject: number): Float64Array {
  const chances = Float64Array.from(logWeights, (own) => own[subject]);
  softmaxInPlace(chances);
  return chances;
}

/** Per draw, the mixture for a subject who was not in the fit. */
export function newComponents(
  { design, draws }: Pick<Model, 'design' | 'draws'>,
  problem: SubjectTerms,
  logWeights: LogWeights,
  subject: number,
  time: number,
): Component[][] {
  const target = { subject, row: targetRow(design, problem, subject, time) };
  return draws.map(({ clusters, unseen, interceptVariance }, draw) => {
    const chances = chancesOf(logWeights[draw], subject);
    return [...clusters, unseen].flatMap((regression, at) =>
      chances[at] < NEGLIGIBLE_WEIGHT
        ? []
        : {
            weight: chances[at],
            ...componentOf(design, problem, target, regression, interceptVariance),
          },
    );
  });
}

/** Given that the subject belongs to one of the groups. */
function groupChances({ k, groupOfCluster }: Model, logWeights: LogWeights, subject: number) {
  const totals = new Float64Array(k);
  groupOfCluster.forEach((groups, draw) => {
    const chances = chancesOf(logWeights[draw].slice(0, -1), subject);
    groups.forEach((group, at) => (totals[group] += chances[at] / groupOfCluster.length));
  });
  return totals;
}

/** Null when nobody has been measured yet, so that the table holds covariates alone. */
function readAnyVisits(data: Dataset, options: Options, { codings }: Design): Visits | null {
  if (data.shape === 'table' && codings.length > 0) {
    const table = visitTable(data, options.subject ?? '');
    for (const { column } of codings) findColumn(table, column);
    if (!table.columns.some(({ name }) => options.value.includes(name))) return null;
  }
  try {
    return readVisits(data, options, { codings });
  } catch (error) {
    if (error instanceof InputError && error.code === 'no-visits') return null;
    throw error;
  }
}

export function predictSubjects(model: Model, data: Dataset, options: Options): Prediction {
  const { design } = model;
  const visits = readAnyVisits(data, options, design);
  const { unmeasured, warnings } = readUnmeasured(data, options, visits?.ids ?? [], design.codings);
  const ids = [...(visits?.ids ?? []), ...unmeasured.ids];
  if (ids.length === 0) {
    const message =
      'No subject has a usable visit or a full set of covariates. Check the columns and their categories.';
    throw new InputError('no-visits', message);
  }
  const times = targetTimes(data, options, ids, model.usualTime);
  const forecasts: Forecast[] = [];
  const chances: Float64Array[] = [];
  const batches = [
    ...(visits ? [coursesOf(visits)] : []),
    ...(unmeasured.ids.length > 0 ? [unmeasuredCourses(unmeasured)] : []),
  ];
  for (const courses of batches) {
    const problem = problemOf(design, courses);
    const logWeights = logWeightsOf(problem, model.draws);
    for (const subject of indices(problem.means.rows)) {
      const time = times[forecasts.length];
      const components = newComponents(model, problem, logWeights, subject, time);
      forecasts.push(forecastOf(components.flat(), time, options));
      chances.push(groupChances(model, logWeights, subject));
    }
  }
  const visitWarnings = visits
    ? [
        ...visits.warnings,
        ...changingCovariateWarnings(visits),
        ...extrapolationWarnings(visits, design.basis),
      ]
    : [`The table has no values of "${options.value[0]}".`];
  return {
    groups: {
      ...groupsFromProbabilities(ids, fromRows(chances)),
      extra: forecastColumns(forecasts),
    },
    warnings: [...visitWarnings, ...warnings, ...targetWarnings(times, design.basis.timeRange)],
  };
}
