// What the trajectory methods with many class-specific covariate effects have in common.
import { namedCells, numberedIds, tableData } from '@core/analysis/simulated';
import { covariateNames } from '@core/data/covariates';
import { InputError } from '@core/data/errors';
import { option } from '@core/data/options';
import { counted, formatNumber, listed } from '@core/data/text';
import { orderByData, requireSubjects, selectSubjects, type Visits } from '@core/data/visits';
import { drawResponses } from '@core/models/wide-mixed/classes';
import type { Regression } from '@core/models/wide-mixed/covariance';
import {
  buildDesign,
  designRecipe,
  everySubject,
  fittedValues,
  type Design,
  type DesignRecipe,
} from '@core/models/wide-mixed/design';
import type { Random } from '@core/numeric/random';
import { valuesOfK } from '@core/analysis/common-options';
import type { Simulation } from '@core/analysis/method';
import { varies } from '@core/numeric/standardise';

export interface VisitsInput {
  visits: Visits;
  warnings: string[];
}

export interface RegressionModel {
  recipe: DesignRecipe;
  classes: Regression[];
}

export const degreeOption = option.number({
  label: 'Degree of the curve',
  help: '1 is a straight line over time, 2 allows one bend, and 3 allows two.',
  level: 'basic',
  default: 1,
  integer: true,
  min: 1,
  max: 4,
});

const SUBJECTS_PER_CLASS = 5;
const MOST_CELLS = 30_000_000;

function requireUsable(visits: Visits, degree: number): void {
  const { source, times, measures, covariates } = visits;
  const refuse = (code: string, problem: string, option: string) =>
    new InputError(code, `${source}: ${problem}`, { option });
  if (!varies(visits.values.values)) {
    throw refuse(
      'constant-value',
      `"${measures[0]}" never varies. Choose another measurement.`,
      'value',
    );
  }
  if (times.length === visits.ids.length) {
    throw refuse(
      'single-visits',
      'no subject has more than one usable visit. Check the subject column.',
      'subject',
    );
  }
  const distinct = new Set(times).size;
  if (distinct <= degree) {
    const problem = `the visits fall at only ${counted(distinct, 'distinct time')}, too few for a curve of degree ${degree}. Lower the degree, or check the time column.`;
    throw refuse('too-few-times', problem, 'degree');
  }
  if (covariates.values.length > MOST_CELLS) {
    const most = counted(Math.floor(MOST_CELLS / times.length), 'covariate');
    throw refuse(
      'too-large',
      `with ${counted(times.length, 'visit')}, this method can take at most ${most}. Choose fewer.`,
      'covariates',
    );
  }
}

/** Refuses visits that cannot be modelled, and says which covariates play no part. */
export function checkedInput(
  visits: Visits,
  degree: number,
  k: [number, number] | null,
): VisitsInput {
  const reused = visits.codings.find(({ column }) => visits.usedColumns.includes(column));
  if (reused) {
    throw new InputError(
      'column-used-twice',
      `"${reused.column}" is the subject, the time or the measurement, so it cannot also be a covariate.`,
      { option: 'covariates' },
    );
  }
  requireSubjects(visits, SUBJECTS_PER_CLASS * Math.max(2, k?.[0] ?? 1));
  requireUsable(visits, degree);
  const used = new Set(designRecipe(visits, degree).covariates.map(({ name }) => name));
  const constant = [
    ...covariateNames(visits.codings).filter((name) => !used.has(name)),
    ...visits.codings.filter(({ levels }) => levels?.length === 1).map(({ column }) => column),
  ];
  const warnings = [...visits.warnings];
  if (constant.length > 0) {
    warnings.push(`Left out the covariates that never vary: ${listed(constant)}.`);
  }
  if (used.size === 0) {
    warnings.push(
      'There are no covariates, so the classes differ only in their course over time. Name ' +
        'covariates to learn which of them matter in each class.',
    );
  }
  return { visits, warnings };
}

export function numbersOfClasses(
  range: [number, number] | null,
  most: number,
  { ids }: Visits,
): number[] {
  return valuesOfK(range, [1, most]).filter((k) => k === 1 || k * SUBJECTS_PER_CLASS <= ids.length);
}

/** With subjects in an order set by their data, so that no search depends on ids or row order. */
export function searchDesign(
  visits: Visits,
  degree: number,
): { ordered: Visits; recipe: DesignRecipe; design: Design } {
  const ordered = selectSubjects(visits, orderByData(visits));
  const recipe = designRecipe(ordered, degree);
  return { ordered, recipe, design: buildDesign(ordered, recipe) };
}

/** What a log-likelihood of the standardised response gains in the measurement's own units. */
export function unitShift({ response }: DesignRecipe, { times }: Visits): number {
  return -times.length * Math.log(response.scale);
}

export function subsetInput<Input extends VisitsInput>(input: Input, subjects: number[]): Input {
  return { ...input, visits: selectSubjects(input.visits, subjects) };
}

/** The same visits and covariates, with measurements drawn from the model's first class. */
export function drawFromOneClass<Input extends VisitsInput>(
  input: Input,
  model: RegressionModel,
  random: Random,
): Input {
  const { visits } = input;
  const [regression] = model.classes;
  const { centre, scale } = model.recipe.response;
  const design = buildDesign(visits, model.recipe);
  const fitted = fittedValues(design, regression.coefficients, everySubject(design));
  const values = drawResponses(design, fitted, regression, random).map(
    (value) => centre + scale * value,
  );
  return { ...input, visits: { ...visits, values: { ...visits.values, values } } };
}

export function extrapolationWarnings(
  { times }: Visits,
  { timeRange: [from, to] }: Pick<DesignRecipe, 'timeRange'>,
): string[] {
  const outside = times.filter((time) => time < from || time > to).length;
  if (outside === 0) return [];
  return [
    `The curves had to be extended for ${counted(outside, 'visit')} outside the times that the model was fitted to ` +
      `(${formatNumber(from)} to ${formatNumber(to)}). Check that the time is in the same unit.`,
  ];
}

/** A long table of each subject's visits, with covariates named x1, x2 and so on. */
export function simulatedVisits(
  courses: { time: number; value: number; covariates: number[] }[][],
  labels: number[],
): Simulation {
  const ids = courses.map((_, subject) => `P${subject + 1}`);
  const names = numberedIds('x', courses.flat()[0].covariates.length);
  const rows = courses.flatMap((own, subject) =>
    own.map(({ time, value, covariates }) => ({
      id: ids[subject],
      time,
      y: value,
      ...namedCells(names, covariates),
    })),
  );
  return {
    data: tableData('simulated.csv', rows),
    options: { subject: 'id', time: 'time', value: ['y'], covariates: names },
    truth: { groups: { ids, labels } },
  };
}
