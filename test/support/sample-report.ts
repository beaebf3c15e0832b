import type { Chart, Dendrogram, Heatmap, Layer, Plot } from '@core/analysis/figures';
import { type Block, paragraph, type ResultTable } from '@core/analysis/sections';
import { matrixOf } from '@core/numeric/matrix';
import { indices } from '@core/numeric/vector';
import type { ReportDocument } from '@core/report/document';

/** Names that must be shown and never run, in several scripts. */
export const AWKWARD_NAMES = [
  '<img src=x onerror=alert(1)> & {a|b}',
  '=1+1',
  '+cmd',
  '-x',
  '@me',
  'Sørensen TGF-β',
];

const IDS = indices(60).map((at) => `PT-${7001 + at}`);
const GROUPS = [1, 2, 3];
const NAMES = ['Stable', 'Slow decline', 'Fast decline'];
const groupOf = (sample: number): number => 1 + Math.floor(sample / 20);
const membersOf = (group: number): number[] => indices(60).filter((at) => groupOf(at) === group);
const styleOf = (group: number) => ({ name: NAMES[group - 1], colour: { group } });

/** Looks random, from -1 to 1, and is the same on every run. */
export const noise = (key: number): number => (Math.sin(key * 12.9898 + 1) * 43758.5453) % 1;

export const plot = (
  x: Plot['x'],
  y: Plot['y'],
  layers: Layer[],
  rest: Partial<Plot> = {},
): Plot => ({
  type: 'plot',
  x,
  y,
  layers,
  ...rest,
});

function survival(): Plot {
  const x = indices(21).map((at) => at * 3);
  const layers = GROUPS.flatMap((group): Layer[] => {
    const y = x.map((time) => Math.exp((-time * group ** 2) / 220));
    const edge = (side: number) => y.map((share) => share + side * 0.4 * share * (1 - share));
    return [
      { type: 'band', x, low: edge(-1), high: edge(1), step: true, ...styleOf(group) },
      { type: 'line', x, y, step: true, ...styleOf(group) },
      { type: 'points', symbol: 'tick', x: [13, 40], y: [y[4], y[13]], colour: { group } },
    ];
  });
  const at = [0, 12, 24, 36, 48, 60];
  const rows = GROUPS.map((group) => ({
    ...styleOf(group),
    values: at.map((time) => Math.round(120 * Math.exp((-time * group) / 60))),
  }));
  return plot({ label: 'Months', min: 0 }, { label: 'Survival', min: 0, max: 1 }, layers, {
    counts: { title: 'Number at risk', at, rows },
  });
}

function trajectories(group: number): Plot {
  const x = indices(6);
  const lines = membersOf(group).map((at) => ({
    id: IDS[at],
    x,
    y: x.map((time) => 28 - time * (group - 1) + 2 * noise(at) + noise(at * 9 + time)),
  }));
  const mean: Layer = {
    type: 'line',
    x,
    y: x.map((time) => 28 - time * (group - 1)),
    ...styleOf(group),
  };
  return plot(
    { label: 'Years', integer: true },
    { label: 'Score', min: 14, max: 32 },
    [{ type: 'subjects', lines, colour: { group } }, mean],
    { title: NAMES[group - 1] },
  );
}

function balancedTree(leaves: number): Dendrogram {
  const merges: Dendrogram['merges'] = [];
  const join = (from: number, to: number): number => {
    if (to - from === 1) return from;
    const middle = Math.floor((from + to) / 2);
    return (
      leaves -
      1 +
      merges.push({
        left: join(from, middle),
        right: join(middle, to),
        height: Math.sqrt(to - from),
      })
    );
  };
  join(0, leaves);
  return { merges };
}

export function sampleHeatmap(rows: number, columns: number): Heatmap {
  const block = (at: number, count: number): number => Math.floor((3 * at) / count);
  const cell = (row: number, column: number): number =>
    (block(row, rows) === block(column, columns) ? 1.5 : 0) + noise(row * columns + column);
  return {
    type: 'heatmap',
    values: matrixOf(rows, columns, (row, column) =>
      row === 3 && column < 4 ? NaN : cell(row, column),
    ),
    rowLabels: indices(rows).map((row) => `GENE${row + 1}`),
    columnLabels: indices(columns).map((column) => `PT-${7001 + column}`),
    rowTitle: 'Genes',
    columnTitle: 'Samples',
    idsOn: 'columns',
    scale: { label: 'z-score', kind: 'diverging' },
    scaleRows: true,
    tracks: [
      {
        name: 'Group',
        isGroups: true,
        values: indices(columns).map((at) => 1 + block(at, columns)),
      },
      {
        name: 'Sex',
        values: indices(columns).map((at) => (at === 5 ? null : 'FM'[Number(noise(at) > 0)])),
      },
      { name: 'Age', values: indices(columns).map((at) => Math.round(50 + 20 * noise(at + 99))) },
    ],
    columnBreaks: [Math.ceil(columns / 3)],
    rowTree: balancedTree(rows),
    columnTree: balancedTree(columns),
  };
}

