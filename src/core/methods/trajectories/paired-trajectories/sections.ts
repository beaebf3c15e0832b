import type { Layer, Plot } from '@core/analysis/figures';
import { paragraph, type Block, type Figure, type Section } from '@core/analysis/sections';
import {
  describeVisits,
  excludedRowBlocks,
  subjectLine,
} from '@core/families/trajectories/figures';
import { classificationTable, MISSING_AT_RANDOM } from '@core/families/trajectories/tables';
import { formatPercent } from '@core/data/text';
import { columnOf, rowOf } from '@core/numeric/matrix';
import { dot, extent, indices, mean } from '@core/numeric/vector';
import type { Design, Input } from './input';
import { clustersOf } from './mixture';
import { problemOf } from './problem';
import type { Result } from './wording';
import { curvePoints, expectedEntry, functionsOf, meanCurve, timesOf } from './summaries';
import { variationSections } from './variation';

const PREVIEW_POINTS = 100;

/** A yes/no entry as 0 or 1; any other as it was recorded. */
const shownValue = ({ type, centre, scale }: Design, value: number): number =>
  type === 'binary' ? (value - centre) / scale : value;

function periodPanels(
  { design, diaries }: Input,
  layersOf: (period: number) => Layer[],
  y?: Plot['y'],
): Figure['chart'] {
  const [name] = diaries[0].measures;
  const panels = design.periods.map((own, period): Plot => ({
    type: 'plot',
    title: own.name,
    x: { label: diaries[period].timeLabel },
    y:
      y ??
      (design.type === 'binary'
        ? { label: `Chance of yes in ${name}`, min: 0, max: 1 }
        : { label: name }),
    layers: layersOf(period),
  }));
  return { type: 'panels', panels };
}

export function preview(input: Input): Section[] {
  const { design, diaries } = input;
  const problem = problemOf(input, design, 0);
  const chart = periodPanels(input, (period) => {
    const { times, values } = diaries[period];
    const { cells, positions, visits } = problem.diaries[period];
    const pools: number[][] = indices(PREVIEW_POINTS + 1).map(() => []);
    cells.forEach((cell, entry) =>
      pools[Math.round(positions[cell] * PREVIEW_POINTS)].push(visits[entry]),
    );
    const filled = pools.filter((pool) => pool.length > 0);
    const x = filled.map((pool) => mean(pool.map((visit) => times[visit])));
    const y = filled.map((pool) =>
      shownValue(design, mean(pool.map((visit) => values.values[visit]))),
    );
    return [{ type: 'points', x, y, colour: 'ink' }];
  });
  const blocks: Block[] = [
    ...diaries.map((diary, at) =>
      paragraph(`${design.periods[at].name}: ${describeVisits(diary)}`),
    ),
    {
      type: 'figure',
      id: 'raw-diaries',
      title: 'Diaries as recorded',
      caption: 'The mean of all subjects’ entries at each time.',
      chart,
    },
  ];
  const excluded = [...new Set(diaries.flatMap((diary) => diary.excluded))];
  return [
    { id: 'raw-diaries', title: 'Diaries', blocks },
    {
      id: 'excluded-rows',
      title: 'Rows left out',
      blocks: excludedRowBlocks({ ...diaries[0], excluded }),
    },
  ];
}

function meanLayers({ fit, groupName }: Result, period: number, withBands: boolean): Layer[] {
  const { design } = fit.model;
  const x = timesOf(design, period, curvePoints(design, period));
  return clustersOf(fit.model).flatMap((cluster, group): Layer[] => {
    const style = { name: groupName(group + 1), colour: { group: group + 1 } };
    const band = withBands && fit.details.intervals?.clusters[group].curves[period];
    const line: Layer = { type: 'line', x, y: meanCurve(design, cluster, period), ...style };
    return band ? [{ type: 'band', x, ...band, ...style }, line] : [line];
  });
}

function dailyPoints(
  { fit, groupName }: Result,
  period: number,
  what: 'observed' | 'residuals',
): Layer[] {
  return fit.details.daily.map((own, group) => ({
    type: 'points',
    x: own[period].times,
    y: own[period][what],
    name: groupName(group + 1),
    colour: { group: group + 1 },
  }));
}

function clustersSection(result: Result): Section {
  const { fit, input, groupName } = result;
  const bands = fit.details.intervals ? ', with pointwise 95% bootstrap bands' : '';
  const blocks: Block[] = [
    {
      type: 'figure',
      id: 'mean-curves',
      title: 'Mean trajectories',
      caption: `Lines are the fitted mean over each cluster’s subjects${bands}. Points are the mean of their entries at each time.`,
      chart: periodPanels(input, (period) => [
        ...dailyPoints(result, period, 'observed'),
        ...meanLayers(result, period, true),
      ]),
    },
  ];
  if (fit.k > 1)
    blocks.push(
      classificationTable({ visits: input.diaries[0], groups: result.fit.groups, groupName }),
    );
  return { id: 'clusters', title: 'Clusters', blocks };
}

