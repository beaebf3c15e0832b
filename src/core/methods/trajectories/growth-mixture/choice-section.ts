import type { Plot } from '@core/analysis/figures';
import { BY_BIC, CLASSES, type SearchDescription } from '@core/analysis/search/description';
import { paragraph, type Block, type Figure, type Section } from '@core/analysis/sections';
import { formatCount } from '@core/data/text';
import { classSearchSection, informationCriteria } from '@core/families/trajectories/class-search';
import { trajectoryPlot } from '@core/families/trajectories/figures';
import { classificationTable, sharesTable } from '@core/families/trajectories/tables';
import { classCount, describeLead } from './choice';
import { describeSearch, groupedVisits, type Result } from './wording';

const CRITERIA_NOTE =
  'Lower is better for every criterion. BIC chooses, with the number of subjects as the sample size. AIC and adjusted BIC tend to ask for more classes; ICL, which also penalises overlap, for fewer.';

/** From the comparison, since projects of the first release hold no description of the search. */
function searchOf({ fit: { search, details }, input }: Result): SearchDescription {
  const trials = details.comparison.map((row, at) => ({
    ...{ converged: true, ...search?.trials[at] },
    ...{ k: row.k, score: row.bic, sizes: row.sizes },
    ...{ logLikelihood: row.logLikelihood, parameterCount: row.parameters },
    figures: {
      ...informationCriteria(row, input.visits.ids.length),
      Entropy: row.entropy,
      'Lowest mean probability': row.meanPosterior,
      ...(!search && { Remarks: row.note }),
    },
  }));
  const criterion = { ...BY_BIC, note: CRITERIA_NOTE };
  return { noun: CLASSES, failed: [], ...search, criterion, trials, chosen: details.chosen };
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

function testBlocks({ fit, options }: Result): Block[] {
  if (!options.classTest) return [];
  const { classTests = [] } = fit.details;
  if (classTests.length === 0)
    return [
      paragraph('There is no bootstrap test: it needs a fit with two classes or more.', 'note'),
    ];
  return [
    {
      type: 'table',
      id: 'bootstrap-test',
      title: 'Bootstrap test of one class more',
      columns: [
        { title: 'Classes' },
        { title: 'Twice the gain in log-likelihood', format: 'number', decimals: 1 },
        ...['Simulated data sets', 'Gained as much', 'Not fitted'].map((title) => ({
          title,
          format: 'integer' as const,
        })),
        { title: 'p', format: 'p' },
      ],
      rows: classTests.map(({ k, statistic, draws, asLarge, failed, p }) => [
        `${k} against ${k - 1}`,
        ...[statistic, draws, asLarge - failed, failed, p],
      ]),
      footnotes: [
        'Measurements were simulated from the fit with fewer classes. They and the real ones had the same short search, so a gain can differ from that in the table of fits. Simulation stops once p cannot be small, and a data set that could not be fitted counts as gaining as much.',
        'A small p says that the model with fewer classes does not fit. A wrong curve or distribution does that too, so it does not show that the classes are distinct.',
      ],
    },
  ];
}

export function choiceSection(result: Result): Section {
  const { k, details, logLikelihood } = result.fit;
  const { comparison, runnerUp, leadOverOnePopulation: lead } = details;
  const next =
    runnerUp === null
      ? ''
      : ` The next best maximum found was lower by ${(logLikelihood - runnerUp).toFixed(2)}.`;
  const grouped = groupedVisits(result);
  return classSearchSection({ k, search: searchOf(result) }, [
    ...(lead === undefined
      ? []
      : [
          paragraph(
            `The fits compared all have the structure that suited the classes. ${describeLead(lead)}`,
          ),
        ]),
    ...testBlocks(result),
    ...(comparison.length > 1 ? [everyModelFigure(result)] : []),
    ...(k > 1 ? [sharesTable(grouped), classificationTable(grouped)] : []),
    paragraph(describeSearch(result) + next),
  ]);
}
