import type { Layer } from '@core/analysis/figures';
import type { Block, Section } from '@core/analysis/sections';
import { classSearchSection } from '@core/families/trajectories/class-search';
import type { Errors } from './fit';
import type { Result } from './wording';

function elbowBlocks({ fit, input }: Result): Block[] {
  const { errors, elbow } = fit.details;
  if (errors.length < 2) return [];
  const [measure] = input.visits.measures;
  const curve = (
    name: string,
    category: number,
    errorOf: (row: Errors) => number | null,
  ): Layer => {
    const known = errors.filter((row) => errorOf(row) !== null);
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
    curve('Fitted data', 0, ({ error }) => error),
    curve('Last visit of held-out subjects', 1, ({ heldOutError }) => heldOutError),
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
  return classSearchSection(result.fit, [...elbowBlocks(result), ...lambdaBlocks(result)]);
}
