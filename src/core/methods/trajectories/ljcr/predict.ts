import { extrapolationWarnings } from '@core/families/trajectories/covariate-classes';
import { groupsFromProbabilities, type Groups, type Prediction } from '@core/analysis/results';
import type { CovariateCoding } from '@core/data/covariates';
import type { Dataset } from '@core/data/dataset';
import { numberColumn, type Table } from '@core/data/table';
import { counted } from '@core/data/text';
import { readVisits, visitsOf, visitTable, type Visits } from '@core/data/visits';
import { centralInterval, mixtureMean } from '@core/models/normal-mixture';
import { likeliestClasses } from '@core/models/wide-mixed/classes';
import {
  buildDesign,
  everySubject,
  type Design,
  type DesignRecipe,
} from '@core/models/wide-mixed/design';
import { columnOf, fromRows, selectRows, transpose } from '@core/numeric/matrix';
import { offsetsOf } from '@core/numeric/vector';
import { forecastLastVisits, posteriorFromCovariates } from './forecast';
import { fillGaps, type GapRule } from './gaps';
import { expectation, type Cohort, type JointClass } from './mixture';
import type { Options } from './options';
import { buildProfiles, type ProfileRecipe } from './profiles';

export interface Model {
  codings: CovariateCoding[];
  gapRules: GapRule[];
  recipe: DesignRecipe;
  profileRecipe: ProfileRecipe;
  classes: JointClass[];
}

/** A second measurement that every row has, so that the reader keeps rows without the first. */
const ANY_ROW = '(any row)';

function cohortOf(visits: Visits, model: Model): Cohort {
  return {
    design: buildDesign(visits, model.recipe),
    profiles: buildProfiles(visits, model.profileRecipe),
  };
}

const groupFromCovariates = (cohort: Cohort, { classes }: Model): number[] =>
  likeliestClasses(posteriorFromCovariates(cohort, classes)).map((label) => label + 1);

/** For subjects whose every visit has a measurement. */
export function classify(visits: Visits, model: Model): Groups {
  const cohort = cohortOf(visits, model);
  const { memberships } = expectation(cohort, model.classes);
  const extra = { groupFromCovariates: groupFromCovariates(cohort, model) };
  return { ...groupsFromProbabilities(visits.ids, transpose(memberships)), extra };
}

/** A long table's measurements may be empty, or their column absent. */
function readNewVisits(table: Table, options: Options, { codings }: Model) {
  if (options.time === null || options.value.length !== 1) {
    return {
      visits: readVisits({ shape: 'table', table, clinical: null }, options, { codings }),
      isAbsent: false,
    };
  }
  const [measure] = options.value;
  const isAbsent = !table.columns.some(({ name }) => name === measure);
  const filledWith = (name: string, value: number) =>
    numberColumn(
      name,
      table.lines.map(() => value),
    );
  const columns = [
    ...table.columns,
    filledWith(ANY_ROW, 0),
    ...(isAbsent ? [filledWith(measure, NaN)] : []),
  ];
  const data: Dataset = { shape: 'table', table: { ...table, columns }, clinical: null };
  const visits = readVisits(
    data,
    { ...options, value: [measure, ANY_ROW] },
    { codings, severalMeasures: 'any' },
  );
  return { visits, isAbsent };
}

/** Keeps the measured visits, and each subject's last, where 0 stands in for a gap. */
function measuredOrLast(design: Design): Design {
  const { response, terms } = design;
  const courses = everySubject(design).map((subject) =>
    visitsOf(design, subject).filter(
      (visit) => Number.isFinite(response[visit]) || visit === design.offsets[subject + 1] - 1,
    ),
  );
  const kept = courses.flat();
  const values = Float64Array.from(kept, (visit) =>
    Number.isFinite(response[visit]) ? response[visit] : 0,
  );
  return { offsets: offsetsOf(courses), response: values, terms: selectRows(terms, kept) };
}

/** Assigns subjects from whatever they have, and predicts each one's last visit from what came before. */
export function predict(model: Model, data: Dataset, options: Options): Prediction {
  const filled = fillGaps(visitTable(data, options.subject ?? ''), model.gapRules, options);
  const { visits, isAbsent } = readNewVisits(filled.table, options, model);
  const whole = cohortOf(visits, model);
  const cohort = { ...whole, design: measuredOrLast(whole.design) };
  const forecasts = forecastLastVisits(cohort, model.classes);
  const { memberships } = expectation(cohort, model.classes);
  const lastVisits = Array.from(visits.offsets.subarray(1), (end) => end - 1);
  const isMeasured = (visit: number) => Number.isFinite(whole.design.response[visit]);
  const probabilities = forecasts.map((forecast, at) =>
    isMeasured(lastVisits[at])
      ? columnOf(memberships, at)
      : Float64Array.from(forecast, ({ weight }) => weight),
  );
  const inOwnUnits = (value: number) =>
    model.recipe.response.centre + model.recipe.response.scale * value;
  const intervals = forecasts.map((forecast) => centralInterval(forecast).map(inOwnUnits));
  const extra = {
    groupFromCovariates: groupFromCovariates(cohort, model),
    predictedAtTime: lastVisits.map((visit) => visits.times[visit]),
    predicted: forecasts.map((forecast) => inOwnUnits(mixtureMean(forecast))),
    predictedLow: intervals.map(([low]) => low),
    predictedHigh: intervals.map(([, high]) => high),
  };
  const unmeasured = visits.ids.filter(
    (_, subject) => !visitsOf(visits, subject).some(isMeasured),
  ).length;
  const lacking = isAbsent
    ? `There is no column "${visits.measures[0]}"`
    : 'Some subjects have no measurement';
  const warnings = [
    ...visits.warnings,
    ...filled.warnings,
    ...extrapolationWarnings(visits, model.recipe),
    ...(unmeasured > 0
      ? [
          `${lacking}, so ${counted(unmeasured, 'subject')} had to be assigned from covariates alone.`,
        ]
      : []),
  ];
  return {
    groups: { ...groupsFromProbabilities(visits.ids, fromRows(probabilities)), extra },
    warnings,
  };
}