export function sampleCharts(names: string[]): Record<string, Chart> {
  const byGroup = { label: '', categories: NAMES };
  const bars = (values: number[], category: number, stacked: boolean): Layer => ({
    type: 'bars',
    positions: [0, 1, 2],
    values,
    stacked,
    name: ['Women', 'Men'][category],
    colour: { category },
  });
  return {
    survival: survival(),
    forest: plot(
      { label: 'Hazard ratio', log: true, max: 12 },
      { label: '', categories: names, reversed: true },
      [
        { type: 'reference', axis: 'x', at: 1 },
        {
          type: 'intervals',
          positions: [0, 1, 2, 3],
          values: [1.8, 0.6, 3, 1.1],
          low: [1.2, 0.3, 0.9, 0.8],
          high: [2.7, 1.2, Infinity, 1.5],
          colour: 'ink',
        },
      ],
    ),
    trajectories: { type: 'panels', panels: GROUPS.map(trajectories) },
    map: plot(
      { label: 'PC1' },
      { label: 'PC2' },
      GROUPS.map((group) => ({
        type: 'points',
        x: membersOf(group).map((at) => group * 2 - 4 + noise(at)),
        y: membersOf(group).map((at) => (group % 2) + noise(at + 70)),
        ids: membersOf(group).map((at) => IDS[at]),
        ...styleOf(group),
      })),
    ),
    summaries: {
      type: 'panels',
      panels: [
        plot(byGroup, { label: 'Age' }, [
          {
            type: 'boxes',
            boxes: GROUPS.map((group) => ({
              position: group - 1,
              summary: [40, 50 + group, 56 + group, 66, 80],
              outliers: [90 + group],
              colour: { group },
            })),
          },
        ]),
        plot(byGroup, { label: 'Subjects' }, [
          bars([8, 12, 5], 0, true),
          bars([12, 8, 15], 1, true),
        ]),
        plot({ label: 'Change' }, byGroup, [
          bars([-2, 3, 5], 0, false),
          bars([-1, 2, 7], 1, false),
        ]),
        plot({ label: 'Mean' }, { label: 'Variance', log: true }, [
          {
            type: 'points',
            name: 'Loading',
            x: indices(900).map(noise),
            y: indices(900).map((at) => 30 ** noise(at + 0.5)),
            shade: indices(900).map(noise),
          },
        ]),
      ],
    },
    heatmap: sampleHeatmap(300, 60),
    agreement: {
      type: 'heatmap',
      values: matrixOf(3, 3, (row, column) => (row === column ? 0.9 : 0.05)),
      rowLabels: NAMES,
      columnLabels: NAMES,
      rowTitle: 'Assigned',
      columnTitle: 'Probability of',
      scale: { label: 'Probability', kind: 'sequential', limits: [0, 1] },
      annotate: true,
    },
    flow: {
      type: 'flow',
      stages: ['Two groups', 'Three groups'],
      nodes: [
        { label: 'A', stage: 0 },
        { label: 'B', stage: 0, colour: 'muted' },
        ...GROUPS.map((group) => ({ label: NAMES[group - 1], stage: 1, colour: { group } })),
      ],
      links: [
        { from: 0, to: 2, count: 20 },
        { from: 0, to: 3, count: 6 },
        { from: 1, to: 3, count: 14 },
        { from: 1, to: 4, count: 20 },
      ],
    },
    diagram: {
      type: 'diagram',
      nodes: [
        { label: 'Genes', x: 0, y: 0 },
        { label: 'Subtype', x: 0.5, y: 0, round: true, colour: 'accent' },
        { label: 'Outcome at five years', x: 1, y: 1 },
      ],
      edges: [
        { from: 0, to: 1, arrow: true, label: '0.42' },
        { from: 1, to: 0, arrow: true, label: '0.10' },
        { from: 1, to: 1, arrow: true, label: '0.8' },
        { from: 1, to: 2, arrow: true, dashed: true },
      ],
    },
  };
}

function tables(names: string[]): ResultTable[] {
  return [
    {
      type: 'table',
      id: 'effects',
      title: 'Effects: by name',
      columns: [
        { title: 'Name' },
        { title: 'Effect', format: 'number', decimals: 2 },
        { title: 'Share', format: 'percent' },
        { title: 'p', format: 'p' },
      ],
      rows: names.map((name, at) => [
        name,
        -1.23456789 * (at + 1),
        0.25,
        at === 0 ? null : 0.0004 * at ** 3,
      ]),
      footnotes: ['Wald tests.'],
    },
    {
      type: 'table',
      id: 'visits',
      title: 'Visits',
      columns: [
        { title: 'Subject', format: 'id' },
        ...indices(14).map((at) => ({ title: `Measurement ${at + 1}`, format: 'number' as const })),
      ],
      rows: indices(300).map((row) => [
        IDS[row % 60],
        ...indices(14).map((at) => noise(row * 14 + at)),
      ]),
    },
  ];
}

/** A report with every kind of chart, layer and table. */
export function sampleReport(names = AWKWARD_NAMES): ReportDocument {
  const figures = Object.entries(sampleCharts(names.slice(-4))).map(([id, chart]): Block => ({
    type: 'figure',
    id,
    title: `The ${id}`,
    caption: `A caption for the ${id}.`,
    chart,
  }));
  return {
    title: `Decline in ${names.at(-1)}`,
    subtitle: names[0],
    finding: 'Three groups of 20 subjects were found.',
    verdict: {
      level: 'weak',
      reasons: ['The groups came back in 70% of resamples.'],
      advice: ['Try two groups.'],
    },
    warnings: [`Left out for having one visit: ${IDS[3]} and ${IDS[4]}.`],
    notes: `Ask about ${IDS[5]}.`,
    sections: [
      {
        id: 'groups',
        title: 'Groups',
        blocks: [paragraph('These are made-up numbers.', 'note'), ...figures],
      },
      {
        id: 'members',
        title: 'Members',
        blocks: [paragraph('Take care.', 'warning'), ...tables(names)],
      },
    ],
    groupStyle: { names: NAMES, colours: [] },
    figureLabels: {},
    methods: ['A mixture model was fitted with seed 1.'],
    references: [
      'Kaplan EL, Meier P (1958). Nonparametric estimation from incomplete observations.',
    ],
    recipe: JSON.stringify(
      { method: 'example', seed: 1, preparation: { excludeSamples: [IDS[6]] } },
      null,
      2,
    ),
    subjectIds: IDS,
  };
}
