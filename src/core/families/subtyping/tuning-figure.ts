import type { Axis, Layer } from '@core/analysis/figures';
import type { Figure } from '@core/analysis/sections';
import { TUNING_FOLDS } from '@core/models/cross-validation';

/** One setting that was tried. Points with one `series` name are joined. */
export interface TuningPoint {
  series: string;
  /** Its colour, from 0. */
  category: number;
  dashed?: boolean;
  setting: number;
  gain: number;
  chosen: boolean;
}

export function tuningFigure(points: TuningPoint[], x: Axis): Figure {
  const lines = [...new Set(points.map(({ series }) => series))].map((name): Layer => {
    const own = points.filter(({ series }) => series === name);
    const [{ category, dashed = false }] = own;
    const [settings, gains] = [own.map(({ setting }) => setting), own.map(({ gain }) => gain)];
    return {
      type: 'line',
      name,
      colour: { category },
      dashed,
      markers: true,
      x: settings,
      y: gains,
    };
  });
  const chosen = points
    .filter((point) => point.chosen)
    .map(({ setting, gain }): Layer => {
      return { type: 'points', name: 'Shown', colour: 'ink', x: [setting], y: [gain] };
    });
  return {
    type: 'figure',
    id: 'tuning',
    title: 'Settings tried',
    caption:
      `What the genes added to the log-likelihood of held-out outcomes in ${TUNING_FOLDS}-fold cross-validation; ` +
      'at or below zero they are no help. The best of many settings is flattered, so this is not evidence of a real difference.',
    chart: {
      type: 'plot',
      x,
      y: { label: 'Gain from the genes' },
      layers: [{ type: 'reference', axis: 'y', at: 0 }, ...lines, ...chosen],
    },
  };
}
