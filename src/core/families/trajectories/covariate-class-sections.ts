import { counted, formatCount, formatNumber, formatPercent, listed } from '@core/data/text';
import { selectSubjects, visitsOf } from '@core/data/visits';
import { basisSize, evaluateBasis } from '@core/models/splines';
import { effectDeviation, ownFittedValues } from '@core/models/wide-mixed/covariance';
import { buildDesign, type DesignRecipe } from '@core/models/wide-mixed/design';
import { dot, extent, indices, linearSpace, mean, order } from '@core/numeric/vector';
import type { RegressionModel } from './covariate-classes';
import { groupSizes, membersOf, type Scored } from '@core/analysis/results';
import type { Figure, ResultTable, Section, TableColumn } from '@core/analysis/sections';
import { classificationTable } from './tables';
import { meanCurveFigures, subjectSection, type Curve, type GroupedVisits } from './figures';

export interface ModelledVisits extends GroupedVisits {
  model: RegressionModel;
}

const MOST_DRAWN_TERMS = 25;
const MOST_LISTED_TERMS = 500;
const POWERS = ['', '', '²', '³', '⁴'];

/** Each term's name, and what turns its standardised coefficient into the data's own units. */
function termsOf({ basis, response, covariates }: DesignRecipe, timeLabel: string) {
  const centred = `(${timeLabel} ${basis.centre < 0 ? '+' : '−'} ${formatNumber(Math.abs(basis.centre), 4)})`;
  const ofTime = indices(basisSize(basis)).map((power) => ({
    name: ['Level', timeLabel][power] ?? `${centred}${POWERS[power]}`,
    unit: response.scale / basis.scale ** power,
  }));
  return [
    ...ofTime,
    ...covariates.map(({ name, scale }) => ({ name, unit: response.scale / scale })),
  ];
}

const largestEffect = ({ classes }: RegressionModel, term: number): number =>
  Math.max(...classes.map(({ coefficients }) => Math.abs(coefficients[term])));

/** The terms of the covariates with an effect in some class, strongest first. */
function covariateTerms(model: RegressionModel): number[] {
  const terms = model.recipe.covariates.map((_, at) => basisSize(model.recipe.basis) + at);
  const effects = terms.map((term) => largestEffect(model, term));
  return order(effects, 'down').flatMap((at) => (effects[at] > 0 ? terms[at] : []));
}

/** Scored by the largest standardised coefficient in any class. */
export function rankedCovariates(model: RegressionModel): Scored[] {
  const { basis, covariates } = model.recipe;
  return covariateTerms(model).map((term) => ({
    id: covariates[term - basisSize(basis)].name,
    score: largestEffect(model, term),
  }));
}

export function classColumns({ groups, groupName }: GroupedVisits): TableColumn[] {
  return groupSizes(groups).map((_, at) => ({ title: groupName(at + 1), format: 'number' }));
}

/** Over the times at which each class was seen, with its covariates at their means. */
function classCurves({ visits, groups, model }: ModelledVisits): Curve[] {
  const { basis, response, covariates } = model.recipe;
  const { columns, values } = visits.covariates;
  return model.classes.map(({ coefficients }, at) => {
    const own = membersOf(groups, at + 1).flatMap((subject) => visitsOf(visits, subject));
    const seen = own.length > 0 ? own : indices(visits.times.length);
    const typical = covariates.map(
      ({ column, centre, scale }) =>
        (mean(seen.map((visit) => values[visit * columns + column])) - centre) / scale,
    );
    const offset = dot(typical, coefficients.subarray(basisSize(basis)));
    const times = linearSpace(...extent(seen.map((visit) => visits.times[visit])), 41);
    const level = (time: number) => offset + dot(evaluateBasis(basis, time), coefficients);
    return { times, mean: times.map((time) => response.centre + response.scale * level(time)) };
  });
}

export function classesSection(modelled: ModelledVisits): Section {
  const note =
    (modelled.model.recipe.covariates.length > 0
      ? 'Covariates are held at their means in each class, so change that they account for is not in the curves. '
      : '') +
    'No confidence bands are drawn, as the usual ones do not hold for penalised estimates.';
  const figures = meanCurveFigures(modelled, classCurves(modelled), { note });
  const table = modelled.model.classes.length > 1 ? [classificationTable(modelled)] : [];
  return { id: 'trajectories', title: 'Trajectories', blocks: [...figures, ...table] };
}

