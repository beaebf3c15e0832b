import { searchSection } from '@core/analysis/search/section';
import type { Plot } from '@core/analysis/figures';
import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
} from '@core/analysis/sections';
import {
  meanCurveFigures,
  subjectSection,
  type GroupedVisits,
} from '@core/families/trajectories/figures';
import { classificationTable, cohortSection } from '@core/families/trajectories/tables';
import { formatNumber } from '@core/data/text';
import { normalTwoSided, Z_95 } from '@core/numeric/distributions';
import { indices } from '@core/numeric/vector';
import type { Estimated } from './estimates';
import { describeTypes } from './input';
import type { Result } from './wording';

const MOST_PANELS = 16;
const TERMS = ['Intercept', 'Slope', 'Time²', 'Time³'];
const SCALES = { continuous: 'own units', count: 'log of the mean', binary: 'log odds' };
const MISSING_COMPLETELY_AT_RANDOM =
  'Within a class, missed visits and gaps are taken to have nothing to do with the measurements, ' +
  'earlier ones included. If subjects leave because they worsen, or die, the late part of a curve ' +
  'describes those who stayed, and can mislead.';

function grouped(result: Result): GroupedVisits {
  return { visits: result.input.visits, groups: result.fit.groups, groupName: result.groupName };
}

const curvesOf = ({ fit }: Result, measure: number) =>
  fit.details.courses[measure].map(({ curve }) => curve);

/** The measures to draw: all of them, or those that part the classes most. */
function shownMeasures({ fit }: Result): number[] {
  const { separations } = fit.details;
  const clearest = indices(separations.length).sort((a, b) => separations[b] - separations[a]);
  return clearest.slice(0, MOST_PANELS).sort((a, b) => a - b);
}

function asPanels(plots: Plot[]): Figure['chart'] {
  return plots.length === 1
    ? plots[0]
    : { type: 'panels', panels: plots.map((plot) => ({ ...plot, title: plot.y.label })) };
}

function classesSection(result: Result): Section {
  const { measures } = result.input.design;
  const shown = shownMeasures(result);
  const plots = shown.map((measure) => {
    const plot = meanCurveFigures(grouped(result), curvesOf(result, measure), { measure })[0]
      .chart as Plot;
    // Lines that jump between no and yes would hide the curves.
    const layers = plot.layers.filter(
      ({ type }) => type !== 'subjects' || measures[measure].type !== 'binary',
    );
    return { ...plot, layers };
  });
  const caption = [
    `Fitted mean of each measurement in each class${result.fit.details.hasErrors ? ', with pointwise 95% confidence bands' : ''}, over the times at which the class was seen.`,
    'Faint lines are individual subjects, thinned in a large cohort.',
    measures.some(({ type }) => type === 'binary') &&
      'For a yes/no item only the curve is drawn, which rises with the chance of yes.',
    shown.length < measures.length &&
      `The ${shown.length} measurements that differ most between classes are shown.`,
  ];
  const blocks: Block[] = [
    {
      type: 'figure',
      id: 'mean-curves',
      title: 'Mean trajectories',
      caption: caption.filter(Boolean).join(' '),
      chart: asPanels(plots),
    },
    paragraph(`The model treats ${describeTypes(measures)}.`, 'note'),
  ];
  if (result.fit.k > 1) blocks.push(classificationTable(grouped(result)));
  return { id: 'classes', title: 'Classes', blocks };
}

const withError = ({ value, error }: Estimated): string =>
  error === null ? formatNumber(value) : `${formatNumber(value)} (${formatNumber(error, 2)})`;

function courseTable({ fit, input, groupName }: Result): ResultTable {
  const { form, design } = fit.model;
  const isLasting = form.correlation === 'subject';
  const titles = [
    'Measurement',
    'Scale',
    'Class',
    ...TERMS.slice(0, form.degree + 1),
    'Dispersion φ',
    isLasting ? 'Subject’s own share' : 'Correlation ρ',
  ];
  return {
    type: 'table',
    id: 'coefficients',
    title: 'Estimates (standard errors) by measurement and class',
    columns: titles.map((title) => ({ title })),
    rows: fit.details.courses.flatMap((own, measure) =>
      own.map(({ coefficients, dispersion, correlation }, group) => [
        design.measures[measure].name,
        SCALES[design.measures[measure].type],
        groupName(group + 1),
        ...[...coefficients, dispersion, correlation].map(withError),
      ]),
    ),
    footnotes: [
      `The intercept is at ${input.visits.timeLabel} = 0. φ is the variance of a continuous measurement, the variance over the mean of a count, and 1 for yes/no.`,
      isLasting
        ? 'The subject’s own share is the part of the variance within a class that is due to a subject’s lasting level and trend. The sandwich formula takes these variances as known.'
        : `ρ is the correlation of visits ${formatNumber(design.step)} apart. It has no standard error when it is near 0, below it, or at its limit.`,
      'Standard errors allow for uncertain membership, but not for the choice of the model. Classes are formed to differ, so they are no test of whether classes exist.',
    ],
  };
}

function oddsTables({ fit, groupName }: Result): ResultTable[] {
  if (fit.details.odds.length === 0) return [];
  return [
    {
      type: 'table',
      id: 'membership-odds',
      title: `Odds of each class against ${groupName(1)}`,
      columns: [
        { title: 'Class' },
        { title: 'Predictor' },
        { title: 'Odds ratio', format: 'number' },
        { title: '95% interval' },
        { title: 'p', format: 'p' },
      ],
      rows: fit.details.odds.map(({ group, predictor, value, error }) => [
        groupName(group),
        predictor,
        Math.exp(value),
        error
          ? [-1, 1].map((side) => formatNumber(Math.exp(value + side * Z_95 * error))).join(' to ')
          : null,
        error ? normalTwoSided(value / error) : null,
      ]),
      footnotes: [
        'Per unit of a numeric predictor, or against the first category, at the first visit.',
      ],
    },
  ];
}

export function sections(result: Result): Section[] {
  return [
    classesSection(result),
    { id: 'estimates', title: 'Estimates', blocks: [courseTable(result), ...oddsTables(result)] },
    searchSection(result.fit, [], {
      section: 'number-of-classes',
      figure: 'criteria-by-k',
      table: 'comparison-by-k',
    }),
    cohortSection(grouped(result), result.data, MISSING_COMPLETELY_AT_RANDOM),
  ];
}

export function describeSubject(result: Result, id: string): Section {
  const parts = shownMeasures(result).map((measure) =>
    subjectSection(grouped(result), id, curvesOf(result, measure), { measure }),
  );
  const figures = parts.flatMap(({ blocks }) => blocks.filter((block) => block.type === 'figure'));
  if (figures.length === 0) return parts[0];
  const chart = asPanels(figures.map((figure) => figure.chart as Plot));
  return { ...parts[0], blocks: [parts[0].blocks[0], { ...figures[0], chart }] };
}
