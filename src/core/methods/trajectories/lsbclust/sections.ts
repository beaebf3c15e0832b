import type { Heatmap, Layer, Plot } from '@core/analysis/figures';
import { searchSection } from '@core/analysis/search/section';
import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
} from '@core/analysis/sections';
import { excludedRowBlocks } from '@core/families/trajectories/figures';
import { cohortSection } from '@core/families/trajectories/tables';
import { columnOf, columnsOf, matrixOf, rowOf, type Matrix } from '@core/numeric/matrix';
import { indices, order, sum, variance } from '@core/numeric/vector';
import { groupsOf, type Grouping } from './fit';
import { visitNames } from './input';
import { cellsPerValue, PART_NAMES, partOf, partsOf, type Part } from './parts';
import { patternSection } from './pattern-section';
import { namesOf, sizesOf, unitOf, type Result } from './wording';

const MOST_PROFILE_POINTS = 30;

/** The part's sum of squares about its mean over subjects, so that no common offset counts. */
function variationIn({ input }: Result, part: Part): number {
  const points = partOf(input.tables, input.layout, part);
  const variances = columnsOf(points).map(variance);
  return cellsPerValue(part, input.layout) * (points.rows - 1) * sum(variances);
}

function partsTable(result: Result): ResultTable {
  const parts = partsOf(result.options.centring);
  const variations = parts.map((part) => variationIn(result, part));
  const whole = sum(variations);
  return {
    type: 'table',
    id: 'parts',
    title: 'The ways in which subjects differ',
    columns: [
      { title: 'Grouped by' },
      { title: 'Share of the variation between subjects', format: 'percent', decimals: 1 },
      { title: 'Groups', format: 'integer' },
      { title: 'Sizes' },
      { title: 'Standardised loss', format: 'number', decimals: 3 },
    ],
    rows: parts.map((part, at) => {
      const grouping = result.fit.details.groupings.find((one) => one.part === part);
      const share = whole > 0 ? variations[at] / whole : null;
      if (!grouping) return [PART_NAMES[part], share, null, null, null];
      const { k, loss, total } = grouping;
      return [
        PART_NAMES[part],
        share,
        k,
        sizesOf(grouping).join(', '),
        total > 0 ? loss / total : null,
      ];
    }),
    footnotes: [
      'The standardised loss is the share of the part’s sum of squares that its groups leave unfitted.',
    ],
  };
}

function screeFigures({ fit }: Result): Figure[] {
  const panels = fit.details.groupings
    .filter(({ scree, total }) => scree.length > 1 && total > 0)
    .map(({ part, k, scree, total }): Plot => ({
      type: 'plot',
      title: `By ${PART_NAMES[part]}`,
      x: { label: 'Number of groups', integer: true },
      y: { label: 'Standardised loss' },
      layers: [
        {
          type: 'line',
          x: scree.map((one) => one.k),
          y: scree.map(({ loss }) => loss / total),
          markers: true,
        },
        { type: 'reference', axis: 'x', at: k },
      ],
    }));
  if (panels.length === 0) return [];
  const caption =
    'The loss for each number of groups; the line marks the number shown. A sharp bend suggests real groups. ' +
    'A smooth curve also has a point furthest from its chord, so an elbow alone is no evidence of groups.';
  return [
    {
      type: 'figure',
      id: 'scree',
      title: 'Choosing the numbers of groups',
      caption,
      chart: { type: 'panels', panels },
    },
  ];
}

function crossTable(result: Result, first: Grouping, second: Grouping): ResultTable {
  const columns = namesOf(result, second).map((title) => ({ title, format: 'integer' as const }));
  return {
    type: 'table',
    id: `${first.part}-by-${second.part}`,
    title: `Subjects by ${PART_NAMES[first.part]} and ${PART_NAMES[second.part]}`,
    columns: [{ title: 'Group' }, ...columns],
    rows: namesOf(result, first).map((name, group) => {
      const labels = second.labels.filter((_, subject) => first.labels[subject] === group + 1);
      return [name, ...sizesOf({ ...second, labels })];
    }),
  };
}

function levelTable(result: Result, grouping: Grouping, centres: Matrix): ResultTable {
  const sizes = sizesOf(grouping);
  return {
    type: 'table',
    id: 'levels',
    title: 'Groups by overall level',
    columns: [
      { title: 'Group' },
      { title: 'Subjects', format: 'integer' },
      { title: `Mean (${unitOf(result)})`, format: 'number' },
    ],
    rows: namesOf(result, grouping).map((name, group) => [
      name,
      sizes[group],
      centres.values[group],
    ]),
  };
}

