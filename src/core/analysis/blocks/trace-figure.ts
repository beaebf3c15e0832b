import type { Figure } from '../sections';

/** The objective of a variational fit, step by step. */
export function traceFigure(trace: number[]): Figure {
  return {
    type: 'figure',
    id: 'bound-trace',
    title: 'How the fit settled',
    caption:
      'The lower bound on the log-likelihood of the scaled data, with any penalty, during the final run of the best start. It should rise and level off.',
    chart: {
      type: 'plot',
      x: { label: 'Iteration', integer: true },
      y: { label: 'Lower bound' },
      layers: [{ type: 'line', x: trace.map((_, at) => at + 1), y: trace }],
    },
  };
}
