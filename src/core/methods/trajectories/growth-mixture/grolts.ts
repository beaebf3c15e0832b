import { paragraph, type Section } from '@core/analysis/sections';
import { describeVisits } from '@core/families/trajectories/figures';
import { groupSizes } from '@core/analysis/results';
import { counted, formatNumber, formatPercent } from '@core/data/text';
import { visitsOf, type Visits } from '@core/data/visits';
import { measuredValues } from '@core/data/visits/measure-types';
import { indices, mean, standardDeviation } from '@core/numeric/vector';
import { skewnessOf } from './kinds';
import {
  describeChoice,
  describeCovariates,
  describeCurve,
  describeKind,
  describeSearch,
  describeSelection,
  describeVariances,
  groupedVisits,
  missingnessOf,
  type Result,
} from './wording';

const MAX_WAVES = 12;

function describeWaves(visits: Visits): string {
  const waves = indices(MAX_WAVES).map((): number[] => []);
  visits.ids.forEach((_, subject) => {
    visitsOf(visits, subject).forEach((visit, wave) => waves[wave]?.push(visits.times[visit]));
  });
  const described = waves
    .filter((times) => times.length > 1)
    .map(
      (times, at) =>
        `visit ${at + 1}, ${formatNumber(mean(times))} (${formatNumber(standardDeviation(times))})`,
    );
  return `Each visit entered at its own time. Mean (SD) time of each subject’s ${described.join('; ')}.`;
}

function describeDistributions(result: Result): string {
  const { visits } = result.input;
  const sentences = visits.measures.map((name, measure) => {
    const values = measuredValues(visits, measure);
    return (
      `Over all visits, ${name} had mean ${formatNumber(mean(values))}, SD ${formatNumber(standardDeviation(values))} and skewness ${skewnessOf(values).toFixed(2)}. ` +
      `Within each class it was modelled as ${describeKind(result, measure)}.`
    );
  });
  return sentences.join(' ');
}

/** The items of the checklist of van de Schoot and others (2017), under its numbers. */
export function groltsSection(result: Result): Section {
  const { visits, groups } = groupedVisits(result);
  const { comparison } = result.fit.details;
  const entropy = comparison.find(({ k }) => k === result.fit.k)?.entropy ?? null;
  const sizes = groupSizes(groups).map(
    (size) => `${size} (${formatPercent(size / groups.ids.length)})`,
  );
  const oneClass =
    comparison[0].k === 1
      ? 'The one-class model is among them.'
      : 'The one-class model is not among them: add it.';
  const rows = [
    ['1', 'Time scale', `${visits.timeLabel}. ${describeVisits(visits)}`],
    ['2', 'Timing of the visits', describeWaves(visits)],
    ['3a', 'Missing-data mechanism', missingnessOf(result)],
    [
      '3b',
      'What is related to dropout',
      'Follow-up by class is under Baseline and dropout. For you to add: why subjects left.',
    ],
    [
      '3c',
      'Handling of missing data',
      `All usable visits entered the likelihood, and no measurement was imputed. Left out: ${counted(visits.excluded.length, 'record')}.`,
    ],
    ['4', 'Distribution of the measurement', describeDistributions(result)],
    ['5', 'Software', 'Stratiscope; the recipe holds the version and the seed.'],
    [
      '6a, 6b',
      'Variation within and between classes',
      `${describeVariances(result)} ${describeSelection(result) ? 'The others that were tried are under The model.' : 'For you to add: other structures that you tried.'}`,
    ],
    [
      '7',
      'Shape of the curves',
      `Each class’s curve was ${describeCurve(result)}. For you to add: other shapes that you tried.`,
    ],
    ['8', 'Covariates', describeCovariates(result)],
    ['9', 'Starts and iterations', describeSearch(result)],
    ['10', 'Choice of model', describeChoice(result)],
    ['11', 'Models fitted', `${counted(comparison.length, 'model')} in this run. ${oneClass}`],
    [
      '12',
      'Class sizes',
      `${sizes.join(', ')}. Those of the other models are under Number of classes.`,
    ],
    ['13', 'Entropy', entropy === null ? 'Not defined for one class.' : entropy.toFixed(2)],
    [
      '14a–c',
      'Plots',
      'Mean curves over the subjects’ own are under Trajectories; those of every model are under Number of classes.',
    ],
    [
      '15',
      'The final model in numbers',
      'Estimates, standard errors and intervals are under Estimates.',
    ],
    [
      '16',
      'Means of reproducing it',
      'The recipe reruns this analysis. For you to add: where it and the data can be had.',
    ],
  ];
  return {
    id: 'grolts',
    title: 'Reporting checklist',
    blocks: [
      paragraph(
        'Journals often ask trajectory studies to follow the GRoLTS checklist. This is what the analysis can answer; the rest is marked for you.',
      ),
      {
        type: 'table',
        id: 'grolts',
        title: 'GRoLTS checklist',
        columns: [{ title: 'Item' }, { title: 'Topic' }, { title: 'This analysis' }],
        rows,
      },
    ],
  };
}