function profileFigure(result: Result, grouping: Grouping, centres: Matrix): Figure {
  const { visits, schedule } = result.input;
  const byMarker = grouping.part === 'markers';
  const items = byMarker ? visits.measures : visitNames(schedule, visits.timeLabel);
  const spreads = items.map((_, item) =>
    centres.rows > 1 ? variance(columnOf(centres, item)) : 0,
  );
  const shown = order(spreads, 'down')
    .slice(0, MOST_PROFILE_POINTS)
    .sort((a, b) => a - b);
  const sizes = sizesOf(grouping);
  const layers = namesOf(result, grouping).map((name, group): Layer => ({
    type: 'line',
    x: indices(shown.length),
    y: shown.map((item) => rowOf(centres, group)[item]),
    markers: true,
    name: `${name} (n = ${sizes[group]})`,
    colour: grouping.part === result.options.groupBy ? { group: group + 1 } : { category: group },
  }));
  return {
    type: 'figure',
    id: `profiles-of-${grouping.part}`,
    title: `Groups by ${PART_NAMES[grouping.part]}`,
    caption:
      `Each group’s effect of ${byMarker ? 'each marker, averaged over the visits' : 'each visit, averaged over the markers'}.` +
      (shown.length < items.length
        ? ` The ${shown.length} that differ most between groups are shown.`
        : ''),
    chart: {
      type: 'plot',
      x: { label: byMarker ? 'Marker' : 'Visit', categories: shown.map((item) => items[item]) },
      y: { label: `Effect (${unitOf(result)})` },
      layers,
    },
  };
}

export function sections(result: Result): Section[] {
  const { fit, input, data, groupName } = result;
  const { groupings } = fit.details;
  const profiles = groupings.flatMap((grouping, at): Block[] => {
    if (grouping.part === 'pattern') return [];
    const describe = grouping.part === 'level' ? levelTable : profileFigure;
    return [describe(result, grouping, fit.model.parts[at].centres)];
  });
  const crossed = groupings.flatMap((first, at) =>
    groupings.slice(at + 1).map((second) => crossTable(result, first, second)),
  );
  const note = `Each subject’s table is split into parts that are grouped separately. The verdict and the clinical comparisons concern only the groups by ${PART_NAMES[groupings[0].part]}.`;
  const cohort = cohortSection(
    { visits: input.visits, groups: groupsOf(input.visits.ids, groupings), groupName },
    data,
  );
  const baseline = cohort.blocks.filter(
    (block) => block.type === 'table' && block.id === 'baseline',
  );
  return [
    ...groupings.filter(({ part }) => part === 'pattern').map((one) => patternSection(result, one)),
    { id: 'profiles', title: 'Levels and profiles', blocks: profiles },
    {
      id: 'groupings',
      title: 'Groupings',
      blocks: [paragraph(note), partsTable(result), ...crossed],
    },
    searchSection(fit, screeFigures(result), { figure: 'scree' }),
    {
      id: 'subjects',
      title: 'Subjects',
      blocks: [...baseline, ...excludedRowBlocks(input.visits)],
    },
  ].filter(({ blocks }) => blocks.length > 0);
}

export function heatmap({ fit, input }: Result): Heatmap {
  const { tables, visits, schedule } = input;
  const [{ labels }] = fit.details.groupings;
  const subjects = order(labels);
  const times = visitNames(schedule, visits.timeLabel);
  return {
    type: 'heatmap',
    values: matrixOf(
      tables.columns,
      tables.rows,
      (cell, at) => tables.values[subjects[at] * tables.columns + cell],
    ),
    rowLabels: visits.measures.flatMap((marker) => times.map((time) => `${marker}, ${time}`)),
    columnLabels: subjects.map((subject) => visits.ids[subject]),
    rowTitle: 'Markers at each visit',
    columnTitle: 'Subjects',
    idsOn: 'columns',
    scale: { label: 'Standardised value', kind: 'diverging', limits: [-3, 3] },
    scaleRows: true,
    tracks: [{ name: 'Group', values: subjects.map((subject) => labels[subject]), isGroups: true }],
  };
}
