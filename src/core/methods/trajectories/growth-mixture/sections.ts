import type { Plot } from '@core/analysis/figures';
import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
} from '@core/analysis/sections';
import {
  excludedRowBlocks,
  meanCurveFigures,
  subjectSection,
  trajectoryPlot,
} from '@core/families/trajectories/figures';
import {
  classificationTable,
  cohortSection,
  comparisonBlocks,
} from '@core/families/trajectories/tables';
import { formatCount } from '@core/data/text';
import { normalTwoSided } from '@core/numeric/distributions';
import { classCount } from './choice';
import type { Parameter } from './estimates';
import { groltsSection } from './grolts';
import { ownCurve } from './predict';
import { describeChoice, describeSearch, groupedVisits, type Result } from './wording';

function trajectoriesSection(result: Result): Section {
  const { fit, options } = result;
  const adjusted =
    options.covariates.length > 0
      ? ' The curves are for covariates at their mean over all visits; the lines are as measured.'
      : '';
  const note = `Each curve spans the times at which its class was seen.${adjusted}`;
  const advice =
    fit.k > 1
      ? 'Classes are a description, and need not be distinct kinds of subject: a skewed measurement, or a curve of the wrong shape, also produces them. If the values are skewed, see whether the classes remain on a log scale.'
      : 'With one class, subjects differ by degree around one mean course. If you expected classes, try a more flexible curve, or look at the other fits under Number of classes.';
  const blocks = [
    ...meanCurveFigures(groupedVisits(result), fit.details.curves, { note }),
    paragraph(advice, 'note'),
  ];
  return { id: 'trajectories', title: 'Trajectories', blocks };
}

function everyModelFigure({ fit, input }: Result): Figure {
  const panels = fit.details.comparison.map(({ k, curves, sizes }): Plot => {
    const layers = curves.map(({ times, mean }, at) => ({
      type: 'line' as const,
      x: times,
      y: mean,
      colour: { group: at + 1 },
    }));
    return {
      ...trajectoryPlot(input.visits, layers),
      title: `${classCount(k)} (n = ${sizes.map(formatCount).join(' / ')})`,
    };
  });
  return {
    type: 'figure',
    id: 'curves-by-k',
    title: 'Mean trajectories of every model',
    caption:
      'Within each model, classes are numbered and coloured from the largest, so a colour does not mark the same subjects throughout.',
    chart: { type: 'panels', panels },
  };
}

function choiceSection(result: Result): Section {
  const { k, details, logLikelihood = 0 } = result.fit;
  const { comparison, runnerUp } = details;
  const next =
    runnerUp === null
      ? ''
      : ` The next best maximum found was lower by ${(logLikelihood - runnerUp).toFixed(2)}.`;
  const blocks: Block[] = [
    paragraph(describeChoice(result)),
    ...comparisonBlocks(comparison, k, result.input.visits.ids.length),
    ...(comparison.length > 1 ? [everyModelFigure(result)] : []),
    ...(k > 1 ? [classificationTable(groupedVisits(result))] : []),
    paragraph(describeSearch(result) + next),
  ];
  return { id: 'number-of-classes', title: 'Number of classes', blocks };
}

function estimatesSection({ fit, groupName }: Result): Section {
  const table = (
    id: string,
    title: string,
    kinds: Parameter['kind'][],
    footnote: string,
  ): ResultTable => {
    const tested = !kinds.includes('spread');
    const numbers = ['Estimate', 'Standard error', '95% from', '95% to'].map((name) => ({
      title: name,
      format: 'number' as const,
    }));
    const rows = fit.details.parameters
      .filter(({ kind }) => kinds.includes(kind))
      .map(({ group, term, value, error, interval }) => [
        group === null ? 'All' : groupName(group),
        term,
        value,
        error,
        ...(interval ?? [null, null]),
        ...(tested ? [error ? normalTwoSided(value / error) : null] : []),
      ]);
    const columns = [
      { title: 'Class' },
      { title: 'Term' },
      ...numbers,
      ...(tested ? [{ title: 'p', format: 'p' as const }] : []),
    ];
    return { type: 'table', id, title, columns, rows, footnotes: [footnote] };
  };
  const isSpline = fit.model.design.basis.kind === 'spline';
  const tables = [
    table(
      'coefficients',
      'Mean curves and covariates',
      ['coefficient'],
      isSpline
        ? 'A spline’s terms mean little one by one; read the curves.'
        : 'The intercept is the mean at time zero, with any covariates at zero or their first category.',
    ),
    table(
      'membership',
      `Log odds of each class against ${groupName(1)}`,
      ['membership'],
      'The exponential of an estimate is the odds ratio for one unit of the covariate.',
    ),
    table(
      'variances',
      'Class shares and variances',
      ['share', 'spread', 'covariance'],
      'The random intercept is at time zero. A variance that may well be zero has no interval.',
    ),
  ];
  const caution =
    'Intervals and p-values take the model as given. The classes were drawn from these same measurements, so differences between their curves are no evidence that the classes are real.';
  const blocks = [
    ...tables.filter(({ rows }) => rows.length > 0),
    ...(fit.k > 1 ? [paragraph(caution, 'note')] : []),
  ];
  return { id: 'estimates', title: 'Estimates', blocks };
}

export function sections(result: Result): Section[] {
  const { visits } = result.input;
  const excluded = {
    id: 'excluded-rows',
    title: 'Rows left out',
    blocks: excludedRowBlocks(visits),
  };
  return [
    trajectoriesSection(result),
    choiceSection(result),
    estimatesSection(result),
    cohortSection(groupedVisits(result), result.data),
    ...(visits.excluded.length > 0 ? [excluded] : []),
    groltsSection(result),
  ];
}

export function describeSubject(result: Result, id: string): Section {
  const { fit, input } = result;
  const subject = input.visits.ids.indexOf(id);
  const own = subject < 0 ? undefined : ownCurve(fit.model, input.visits, subject);
  return subjectSection(groupedVisits(result), id, fit.details.curves, { own });
}