function fitSection(result: Result): Section {
  const { fit, input, options } = result;
  const { selection } = fit.details;
  const { chosen } = fit.search;
  const { design, shape } = fit.model;
  const isShown = (k: number, ranks: number[]) =>
    k === fit.k && ranks.join() === shape.ranks.join();
  const [lowest] = extent(selection.map((score) => score[options.criterion]));
  const blocks: Block[] = [
    {
      type: 'table',
      id: 'selection',
      title: 'Models compared',
      columns: [
        { title: 'Clusters', format: 'integer' },
        ...design.periods.map(({ name }) => ({
          title: `Components in "${name}"`,
          format: 'integer' as const,
        })),
        { title: 'Parameters', format: 'integer' },
        ...['Log-likelihood', 'BIC', 'The paper’s BIC'].map((title) => ({
          title,
          format: 'number' as const,
          decimals: 1,
        })),
        { title: 'Note' },
      ],
      rows: selection.map((score) => {
        const { k, ranks, parameters, logLikelihood, bic, paper, converged } = score;
        const notes = [
          k === chosen && score[options.criterion] === lowest && 'best',
          isShown(k, ranks) && 'shown here',
          !converged && 'did not converge',
        ];
        return [
          k,
          ...ranks,
          parameters,
          logLikelihood,
          bic,
          paper,
          notes.filter(Boolean).join('; '),
        ];
      }),
      footnotes: [
        'A lower BIC is better. The paper’s BIC uses the expected complete-data log-likelihood, which rewards components that hardly vary. All are from the fits by quadrature.',
      ],
    },
    {
      type: 'figure',
      id: 'residuals',
      title: 'Standardised residuals',
      caption:
        'At each time, a cluster’s observed total less what its subjects’ own fitted curves expect, over its standard deviation. Most should lie within ±2; a wave suggests that the curves need more detail.',
      chart: periodPanels(
        input,
        (period) => [
          ...dailyPoints(result, period, 'residuals'),
          { type: 'reference', axis: 'y', at: 0 },
        ],
        { label: 'Standardised residual' },
      ),
    },
    paragraph(MISSING_AT_RANDOM, 'note'),
  ];
  return { id: 'model-fit', title: 'Model choice and fit', blocks };
}

export function sections(result: Result): Section[] {
  return [clustersSection(result), ...variationSections(result), fitSection(result)];
}

export function describeSubject(result: Result, id: string): Section {
  const { fit, input, groupName } = result;
  const { design } = fit.model;
  const section = { id: 'subject', title: 'One subject' };
  const subject = input.ids.indexOf(id);
  if (subject < 0)
    return { ...section, blocks: [paragraph('This subject was not in the analysis.')] };
  const { labels, probabilities } = result.fit.groups;
  const cluster = clustersOf(fit.model)[labels[subject] - 1];
  const chart = periodPanels(input, (period) => {
    const diary = input.diaries[period];
    const { x, y } = diary.ids.includes(id)
      ? subjectLine(diary, diary.ids.indexOf(id))
      : { x: [], y: [] };
    const { first, rank } = cluster.periods[period];
    const weights = [1, ...fit.details.scores[subject].slice(first, first + rank)];
    const points = curvePoints(design, period);
    const functions = functionsOf(design, cluster, period, points);
    const own = indices(points).map((at) =>
      expectedEntry(design, dot(columnOf(functions, at), weights), 0),
    );
    return [
      ...meanLayers(result, period, false),
      {
        type: 'line',
        x: timesOf(design, period, points),
        y: own,
        name: 'Own fitted curve',
        colour: 'ink',
        dashed: true,
      },
      {
        type: 'points',
        x,
        y: y.map((value) => shownValue(design, value)),
        name: 'Entries',
        colour: 'ink',
      },
    ];
  });
  const chances = Array.from(
    rowOf(probabilities, subject),
    (chance, at) => `${groupName(at + 1)} ${formatPercent(chance)}`,
  );
  const caption =
    'The subject’s entries and own fitted curve in its most probable cluster, beside the clusters’ means.';
  return {
    ...section,
    blocks: [
      paragraph(`The probabilities of membership are: ${chances.join(', ')}.`),
      { type: 'figure', id: 'subject-curve', title: 'This subject’s diary', caption, chart },
    ],
  };
}
