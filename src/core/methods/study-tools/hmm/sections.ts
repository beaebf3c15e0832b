import { searchSection } from '@core/analysis/search/section';
import type { Plot } from '@core/analysis/figures';
import type { Fitted } from '@core/analysis/method';
import {
  paragraph,
  type Block,
  type Figure,
  type ResultTable,
  type Section,
  type TableColumn,
} from '@core/analysis/sections';
import { visitsOf } from '@core/data/visits/subjects';
import { matrixOf } from '@core/numeric/matrix';
import { indices, mean, thinned } from '@core/numeric/vector';
import { AMOUNT_PARTS, type Bounded } from './estimates';
import type { StageFit } from './fit';
import { Layout } from './model';
import type { Options } from './options';
import type { Histories } from './input';

export type Result = Fitted<Options, Histories, StageFit>;

const MOST_SUBJECTS = 300;
const MOST_VISITS = 200;
const MOST_ANNOTATED = 12;
const BOUNDED_COLUMNS: TableColumn[] = ['Estimate', 'Lower 95%', 'Upper 95%'].map((title) => ({
  title,
  format: 'number',
}));
const INTERVAL_NOTE =
  'Intervals take the number of stages and the model as given. None is shown for a chance that rests on less than one expected event; such a chance is small, but not shown to be zero.';

/** Chances far below anything that data could show are rounding, not estimates. */
const chanceCells = ({ value, interval }: Bounded) => [
  Number(value.toFixed(4)),
  ...(interval ?? [null, null]),
];
const amountCells = ({ value, interval }: Bounded) => [value, ...(interval ?? [null, null])];

function stageTable({ fit, input, groupName }: Result): ResultTable {
  const { path, certainty } = fit.details;
  const { stageOf } = new Layout(fit.model.shape);
  const processes = stageOf.length > 1 ? stageOf : [];
  const firsts = input.offsets.slice(0, -1).map((visit) => path[visit]);
  return {
    type: 'table',
    id: 'stages',
    title: 'The stages',
    columns: [
      { title: 'Stage' },
      ...processes.map((_, at): TableColumn => ({ title: `Process ${at + 1}`, format: 'integer' })),
      { title: 'Visits', format: 'integer' },
      { title: 'Subjects starting here', format: 'integer' },
      { title: 'Mean certainty', format: 'percent' },
    ],
    rows: indices(fit.k).map((state) => {
      const own = certainty.filter((_, visit) => path[visit] === state);
      const starting = firsts.filter((first) => first === state).length;
      return [
        groupName(state + 1),
        ...processes.map((stages) => stages[state] + 1),
        own.length,
        starting,
        own.length > 0 ? mean(own) : null,
      ];
    }),
    footnotes: [
      'Visits are counted on each subject’s likeliest path. Wherever subjects are grouped, it is by their most probable stage at their last visit.',
      `Stages are numbered from low to high "${input.measures[0].name}", which need not be the order in which they are passed.`,
    ],
  };
}

function emissionTable({ fit, input, groupName }: Result): ResultTable {
  return {
    type: 'table',
    id: 'stage-values',
    title: 'What is recorded in each stage',
    columns: [{ title: 'Column' }, { title: 'Stage' }, { title: 'Quantity' }, ...BOUNDED_COLUMNS],
    rows: input.measures.flatMap(({ name, symbols }, measure) =>
      fit.details.emissions[measure].flatMap((row, state) =>
        row.map((estimate, at) => [
          name,
          groupName(state + 1),
          ...(symbols
            ? [`chance of ${symbols[at]}`, ...chanceCells(estimate)]
            : [AMOUNT_PARTS[at], ...amountCells(estimate)]),
        ]),
      ),
    ),
    footnotes: [INTERVAL_NOTE],
  };
}

function emissionFigure({ fit, input, groupName }: Result): Figure {
  const names = indices(fit.k).map((state) => groupName(state + 1));
  const panels = input.measures.map(({ name, symbols }, measure): Plot => {
    const rows = fit.details.emissions[measure];
    if (symbols) {
      return {
        ...{
          type: 'plot',
          title: name,
          x: { label: name, categories: symbols },
          y: { label: 'Chance', min: 0, max: 1 },
        },
        layers: rows.map((row, state) => {
          return {
            type: 'bars',
            name: names[state],
            colour: { group: state + 1 },
            positions: indices(row.length),
            values: row.map(({ value }) => value),
          };
        }),
      };
    }
    return {
      ...{
        type: 'plot',
        title: name,
        x: { label: name },
        y: { label: '', categories: names, reversed: true },
      },
      layers: rows.map(([{ value }, deviation], state) => {
        const [low, high] = [[value - 2 * deviation.value], [value + 2 * deviation.value]];
        return {
          type: 'intervals',
          colour: { group: state + 1 },
          positions: [state],
          values: [value],
          low,
          high,
        };
      }),
    };
  });
  const caption =
    'For amounts, each stage’s mean and two standard deviations either side; for symbols, the chance of each. Stages that overlap are told apart mainly by the visits around them.';
  return {
    type: 'figure',
    id: 'stage-profiles',
    title: 'What marks each stage',
    caption,
    chart: { type: 'panels', panels },
  };
}