/** The fitted values of one subject's visits, with their own random effects, in their class. */
export function ownCurve({ visits, groups, model }: ModelledVisits, subject: number): Curve {
  const alone = selectSubjects(visits, [subject]);
  const { centre, scale } = model.recipe.response;
  const regression = model.classes[groups.labels[subject] - 1];
  const fitted = ownFittedValues(buildDesign(alone, model.recipe), regression, [0]);
  return {
    times: Array.from(alone.times),
    mean: Array.from(fitted, (value) => centre + scale * value),
  };
}

export function describeOneSubject(modelled: ModelledVisits, id: string): Section {
  const subject = modelled.visits.ids.indexOf(id);
  const own = subject < 0 ? undefined : ownCurve(modelled, subject);
  return subjectSection(modelled, id, classCurves(modelled), { own });
}

export function coefficientTable(modelled: ModelledVisits, footnotes: string[]): ResultTable {
  const { visits, model } = modelled;
  const { recipe, classes } = model;
  const terms = termsOf(recipe, visits.timeLabel);
  const ranked = covariateTerms(model);
  const shown = [...indices(basisSize(recipe.basis)), ...ranked.slice(0, MOST_LISTED_TERMS)];
  const inOwnUnits = (value: number, term: number) => {
    if (term === 0) return recipe.response.centre + value * terms[0].unit;
    return value === 0 ? null : value * terms[term].unit;
  };
  return {
    type: 'table',
    id: 'coefficients',
    title: `Change in ${visits.measures[0]} per unit of each term, by class`,
    columns: [{ title: 'Term' }, ...classColumns(modelled)],
    rows: shown.map((term) => [
      terms[term].name,
      ...classes.map(({ coefficients }) => inOwnUnits(coefficients[term], term)),
    ]),
    footnotes: [
      `The level, and the change with time, are those at the mean time (${formatNumber(recipe.basis.centre, 4)}) with every covariate at its mean over all visits.`,
      ...(ranked.length > MOST_LISTED_TERMS
        ? [`Only the ${MOST_LISTED_TERMS} strongest covariates are listed.`]
        : []),
      ...footnotes,
    ],
  };
}

export function coefficientFigures({ visits, model, groupName }: ModelledVisits): Figure[] {
  const shown = covariateTerms(model).slice(0, MOST_DRAWN_TERMS);
  if (shown.length === 0) return [];
  const terms = termsOf(model.recipe, visits.timeLabel);
  const limit = largestEffect(model, shown[0]);
  const panels = model.classes.map(({ coefficients }, at) => ({
    type: 'plot' as const,
    title: groupName(at + 1),
    x: { label: 'Standardised coefficient', min: -limit, max: limit },
    y: { label: 'Covariate', categories: shown.map((term) => terms[term].name), reversed: true },
    layers: [
      {
        type: 'bars' as const,
        positions: indices(shown.length),
        values: shown.map((term) => coefficients[term]),
        colour: { group: at + 1 },
      },
    ],
  }));
  return [
    {
      type: 'figure',
      id: 'coefficient-bars',
      title: 'What each covariate does in each class',
      caption: `The change in ${visits.measures[0]}, in standard deviations, for one standard deviation of each covariate (${counted(shown.length, 'covariate')}, strongest first). These are associations, not causes.`,
      chart: { type: 'panels', panels },
    },
  ];
}

export function varianceTable(modelled: ModelledVisits): ResultTable {
  const { recipe, classes } = modelled.model;
  const terms = termsOf(recipe, modelled.visits.timeLabel);
  const all = classes.map(({ variances }) => variances);
  const effects = [...new Set(all.flatMap((variances) => variances.effects))].sort((a, b) => a - b);
  const rows = effects.map((term) => [
    `Between subjects: ${terms[term].name}`,
    ...all.map((variances) => {
      const effect = variances.effects.indexOf(term);
      return effect < 0 ? null : (effectDeviation(variances, effect) * terms[term].unit) ** 2;
    }),
  ]);
  return {
    type: 'table',
    id: 'variances',
    title: 'Variances of the random effects, by class',
    columns: [{ title: 'Source' }, ...classColumns(modelled)],
    rows: [
      ...rows,
      ['From visit to visit', ...all.map(({ residual }) => residual * terms[0].unit ** 2)],
    ],
    footnotes: [
      'How much the subjects of one class differ in their level, and in the effect of each term.',
    ],
  };
}

export function describeClasses({ groups, groupName }: GroupedVisits): string {
  const total = groups.ids.length;
  const sizes = groupSizes(groups);
  if (sizes.length === 1) return `The ${counted(total, 'subject')} were modelled as one class.`;
  const parts = sizes.map(
    (size, at) => `${groupName(at + 1)} (${formatCount(size)}, ${formatPercent(size / total)})`,
  );
  return `The ${counted(total, 'subject')} were divided into ${sizes.length} classes: ${listed(parts, 12)}.`;
}
