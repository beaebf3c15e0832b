import type { Dataset } from '@core/data/dataset';
import { levelsOf, selectTableRows, type Column } from '@core/data/table';
import { formatCount, formatNumber, formatPercent } from '@core/data/text';
import { visitTable } from '@core/data/visits';
import { columnsOf } from '@core/numeric/matrix';
import {
  extent,
  indices,
  linearSpace,
  mean,
  present,
  quantile,
  standardDeviation,
} from '@core/numeric/vector';
import { groupSizes, membersOf, type Groups } from '@core/analysis/results';
import {
  paragraph,
  type Block,
  type Cell,
  type ResultTable,
  type Section,
} from '@core/analysis/sections';
import { visitCounts, type GroupedVisits } from './figures';

const MAX_CHARACTERISTICS = 40;
const MAX_CATEGORIES = 8;

/** One row of the comparison by K. Plain data without NaN, to be kept in a fit's details. */
export interface ComparisonRow {
  k: number;
  logLikelihood: number;
  parameters: number;
  bic: number;
  /** From 0 to 1, where 1 is certain membership; null for one group. */
  entropy: number | null;
  /** Subjects in the smallest group. */
  smallest: number;
  /** The lowest, over groups with members, of their mean probability of membership. */
  meanPosterior: number;
  note: string;
}

/** Row g, column h: the mean probability of group h among those assigned to g; null if none are. */
function meanPosteriors(groups: Groups): (number[] | null)[] {
  const { columns, values } = groups.probabilities;
  return indices(columns).map((group) => {
    const members = membersOf(groups, group + 1);
    if (members.length === 0) return null;
    return indices(columns).map((other) =>
      mean(members.map((row) => values[row * columns + other])),
    );
  });
}

/** The columns of a `ComparisonRow` that follow from the membership probabilities. */
export function classificationQuality(
  groups: Groups,
): Pick<ComparisonRow, 'entropy' | 'smallest' | 'meanPosterior'> {
  const { rows, columns, values } = groups.probabilities;
  const disorder = values.reduce((total, p) => (p > 0 ? total - p * Math.log(p) : total), 0);
  return {
    entropy: columns > 1 ? 1 - disorder / (rows * Math.log(columns)) : null,
    smallest: Math.min(...groupSizes(groups)),
    meanPosterior: Math.min(...meanPosteriors(groups).map((row, group) => row?.[group] ?? 1)),
  };
}

/** Each class's share by the model: the mean of the subjects' probabilities of it. */
export const estimatedShares = ({ probabilities }: Groups): number[] =>
  columnsOf(probabilities).map(mean);

/** Beyond this the odds of correct classification say only that no one is in doubt. */
const HIGHEST_ODDS = 1000;

export function sharesTable({ groups, groupName }: GroupedVisits): ResultTable {
  const [sizes, means] = [groupSizes(groups), meanPosteriors(groups)];
  const odds = (chance: number) => chance / (1 - chance);
  return {
    type: 'table',
    id: 'class-shares',
    title: 'Size and certainty of each class',
    columns: [
      { title: 'Class' },
      { title: 'Subjects assigned', format: 'integer' },
      { title: 'Assigned share', format: 'percent', decimals: 1 },
      { title: 'Estimated share', format: 'percent', decimals: 1 },
      { title: 'Mean probability', format: 'number', decimals: 2 },
      { title: 'Odds of correct classification' },
    ],
    rows: estimatedShares(groups).map((share, at) => {
      const certainty = means[at]?.[at] ?? null;
      const ratio = certainty === null ? null : odds(certainty) / odds(share);
      return [
        ...[groupName(at + 1), sizes[at], sizes[at] / groups.ids.length, share, certainty],
        ratio === null
          ? null
          : ratio < HIGHEST_ODDS
            ? formatNumber(ratio)
            : `over ${formatCount(HIGHEST_ODDS)}`,
      ];
    }),
    footnotes: [
      'The assigned share counts each subject wholly in their likeliest class. The estimated share counts them by their probabilities, and is the one to report as the size of a class. They differ when classes overlap, since doubtful subjects tend to go to the larger class.',
      'Odds of correct classification: the odds that an assigned subject belongs to the class, over the odds by chance. Above 5 is usually asked for.',
    ],
  };
}

/** How often the classes are mistaken for one another. */
export function classificationTable({ groups, groupName }: GroupedVisits): ResultTable {
  const sizes = groupSizes(groups);
  const names = sizes.map((_, at) => groupName(at + 1));
  return {
    type: 'table',
    id: 'classification',
    title: 'Mean probability of each class, by assigned class',
    columns: [
      { title: 'Assigned to' },
      { title: 'Subjects', format: 'integer' },
      ...names.map((title) => ({ title, format: 'number' as const, decimals: 2 })),
    ],
    rows: meanPosteriors(groups).map((row, at) => [
      names[at],
      sizes[at],
      ...(row ?? names.map(() => null)),
    ]),
  };
}

function meanAndSpread(values: ArrayLike<number>): string {
  if (values.length === 0) return '–';
  return `${formatNumber(mean(values))} (${values.length > 1 ? formatNumber(standardDeviation(values)) : '–'})`;
}

function medianAndQuartiles(values: number[]): string {
  if (values.length === 0) return '–';
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) =>
    formatNumber(quantile(values, share)),
  );
  return `${middle} (${low} to ${high})`;
}

