import type { Axis, Chart, Heatmap, Layer, Plot } from '@core/analysis/figures';
import { matrixOf } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import { noise, plot, sampleHeatmap } from './sample-report';

const X: Axis = { label: 'Time' };
const Y: Axis = { label: 'Value' };
const LONG = 'Regulation of transcription from RNA polymerase II promoter in response to stress';
const longNames = (count: number): string[] => indices(count).map((at) => `${LONG} ${at + 1}`);
const numbered = (name: string, count: number): string[] =>
  indices(count).map((at) => `${name} ${at + 1}`);

const bars = (count: number, extra: Partial<Layer> = {}): Layer =>
  ({
    type: 'bars',
    positions: indices(count),
    values: indices(count).map((at) => 2 + noise(at)),
    ...extra,
  }) as Layer;

const curve = (group: number): Layer => ({
  type: 'line',
  x: indices(8),
  y: indices(8).map((at) => group + noise(at + 9 * group)),
  name: `Class ${group}`,
  colour: { group },
});

const small = (
  rows: number,
  columns: number,
  value: (row: number, column: number) => number,
): Heatmap => ({
  type: 'heatmap',
  values: matrixOf(rows, columns, value),
  rowLabels: longNames(rows),
  columnLabels: numbered('Component', columns),
  rowTitle: 'Gene sets',
  columnTitle: '',
  scale: { label: 'Score', kind: 'diverging' },
  annotate: true,
});

function atRisk(title: string): Plot {
  const at = [0, 2.5, 5, 7.5, 10, 12.5];
  const rows = [1, 2].map((group) => ({
    name: `${LONG} ${group}`,
    colour: { group },
    values: at.map((time) => 12000 - 900 * time),
  }));
  return plot({ label: 'Years', min: 0 }, Y, [curve(1), curve(2)], {
    title,
    counts: { title: 'Number at risk', at, rows },
  });
}

/** What real results sometimes look like: almost empty, overfull, or at the edge of the number line. */
export const AWKWARD_CHARTS: Record<string, Chart> = {
  'no layers': plot(X, Y, []),
  'no panels': { type: 'panels', panels: [] },
  'one point': plot({ label: 'K', integer: true }, { label: 'BIC' }, [
    { type: 'line', x: [1], y: [123456.7], markers: true },
  ]),
  'one bar': plot({ label: 'K', integer: true }, Y, [
    { type: 'bars', positions: [3], values: [0] },
  ]),
  'only gaps': plot(X, Y, [
    { type: 'points', x: [NaN], y: [NaN], shade: [NaN], name: 'Depth' },
    { type: 'band', x: [0, 1], low: [NaN, NaN], high: [1, 2] },
    { type: 'boxes', boxes: [{ position: 0, summary: [NaN, NaN, NaN, NaN, NaN], outliers: [] }] },
  ]),
  infinite: plot(X, Y, [
    { type: 'line', x: indices(6), y: [1, Infinity, 2, NaN, 3, -Infinity], markers: true },
    { type: 'points', x: [0.5, 1.5, 2.5], y: [2.5, Infinity, -Infinity], colour: 'ink' },
    { type: 'band', x: [3, 4, 5], low: [1, -Infinity, 1], high: [2, 2, Infinity] },
    { type: 'reference', axis: 'y', at: Infinity },
  ]),
  'estimates off the scale': plot(
    { label: 'Odds ratio', log: true },
    { label: '', categories: numbered('Term', 4), reversed: true },
    [
      { type: 'reference', axis: 'x', at: 1 },
      {
        type: 'intervals',
        positions: indices(4),
        values: [2, Infinity, 0, NaN],
        low: [1.1, 3, 0, NaN],
        high: [4, Infinity, 0.8, NaN],
      },
    ],
  ),
  'log axes': plot({ label: 'Penalty', log: true, reversed: true }, { label: 'p', log: true }, [
    {
      type: 'line',
      x: [0, 1e-6, 1e-3, 0.1, 10],
      y: [1e-300, 1e-120, 1e-20, 0.01, 1],
      markers: true,
    },
  ]),
  'log bars': plot({ label: '', categories: numbered('Set', 3) }, { label: 'Count', log: true }, [
    { type: 'bars', positions: indices(3), values: [3, 400, 25000] },
  ]),
  'narrow range': plot({ label: 'Iteration' }, { label: 'Log-likelihood' }, [
    { type: 'line', x: [1e-9, 2e-9, 3e-9], y: [-12345678.004, -12345678.002, -12345678.001] },
  ]),
  'long bars': plot({ label: LONG }, { label: '', categories: longNames(6), reversed: true }, [
    bars(6),
  ]),
  'long columns': plot({ label: '', categories: longNames(7) }, { label: LONG }, [
    bars(7, { name: LONG }),
  ]),
  'many bars': plot(Y, { label: 'Gene', categories: numbered('GENE', 80), reversed: true }, [
    bars(80),
  ]),
  'many columns': plot({ label: 'Sample', categories: numbered('S', 150) }, Y, [bars(150)]),
  histograms: plot(Y, { label: 'Resamples', integer: true }, [
    ...[0, 1].map((category): Layer => ({
      type: 'bars',
      positions: indices(25).map((at) => at / 10),
      values: indices(25).map((at) =>
        Math.round(30 * Math.exp(-((at - 8 - 7 * category) ** 2) / 20)),
      ),
      name: ['Null', 'Data'][category],
      colour: { category },
    })),
    { type: 'reference', axis: 'x', at: 1.2, name: 'Threshold' },
  ]),
  'many groups': plot(
    X,
    Y,
    indices(15).map((at) => curve(at + 1)),
  ),
  'many panels': {
    type: 'panels',
    panels: indices(30).map((at) =>
      plot(X, Y, [curve(1)], { title: at === 1 ? LONG : `Marker ${at + 1}` }),
    ),
  },
  'panels with counts': {
    type: 'panels',
    panels: ['Training', 'Validation', 'Pooled'].map(atRisk),
  },
  'one cell': small(1, 1, () => 0),
  'empty heatmap': small(0, 0, () => 0),
  'odd cells': small(
    4,
    5,
    (row, column) => [NaN, Infinity, -Infinity, -0.001][row - column] ?? noise(row + 7 * column),
  ),
  'named genes': sampleHeatmap(40, 30),
  'empty flow': { type: 'flow', stages: ['Before', 'After'], nodes: [], links: [] },
  'crowded flow': {
    type: 'flow',
    stages: longNames(4),
    nodes: indices(20).map((at) => ({
      label: `Subtype ${(at % 5) + 1}`,
      stage: Math.floor(at / 5),
      colour: { group: (at % 5) + 1 },
    })),
    links: indices(15).flatMap((from) => [
      { from, to: from + 5, count: 20 },
      { from, to: 5 * Math.floor(from / 5) + 5 + ((from + 1) % 5), count: 3 },
    ]),
  },
  'one node': {
    type: 'diagram',
    nodes: [{ label: LONG, x: 0.5, y: 0.5 }],
    edges: [{ from: 0, to: 0, arrow: true, label: '1.00' }],
  },
};