function transitionBlocks({ fit, input, groupName }: Result): Block[] {
  const { stages, processes } = fit.model.shape;
  const names = indices(stages).map((stage) =>
    processes > 1 ? `Level ${stage + 1}` : groupName(stage + 1),
  );
  const matrices = fit.details.transitions.flatMap((own, process) =>
    own.map((rows, condition) => {
      const parts = [processes > 1 ? `process ${process + 1}` : '', input.conditions[condition]];
      return { rows, label: parts.filter(Boolean).join(', ') };
    }),
  );
  const figures = matrices.map(({ rows, label }, at): Figure => ({
    type: 'figure',
    id: `stage-transitions-${at + 1}`,
    title: `From one visit to the next${label && `: ${label}`}`,
    caption:
      'The chance that a subject in each stage (row) is in each stage (column) at the next visit. An empty row was not seen.',
    chart: {
      type: 'heatmap',
      values: matrixOf(stages, stages, (from, to) => Number(rows[from]?.[to].value.toFixed(3))),
      ...{
        rowLabels: names,
        columnLabels: names,
        rowTitle: 'This visit',
        columnTitle: 'Next visit',
      },
      scale: { label: 'Chance', kind: 'sequential', limits: [0, 1] },
      annotate: stages <= MOST_ANNOTATED,
    },
  }));
  const table: ResultTable = {
    type: 'table',
    id: 'transition-chances',
    title: 'Chances of the next stage',
    columns: [{ title: 'For' }, { title: 'From' }, { title: 'To' }, ...BOUNDED_COLUMNS],
    rows: matrices.flatMap(({ rows, label }) =>
      rows.flatMap((row, from) =>
        (row ?? []).map((estimate, to) => [
          label || 'all steps',
          names[from],
          names[to],
          ...chanceCells(estimate),
        ]),
      ),
    ),
    footnotes: [
      INTERVAL_NOTE,
      ...(input.conditions.length > 1
        ? [
            'A difference between conditions is an association, unless they were assigned at random.',
          ]
        : []),
    ],
  };
  return [...figures, table];
}

function pathFigure({ fit, input }: Result): Figure {
  const count = Math.min(MOST_SUBJECTS, input.ids.length);
  const drawn = thinned(indices(input.ids.length), count)
    .map((subject) => ({
      id: input.ids[subject],
      path: visitsOf(input, subject).map((visit) => fit.details.path[visit] + 1),
    }))
    .sort((a, b) => mean(a.path) - mean(b.path));
  const longest = Math.max(...drawn.map(({ path }) => path.length));
  const stride = Math.ceil(longest / MOST_VISITS);
  const visits = indices(Math.ceil(longest / stride)).map((at) => at * stride);
  return {
    type: 'figure',
    id: 'paths',
    title: 'Each subject’s likeliest path',
    caption: `The stage at each visit for ${count < input.ids.length ? `an even sample of ${count} subjects` : 'every subject'}, ordered by mean stage${stride > 1 ? `, at one visit in ${stride}` : ''}.`,
    chart: {
      type: 'heatmap',
      values: matrixOf(
        count,
        visits.length,
        (row, column) => drawn[row].path[visits[column]] ?? NaN,
      ),
      rowLabels: drawn.map(({ id }) => id),
      columnLabels: visits.map((visit) => String(visit + 1)),
      ...{ rowTitle: 'Subject', columnTitle: 'Visit', idsOn: 'rows' },
      scale: { label: 'Stage', kind: 'sequential', limits: [0, fit.k] },
    },
  };
}

function choiceSection({ fit, input }: Result): Section {
  const caution = input.measures.some(({ symbols }) => symbols)
    ? 'With symbols, any dependence between visits or between columns is expressed as stages, even if it comes from gradual change or from lasting differences between subjects.'
    : 'BIC also favours several stages when amounts drift smoothly or subjects differ lastingly. The check against chance allows for both.';
  const shown = { k: fit.model.shape.stages, search: fit.search };
  const ids = { section: 'number-of-stages', table: 'stage-models' };
  return searchSection(shown, [paragraph(caution, 'note')], ids);
}

export function stageSections(result: Result): Section[] {
  const steps = {
    id: 'transitions',
    title: 'Paths',
    blocks: [pathFigure(result), ...transitionBlocks(result)],
  };
  return [
    {
      id: 'stages',
      title: 'Stages',
      blocks: [stageTable(result), emissionFigure(result), emissionTable(result)],
    },
    ...(result.fit.k > 1 ? [steps] : []),
    choiceSection(result),
  ];
}

export function subjectSection({ fit, input, groupName }: Result, id: string): Section {
  const { path, certainty } = fit.details;
  const recorded = (visit: number) =>
    input.measures.map(({ symbols, centre, scale }, measure) => {
      const value = input.values[measure][visit];
      if (Number.isNaN(value)) return null;
      return symbols ? symbols[value] : Number((centre + scale * value).toFixed(10));
    });
  const table: ResultTable = {
    type: 'table',
    id: 'subject-path',
    title: 'The likeliest path',
    columns: [
      { title: 'Time' },
      ...input.measures.map(({ name, symbols }): TableColumn => ({
        title: name,
        format: symbols ? 'text' : 'number',
      })),
      { title: 'Stage' },
      { title: 'Certainty', format: 'percent' },
    ],
    rows: visitsOf(input, input.ids.indexOf(id)).map((visit) => [
      input.times[visit],
      ...recorded(visit),
      groupName(path[visit] + 1),
      certainty[visit],
    ]),
  };
  return { id: 'subject', title: 'Path', blocks: [table] };
}