const countAndShare = (count: number, total: number): string =>
  total > 0 ? `${formatCount(count)} (${formatPercent(count / total)})` : '–';

function characteristicRows(column: Column, members: number[][]): Cell[][] {
  const { name, type, cells, numbers } = column;
  const levels = levelsOf(column);
  if (type === 'date' || levels.length < 2) return [];
  const known = members.map((subjects) => subjects.filter((subject) => cells[subject] !== null));
  const missing = cells.filter((cell) => cell === null).length;
  if (type === 'number' && levels.length > 4) {
    const summaries = known.map((subjects) =>
      meanAndSpread(present(subjects.map((at) => numbers[at]))),
    );
    return [[`${name}, mean (SD)`, ...summaries, missing]];
  }
  if (levels.length > MAX_CATEGORIES) return [];
  return levels.map(({ value }, at) => [
    `${name}: ${value}`,
    ...known.map((own) =>
      countAndShare(own.filter((one) => cells[one] === value).length, own.length),
    ),
    at === 0 ? missing : null,
  ]);
}

function byGroup({ groups, groupName }: GroupedVisits) {
  const members = indices(groups.probabilities.columns).map((at) => membersOf(groups, at + 1));
  const titles = members.map((own, at) => ({
    title: `${groupName(at + 1)} (n = ${formatCount(own.length)})`,
  }));
  return { members, titles };
}

function baselineBlocks(grouped: GroupedVisits, data: Dataset): Block[] {
  const { usedColumns, offsets, rows: tableRows } = grouped.visits;
  const table = visitTable(data, usedColumns[0]);
  const others = table.columns.filter(({ name }) => !usedColumns.includes(name));
  const firstRows = Array.from(offsets.subarray(0, -1), (visit) => tableRows[visit]);
  const baseline = selectTableRows(
    { ...table, columns: others.slice(0, MAX_CHARACTERISTICS) },
    firstRows,
  );
  const { members, titles } = byGroup(grouped);
  const rows = baseline.columns.flatMap((column) => characteristicRows(column, members));
  if (rows.length === 0) return [];
  const footnotes = [
    'Subjects are counted in their most probable class, which ignores how uncertain that is.',
  ];
  if (others.length > MAX_CHARACTERISTICS)
    footnotes.push(`Only the first ${MAX_CHARACTERISTICS} other columns are described.`);
  const columns = [
    { title: 'Characteristic' },
    ...titles,
    { title: 'Missing', format: 'integer' as const },
  ];
  return [
    {
      type: 'table',
      id: 'baseline',
      title: 'Characteristics at the first usable visit',
      columns,
      rows,
      footnotes,
    },
  ];
}

function dropoutBlocks(grouped: GroupedVisits): Block[] {
  const { visits, groupName } = grouped;
  const { members, titles } = byGroup(grouped);
  const { offsets, times } = visits;
  const counts = visitCounts(visits);
  const followUp = counts.map(
    (_, subject) => times[offsets[subject + 1] - 1] - times[offsets[subject]],
  );
  const summarise = (values: number[]) =>
    members.map((own) => medianAndQuartiles(own.map((at) => values[at])));
  const grid = linearSpace(0, extent(followUp)[1] * (1 - 1e-9), 101);
  const remaining = (own: number[]) =>
    grid.map((time) => (100 * own.filter((at) => followUp[at] >= time).length) / own.length);
  return [
    {
      type: 'table',
      id: 'dropout',
      title: 'Visits and follow-up',
      columns: [{ title: 'Measure' }, ...titles],
      rows: [
        ['Visits, median (quartiles)', ...summarise(counts)],
        ['Length of follow-up, median (quartiles)', ...summarise(followUp)],
        [
          'Seen only once',
          ...members.map((own) =>
            countAndShare(own.filter((at) => counts[at] === 1).length, own.length),
          ),
        ],
      ],
    },
    {
      type: 'figure',
      id: 'still-followed',
      title: 'Subjects still followed',
      caption:
        'The share of each class whose last visit came at least this long after their first.',
      chart: {
        type: 'plot',
        x: { label: `Follow-up (${visits.timeLabel})` },
        y: { label: 'Still followed (%)', min: 0, max: 100 },
        layers: members.flatMap((own, at) =>
          own.length === 0
            ? []
            : {
                type: 'line' as const,
                x: grid,
                y: remaining(own),
                step: true,
                name: groupName(at + 1),
                colour: { group: at + 1 },
              },
        ),
      },
    },
  ];
}

export const MISSING_AT_RANDOM =
  'Missed visits and dropout are taken to be missing at random: whether a visit is missed may ' +
  'depend on earlier measurements, but not on the value that would have been measured. If subjects ' +
  'leave because they worsen unseen, or die, the late part of a curve can mislead. The data cannot test this.';

/** Who is in each class, and for how long they were followed. */
export function cohortSection(
  grouped: GroupedVisits,
  data: Dataset,
  missingness = MISSING_AT_RANDOM,
): Section {
  const blocks = [
    ...baselineBlocks(grouped, data),
    ...dropoutBlocks(grouped),
    paragraph(missingness, 'note'),
  ];
  return { id: 'baseline-and-dropout', title: 'Baseline and dropout', blocks };
}
