import type { Layer } from '@core/analysis/figures';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { comparisonBlocks } from '@core/families/trajectories/tables';
import { counted } from '@core/data/text';
import type { Row } from './fit';
import type { Result } from './wording';

function elbowBlocks({ fit, input }: Result): Block[] {
  const { comparison, elbow } = fit.details;
  if (comparison.length < 2) return [];
  const [measure] = input.visits.measures;
  const curve = (name: string, category: number, errorOf: (row: Row) => number | null): Layer => {
    const known = comparison.filter((row) => errorOf(row) !== null);
    const y = known.map((row) => errorOf(row) ?? 0);
    return {
      type: 'line',
      x: known.map(({ k }) => k),
      y,
      markers: true,
      name,
      colour: { category },
    };
  };
  const layers: Layer[] = [
    curve('Fitted data, best start', 0, ({ error }) => error),
    curve('Fitted data, mean of the starts', 1, ({ meanErrorOfStarts }) => meanErrorOfStarts),
    curve('Last visit of held-out subjects', 2, ({ heldOutError }) => heldOutError),
    { type: 'reference', axis: 'x', at: fit.k },
  ];
  return [
    {
      type: 'figure',
      id: 'elbow',
      title: 'Error by number of classes',
      caption: `Root mean squared error of ${measure}. In the fitted data it is that of each class’s fixed effects, which more classes tend to lower. Held-out visits are forecast from the subject’s covariates and earlier visits, so their error is on another footing. ${elbow === null ? 'The curve has no elbow.' : `The elbow is at ${elbow} classes.`} The line marks the fit shown.`,
      chart: {
        type: 'plot',
        x: { label: 'Classes', integer: true },
        y: { label: `Error in ${measure}`, min: 0 },
        layers,
      },
    },
    {
      type: 'table',
      id: 'errors-by-k',
      title: 'Error and held-out likelihood for each number of classes',
      columns: [
        { title: 'Classes', format: 'integer' },
        { title: 'Error in fitted data', format: 'number' },
        { title: 'Held-out error', format: 'number' },
        { title: 'Held-out log-likelihood', format: 'number', decimals: 1 },
      ],
      rows: comparison.map((row) => [row.k, row.error, row.heldOutError, row.heldOutLogLikelihood]),
      footnotes: [
        'The automatic choice is the fewest classes whose held-out log-likelihood is within two standard errors of the highest up to the elbow. Fits that were stopped early have none.',
      ],
    },
  ];
}

function lambdaBlocks({ fit }: Result): Block[] {
  const { lambdaErrors, lambda } = fit.details;
  if (lambdaErrors.length === 0) return [];
  return [
    {
      type: 'table',
      id: 'ridge-penalty',
      title: 'Choosing the ridge penalty',
      columns: [
        { title: 'Strength', format: 'number' },
        { title: 'Held-out error', format: 'number', decimals: 4 },
        { title: 'Note' },
      ],
      rows: lambdaErrors.map((one) => [
        one.lambda,
        one.error,
        one.lambda === lambda ? 'chosen' : '',
      ]),
      footnotes: [
        'The mean squared error of held-out subjects, in units of the variance that the model expects. Lower is better.',
      ],
    },
  ];
}

export function choiceSection(result: Result): Section {
  const { k, details } = result.fit;
  const { comparison, starts } = details;
  const [table] = comparisonBlocks(comparison, k, result.input.visits.ids.length);
  const blocks = [
    ...elbowBlocks(result),
    table,
    paragraph(
      'The likelihood covers the covariates as well as the measurement, so it cannot be compared with another method’s. The BIC counts each penalised coefficient in full, and plays no part in the choice.',
      'note',
    ),
    paragraph(
      `${starts.atBest} of ${counted(starts.tried, 'start')} reached the best fit before tuning; ${starts.failed} had to be stopped early.`,
    ),
    ...lambdaBlocks(result),
  ];
  return { id: 'number-of-classes', title: 'Number of classes', blocks };
}
