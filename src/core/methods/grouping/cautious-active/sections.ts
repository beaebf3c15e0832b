import type { Layer } from '@core/analysis/figures';
import { featureLabel } from '@core/families/matrices/samples';
import { groupHeatmap, overviewFigure, overviewPlot } from '@core/families/matrices/group-sections';
import type { Fitted } from '@core/analysis/method';
import type { GroupFit, Groups } from '@core/analysis/results';
import { paragraph, type Block, type Section } from '@core/analysis/sections';
import { rowOf } from '@core/numeric/matrix';
import { indices, mean, order, standardDeviation } from '@core/numeric/vector';
import { MOST_EVALUATED } from './accuracy';
import type { Details, Model } from './fit';
import type { Input } from './input';
import type { Options } from './options';

export type Result = Fitted<Options, Input, GroupFit<Model, Details>>;

const MOST_MEASUREMENTS = 30;

const ORIGINS = [
  { origin: 'confident', name: 'In a dense cluster', colour: { category: 0 } },
  { origin: 'uncertain', name: 'Uncertain', colour: { category: 1 } },
  { origin: 'answered', name: 'Labelled by you', colour: 'ink' },
] as const;

function questionSection({ fit, input: { matrix } }: Result, id: string): Section {
  const sample = matrix.sampleIds.indexOf(id);
  const measurements = indices(matrix.values.rows).map((row) => {
    const cells = rowOf(matrix.values, row);
    const centre = mean(cells);
    const score = (cells[sample] - centre) / standardDeviation(cells);
    return {
      cells: [featureLabel(matrix, row), cells[sample], centre, score],
      size: Math.abs(score),
    };
  });
  const shown = order(
    measurements.map(({ size }) => size),
    'down',
  ).slice(0, MOST_MEASUREMENTS);
  const others = indices(matrix.sampleIds.length).filter((other) => other !== sample);
  return {
    id: 'awaiting',
    title: 'Sample to label',
    blocks: [
      {
        type: 'figure',
        id: 'awaiting-position',
        title: 'Where the sample lies',
        caption:
          'The sample that awaits a label, among the others on the leading principal components.',
        chart: overviewPlot(fit.details.overview, matrix.sampleIds, [
          { name: 'Other samples', colour: 'muted', samples: others },
          { name: 'To be labelled', colour: 'accent', samples: [sample] },
        ]),
      },
      {
        type: 'table',
        id: 'awaiting-measurements',
        title: 'Its most unusual measurements',
        columns: [
          { title: 'Feature' },
          { title: 'This sample', format: 'number' },
          { title: 'Mean of all', format: 'number' },
          { title: 'Standard deviations from the mean', format: 'number', decimals: 1 },
        ],
        rows: shown.map((row) => measurements[row].cells),
      },
    ],
  };
}

function labelsSection({ fit, input, groupName }: Result, groups: Groups): Section {
  const { overview, origins, reduction } = fit.details;
  const sets = ORIGINS.map(({ origin, ...style }) => {
    return { ...style, samples: indices(origins.length).filter((at) => origins[at] === origin) };
  });
  return {
    id: 'labels',
    title: 'Labels',
    blocks: [
      ...(reduction ? [paragraph(reduction, 'note')] : []),
      overviewFigure(overview, groups, groupName),
      {
        type: 'figure',
        id: 'label-origins',
        title: 'Where each label came from',
        caption:
          'A sample in a dense cluster takes the label given to that cluster: it is typical, not verified. An uncertain sample lies outside the dense clusters, and takes the label of the class that it most resembles.',
        chart: overviewPlot(overview, groups.ids, sets),
      },
      ...groupHeatmap(input.matrix, groups),
    ],
  };
}

function learningBlocks({ learning }: Details): Block[] {
  if (learning.length === 0) return [];
  const curve = (among: 'all' | 'confident', measure: 'accuracy' | 'fScore'): Layer => {
    const steps = learning.filter((step) => step[among]);
    return {
      type: 'line',
      name: among === 'all' ? 'All samples' : 'In dense clusters',
      colour: { category: among === 'all' ? 1 : 0 },
      x: steps.map(({ questions }) => questions),
      y: steps.map((step) => step[among]?.[measure] ?? 0),
      markers: true,
    };
  };
  return [
    {
      type: 'figure',
      id: 'learning-curve',
      title: 'Agreement with the known labels',
      caption: `What stopping after each question would have given, on up to ${MOST_EVALUATED} samples that were never asked about.`,
      chart: {
        type: 'panels',
        panels: (['accuracy', 'fScore'] as const).map((measure) => ({
          type: 'plot',
          x: { label: 'Questions', integer: true },
          y: { label: measure === 'accuracy' ? 'Accuracy' : 'F-score', min: 0, max: 1 },
          layers: [curve('all', measure), curve('confident', measure)],
        })),
      },
    },
  ];
}

function questionsSection({ fit: { details }, input }: Result): Section {
  const log: Block = {
    type: 'table',
    id: 'question-log',
    title: 'The questions, in order',
    columns: [
      { title: 'Sample', format: 'id' },
      { title: 'Asked as' },
      { title: 'Answer' },
      { title: 'Automatic label' },
    ],
    rows: details.log.map(({ sample, answer, level, expected }) => [
      input.matrix.sampleIds[sample],
      level === null ? 'A spot check' : `Part of a cluster at level ${level}`,
      answer,
      expected,
    ]),
  };
  return {
    id: 'questions',
    title: 'Questions',
    blocks: [
      ...(details.log.length > 0 ? [log] : []),
      ...learningBlocks(details),
      {
        type: 'table',
        id: 'levels',
        title: 'Clusters at each level of detail',
        columns: [
          { title: 'Level', format: 'integer' },
          { title: 'Density threshold', format: 'number', decimals: 2 },
          { title: 'Clusters', format: 'integer' },
          { title: 'Samples in dense regions', format: 'percent', decimals: 0 },
        ],
        rows: details.levels.map((one) => [one.n, one.threshold, one.clusters, one.denseShare]),
      },
    ],
  };
}

export function sections(result: Result): Section[] {
  const { question, groups } = result.fit;
  return [
    ...(question ? [questionSection(result, question.sample)] : []),
    ...(groups ? [labelsSection(result, groups)] : []),
    questionsSection(result),
  ];
}
