import type { Layer, Plot } from '@core/analysis/figures';
import type { Figure } from '@core/analysis/sections';
import type { Curve } from './curves';
import { ESTIMATOR_IDS, ESTIMATORS } from './estimators';
import { waldInterval } from './intervals';
import { labelOf, logOddsRatio, oddsRatio } from './odds';
import type { Result } from './result';

/** Odds ratios are drawn up to this factor from 1. */
const DRAWN = 1e4;

const drawable = (ratio: number): number => Math.max(1 / DRAWN, Math.min(DRAWN, ratio));

function markerPanels(
  { input }: Result,
  plot: (marker: number) => Omit<Plot, 'type'>,
): Figure['chart'] {
  const markers = input.predictors.slice(0, input.evidence.markers);
  if (markers.length === 1) return { type: 'plot', ...plot(0) };
  return {
    type: 'panels',
    panels: markers.map(({ name }, at) => ({ type: 'plot', title: name, ...plot(at) })),
  };
}

export function forestFigure(result: Result): Figure {
  const { solutions } = result.fit.details;
  const chart = markerPanels(result, (marker) => {
    const predictor = result.input.predictors[marker];
    const layers = ESTIMATOR_IDS.flatMap((estimator, position): Layer[] => {
      const solution = solutions[estimator];
      if (!solution) return [];
      const value = solution.coefficients[marker + 1];
      const [values, low, high] = [value, ...(solution.intervals[marker] ?? [value, value])].map(
        (one) => [drawable(oddsRatio(predictor, one))],
      );
      const colour = estimator === 'combined' ? 'accent' : estimator === 'naive' ? 'ink' : 'muted';
      return [{ type: 'intervals', positions: [position], values, low, high, colour }];
    });
    const categories = ESTIMATOR_IDS.map(
      (id) =>
        `${id === 'combined' ? 'Corrected' : ESTIMATORS[id]}${solutions[id] ? '' : ' (failed)'}`,
    );
    return {
      x: { label: `Odds ratio of ${labelOf(predictor)}`, log: true },
      y: { label: 'Estimator', categories, reversed: true },
      layers: [{ type: 'reference', axis: 'x', at: 1 }, ...layers],
    };
  });
  return {
    type: 'figure',
    id: 'forest',
    title: 'Odds ratios before and after correction',
    caption:
      'Estimates with 95% intervals on a logarithmic axis, cut off at 1/10,000 and 10,000; an estimate without a bar has no interval. The four lower rows are other corrections, for comparison.',
    chart,
  };
}

export function assumptionFigure(result: Result): Figure {
  const { assumptions } = result.fit.details;
  const x = assumptions.map(({ factor }) => factor);
  const chart = markerPanels(result, (marker) => {
    const predictor = result.input.predictors[marker];
    const rows = assumptions.map(({ coefficients, errors }) => {
      const value = coefficients[marker + 1];
      return [value, ...waldInterval(value, errors[marker + 1])].map((one) =>
        drawable(oddsRatio(predictor, one)),
      );
    });
    const [y, low, high] = [0, 1, 2].map((at) => rows.map((row) => row[at]));
    return {
      x: { label: 'Error variance, as a multiple of the one used' },
      y: { label: `Odds ratio of ${labelOf(predictor)}`, log: true },
      layers: [
        { type: 'band', x, low, high },
        { type: 'line', x, y },
        { type: 'reference', axis: 'x', at: 1 },
      ],
    };
  });
  return {
    type: 'figure',
    id: 'assumed-error',
    title: 'If the error were smaller or larger',
    caption:
      'The conditional score estimate with its 95% Wald interval. At 0 it is the uncorrected estimate; the curve ends at twice the error, or where no sound solution remains.',
    chart,
  };
}

export function profileFigures({ input, fit }: Result): Figure[] {
  const { profiles } = fit.details;
  if (!profiles) return [];
  const [predictor] = input.predictors;
  const panel = (title: string, label: string, curve: Curve): Plot => ({
    type: 'plot',
    title,
    x: { label: `Coefficient of ${predictor.name}` },
    y: { label },
    layers: [
      { type: 'reference', axis: 'y', at: 0 },
      {
        type: 'line',
        x: curve.map(([slope]) => logOddsRatio(predictor, slope)),
        y: curve.map(([, height]) => height),
      },
    ],
  });
  const panels = [
    panel(ESTIMATORS.conditional, 'Mean of the function', profiles.conditional),
    panel(ESTIMATORS.weighted, 'Mean of the function', profiles.weighted),
    panel('Empirical likelihood', 'Log likelihood ratio', profiles.likelihood),
  ];
  return [
    {
      type: 'figure',
      id: 'profiles',
      title: 'Where the roots lie',
      caption:
        'The other coefficients are solved for at each point. Every crossing of zero in the first two panels is a root, and the sound one is crossed downwards. The corrected estimate is the peak of the third panel uphill of the uncorrected one.',
      chart: { type: 'panels', panels },
    },
  ];
}
