import { isLater, selectFollowUp, type FollowUp } from '../../models/survival/follow-up';
import { kaplanMeier } from '../../models/survival/kaplan-meier';
import { extent, indices } from '../../numeric/vector';
import type { Colour, Layer, Plot } from '../figures';

export interface SurvivalFigure extends FollowUp {
  /** Each subject's group, from 1. Subjects in group 0 or without a time are left out. */
  labels: ArrayLike<number>;
  groupName(group: number): string;
  /** The x axis's label. */
  timeLabel: string;
  /** The default is the result's own group colours. */
  colourOf?(group: number): Colour;
}

/** About five round times from zero. */
export function roundTimes(longest: number): number[] {
  if (!(longest > 0)) return [0];
  const power = 10 ** Math.floor(Math.log10(longest / 6));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 6 >= longest) ?? 10);
  return indices(Math.floor(longest / step) + 1).map((at) => Number((at * step).toPrecision(6)));
}

function curveLayers(followUp: FollowUp, name: string, colour: Colour): Layer[] {
  const steps = kaplanMeier(followUp);
  const x = [0, ...steps.map((step) => step.time)];
  const curve = (key: 'survival' | 'low' | 'high') => [1, ...steps.map((step) => step[key])];
  const censored = steps.filter((step) => step.censored > 0);
  return [
    { type: 'band', name, colour, step: true, x, low: curve('low'), high: curve('high') },
    { type: 'line', name, colour, step: true, x, y: curve('survival') },
    {
      type: 'points',
      name,
      colour,
      symbol: 'tick',
      x: censored.map((step) => step.time),
      y: censored.map((step) => step.survival),
    },
  ];
}

/** Kaplan–Meier curves by group, with 95% bands, censoring ticks and numbers at risk. */
export function survivalPlot(figure: SurvivalFigure): Plot {
  const { times, labels } = figure;
  const shown = indices(times.length).filter((at) => labels[at] > 0 && !Number.isNaN(times[at]));
  const groups = [...new Set(shown.map((at) => labels[at]))].sort((a, b) => a - b);
  const curves = groups.map((group) => ({
    name: figure.groupName(group),
    colour: figure.colourOf?.(group) ?? { group },
    followUp: selectFollowUp(
      figure,
      shown.filter((at) => labels[at] === group),
    ),
  }));
  const at = roundTimes(extent(shown.map((subject) => times[subject]))[1]);
  const rows = curves.map(({ name, colour, followUp }) => {
    const own = Array.from(followUp.times);
    return {
      name,
      colour,
      values: at.map((from) => own.filter((time) => !isLater(from, time)).length),
    };
  });
  return {
    type: 'plot',
    x: { label: figure.timeLabel, min: 0 },
    y: { label: 'Share free of the event', min: 0, max: 1 },
    layers: curves.flatMap(({ followUp, name, colour }) => curveLayers(followUp, name, colour)),
    counts: { title: 'Number at risk', at, rows },
  };
}
