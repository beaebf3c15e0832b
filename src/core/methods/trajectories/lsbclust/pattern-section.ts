import type { Heatmap, Layer, Plot } from '@core/analysis/figures';
import type { Figure, ResultTable, Section } from '@core/analysis/sections';
import { counted, formatNumber } from '@core/data/text';
import { matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { extent, indices, order, sum } from '@core/numeric/vector';
import { biplotsOf, type Biplot } from './biplot';
import { diagnose, type Diagnostics } from './diagnostics';
import { patternShape, type Grouping } from './fit';
import { visitNames } from './input';
import { partOf } from './parts';
import { namesOf, unitOf, type Result } from './wording';

const MOST_MARKERS_DRAWN = 40;
const MOST_SUBJECTS_LISTED = 20;
const POOR_FIT = 0.5;

interface View extends Diagnostics {
  result: Result;
  groupNames: string[];
  names: { markers: string[]; visits: string[] };
  /** The markers that are drawn. */
  drawn: number[];
  /** Says which markers those are, when they are not all. */
  drawnNote: string;
}

const largest = (values: Float64Array): number => extent(values.map(Math.abs))[1];

function strongestMarkers(fitted: Matrix, markers: number): number[] {
  const strength = new Float64Array(markers);
  const visits = fitted.columns / markers;
  fitted.values.forEach((value, at) => (strength[Math.floor(at / visits) % markers] += value ** 2));
  return order(strength, 'down')
    .slice(0, MOST_MARKERS_DRAWN)
    .sort((a, b) => a - b);
}

function patternHeatmap({ result, fitted, groupNames, names, drawn, drawnNote }: View): Figure {
  const visits = names.visits.length;
  const chart: Heatmap = {
    type: 'heatmap',
    values: matrixOf(drawn.length, fitted.rows * visits, (row, column) => {
      return rowOf(fitted, Math.floor(column / visits))[drawn[row] * visits + (column % visits)];
    }),
    rowLabels: drawn.map((marker) => names.markers[marker]),
    columnLabels: groupNames.flatMap(() => names.visits),
    rowTitle: 'Markers',
    columnTitle: 'Visits, group by group',
    scale: { label: 'Fitted pattern', kind: 'diverging' },
    tracks: [
      result.options.groupBy === 'pattern'
        ? {
            name: 'Group',
            values: groupNames.flatMap((_, at) => names.visits.map(() => at + 1)),
            isGroups: true,
          }
        : { name: 'Pattern', values: groupNames.flatMap((name) => names.visits.map(() => name)) },
    ],
    columnBreaks: indices(fitted.rows - 1).map((group) => (group + 1) * visits),
  };
  const caption = `Each group’s fitted pattern, in ${unitOf(result)}: how far a marker lies above or below what the other parts of the model expect at that visit.${drawnNote}`;
  return { type: 'figure', id: 'patterns', title: 'Patterns by group', caption, chart };
}

/** Dots along a visit's line, where the marker that projects there has a multiple of `step`. */
function calibrations([x, y]: Float64Array, step: number): Layer {
  const square = x * x + y * y;
  const count = Math.min(10, Math.floor(square / step));
  const places = indices(count).map((at) => ((at + 1) * step) / square);
  return {
    type: 'points',
    x: places.map((at) => at * x),
    y: places.map((at) => at * y),
    colour: 'accent',
  };
}

function biplotLayers(view: View, biplot: Biplot, group: number, step: number): Layer[] {
  const fitsWell = (side: keyof Biplot, line: number) => (view[side][group][line] ?? 0) >= POOR_FIT;
  const points = (side: keyof Biplot, lines: number[], colour: 'ink' | 'accent'): Layer[] =>
    [false, true].map((well) => {
      const own = lines.filter((line) => fitsWell(side, line) === well);
      return {
        type: 'points',
        x: own.map((line) => rowOf(biplot[side], line)[0]),
        y: own.map((line) => rowOf(biplot[side], line)[1]),
        labels: own.map((line) => view.names[side][line]),
        printLabels: true,
        colour: well ? colour : 'muted',
      };
    });
  const visits = indices(biplot.visits.rows);
  const arrows = visits.flatMap((visit): Layer[] => {
    const tip = rowOf(biplot.visits, visit);
    const line = { type: 'line' as const, x: [0, tip[0]], y: [0, tip[1]] };
    if (!fitsWell('visits', visit)) return [{ ...line, colour: 'muted' }];
    return [{ ...line, colour: 'accent' }, calibrations(tip, step)];
  });
  return [
    ...arrows,
    ...points('visits', visits, 'accent'),
    ...points('markers', view.drawn, 'ink'),
  ];
}

function biplotFigure(view: View): Figure {
  const { options } = view.result;
  const { biplots, exponent } = biplotsOf(
    view.factors,
    options.shared !== 'none',
    options.biplotExponent,
  );
  const reach = biplots.flatMap(({ markers, visits }) => [
    largest(markers.values),
    largest(visits.values),
  ]);
  const max = 1.15 * Math.max(...reach) || 1;
  const step = Number((largest(view.fitted.values) / 3 || 1).toPrecision(1));
  const panels = biplots.map((biplot, group): Plot => ({
    type: 'plot',
    title: view.groupNames[group],
    x: { label: 'Dimension 1', min: -max, max },
    y: { label: 'Dimension 2', min: -max, max },
    layers: biplotLayers(view, biplot, group, step),
  }));
  const deeper = view.factors.some(({ values }) => values.length > 2);
  return {
    type: 'figure',
    id: 'biplots',
    title: 'Biplots of the patterns',
    caption:
      'Markers are points and visits are lines from the origin. A marker that lies far along a line is higher than expected at that visit; ' +
      `unlabelled dots mark steps of ${formatNumber(step)} ${unitOf(view.result)}. Grey items have under half their variation fitted. ` +
      `Singular values are split with exponent ${formatNumber(exponent)}.${deeper ? ' Only the first two dimensions are drawn.' : ''}${view.drawnNote}`,
    chart: { type: 'panels', panels },
  };
}

function fitTable(view: View): ResultTable {
  const { groupNames, names, result } = view;
  const row = (side: keyof Biplot, line: number) => [
    names[side][line],
    ...view[side].map((shares) => shares[line]),
  ];
  const { shared } = result.options;
  return {
    type: 'table',
    id: 'pattern-fit',
    title: 'How much of each group’s mean pattern is fitted',
    columns: [
      { title: 'Item' },
      ...groupNames.map((title) => ({ title, format: 'percent' as const })),
    ],
    rows: [
      ['Whole table', ...view.overall],
      ...view.drawn.map((marker) => row('markers', marker)),
      ...names.visits.map((_, visit) => row('visits', visit)),
    ],
    footnotes: [
      'Shares of the sum of squares of the group’s mean. They do not say how closely subjects follow that mean.' +
        (shared === 'none' ? '' : ` The ${shared} are shared, so their fit is over all groups.`) +
        view.drawnNote,
    ],
  };
}

function subjectTable({ subjects, groupNames, result }: View, { labels }: Grouping): ResultTable {
  const losses = subjects.map(({ loss }) => loss);
  const total = sum(losses);
  const worst = order(losses, 'down').slice(0, MOST_SUBJECTS_LISTED);
  return {
    type: 'table',
    id: 'subject-fit',
    title: `The ${counted(worst.length, 'subject')} furthest from their group’s pattern`,
    columns: [
      { title: 'Subject', format: 'id' },
      { title: 'Group' },
      { title: 'Share of the loss', format: 'percent', decimals: 1 },
      { title: 'Likeness to the pattern', format: 'number', decimals: 2 },
    ],
    rows: worst.map((subject) => [
      result.input.visits.ids[subject],
      groupNames[labels[subject] - 1],
      total > 0 ? losses[subject] / total : null,
      subjects[subject].cosine,
    ]),
    footnotes: [
      'Likeness is the cosine between the subject’s pattern and the group’s, from −1 to 1.',
    ],
  };
}

export function patternSection(result: Result, grouping: Grouping): Section {
  const { tables, layout, schedule, visits } = result.input;
  const shape = patternShape(layout, result.options);
  const diagnostics = diagnose(
    partOf(tables, layout, 'pattern'),
    grouping.labels,
    grouping.k,
    shape,
  );
  const drawn = strongestMarkers(diagnostics.fitted, layout.markers);
  const view: View = {
    ...diagnostics,
    result,
    groupNames: namesOf(result, grouping),
    names: { markers: visits.measures, visits: visitNames(schedule, visits.timeLabel) },
    drawn,
    drawnNote:
      drawn.length < layout.markers
        ? ` Only the ${drawn.length} markers with the strongest patterns are shown.`
        : '',
  };
  const blocks = [
    patternHeatmap(view),
    biplotFigure(view),
    fitTable(view),
    subjectTable(view, grouping),
  ];
  return { id: 'patterns', title: 'Patterns', blocks };
}
