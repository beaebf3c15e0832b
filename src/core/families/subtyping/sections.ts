import type { Outcome } from '@core/data/outcome';
import { counted, listed } from '@core/data/text';
import { selectFollowUp } from '@core/models/survival/follow-up';
import { kaplanMeier, medianSurvival } from '@core/models/survival/kaplan-meier';
import { selectColumns, selectRows } from '@core/numeric/matrix';
import { argMax, indices, mean, median, order, sum } from '@core/numeric/vector';
import { boxOf } from '@core/analysis/blocks/distribution-layers';
import type { Layer, Plot } from '@core/analysis/figures';
import { breaksBetween } from '@core/analysis/blocks/heatmaps';
import type { Fitted } from '@core/analysis/method';
import { type GroupFit, groupSizes } from '@core/analysis/results';
import {
  paragraph,
  type Cell,
  type Figure,
  type ResultTable,
  type Section,
  type TableColumn,
} from '@core/analysis/sections';
import { survivalPlot } from '@core/analysis/blocks/survival-figure';
import type { Cohort } from './cohort';
import type { SubtypeModel } from './new-samples';
import { describeOutcome } from './wording';

/** `rows` are the signature's rows in the cohort, strongest first. */
export type Subtyping<Model = unknown> = Fitted<
  unknown,
  Cohort,
  GroupFit<Model, { rows: number[] }>
>;

const HEATMAP_GENES = 60;
const ENDS: Record<Outcome['kind'], string> = {
  survival: 'highest predicted risk to the lowest',
  continuous: 'lowest predicted outcome to the highest',
  binary: 'lowest predicted chance to the highest',
};

export const subtypeNames = ({ fit, groupName }: Subtyping): string[] =>
  indices(fit.k).map((at) => groupName(at + 1));

const membersOf = (labels: number[], k: number): number[][] =>
  indices(k).map((at) => indices(labels.length).filter((sample) => labels[sample] === at + 1));

export function subtypeFinding({ fit, input }: Subtyping<SubtypeModel>): string {
  const outcome = describeOutcome(input.outcome);
  if (fit.k === 1)
    return `No subtypes related to ${outcome} were found among ${counted(input.ids.length, 'sample')}.`;
  const sizes = listed(groupSizes(fit.groups).map(String), fit.k);
  const genes = counted(fit.model.genes.length, 'gene');
  const basis = fit.model.score
    ? `. These are ranges of one score of ${genes}, from the ${ENDS[input.outcome.kind]}, and need not be distinct kinds of disease.`
    : `, defined by ${genes}. Each sample is placed by its genes alone.`;
  return (
    `Guided by ${outcome}, the samples were divided into ${fit.k} subtypes of ${sizes} samples${basis} ` +
    'The subtypes were chosen to differ in this outcome, so only held-out samples can show whether the difference is real.'
  );
}

function outcomePlot(result: Subtyping, labels: number[], noun: string): Plot {
  const { outcome } = result.input;
  if (outcome.kind === 'survival') {
    const { values: times, events, name: timeLabel } = outcome;
    return survivalPlot({
      times,
      events,
      labels,
      timeLabel,
      groupName: (group) => result.groupName(group),
    });
  }
  const x = { label: noun, categories: subtypeNames(result) };
  const filled = membersOf(labels, result.fit.k)
    .map((members, position) => ({
      position,
      values: members.map((sample) => outcome.values[sample]),
    }))
    .filter(({ values }) => values.length > 0);
  if (outcome.kind === 'continuous') {
    const boxes = filled.map(({ values, position }) => boxOf(values, position));
    return { type: 'plot', x, y: { label: outcome.name }, layers: [{ type: 'boxes', boxes }] };
  }
  const layers = filled.map(({ values, position }): Layer => {
    return {
      type: 'bars',
      positions: [position],
      values: [mean(values)],
      stacked: true,
      colour: { group: position + 1 },
    };
  });
  return {
    type: 'plot',
    x,
    y: { label: `Share with ${outcome.name} = ${outcome.levels[1]}`, min: 0, max: 1 },
    layers,
  };
}

function outcomeSummary(outcome: Outcome): {
  columns: TableColumn[];
  cells(members: number[]): Cell[];
} {
  const valuesOf = (members: number[]) => members.map((sample) => outcome.values[sample]);
  if (outcome.kind === 'binary') {
    return {
      columns: [{ title: `Share with ${outcome.levels[1]}`, format: 'percent' }],
      cells: (members) => [mean(valuesOf(members))],
    };
  }
  if (outcome.kind === 'continuous') {
    return {
      columns: ['Mean', 'Median'].map((title) => ({ title, format: 'number' })),
      cells: (members) => [mean(valuesOf(members)), median(valuesOf(members))],
    };
  }
  return {
    columns: [
      { title: 'Events', format: 'integer' },
      { title: 'Median time, if reached', format: 'number' },
    ],
    cells(members) {
      const followUp = selectFollowUp({ times: outcome.values, events: outcome.events }, members);
      return [sum(followUp.events), medianSurvival(kaplanMeier(followUp)).median];
    },
  };
}

function outcomeTable(result: Subtyping, labels: number[], noun: string): ResultTable {
  const { columns, cells } = outcomeSummary(result.input.outcome);
  return {
    type: 'table',
    id: 'outcome-by-subtype-table',
    title: `Outcome by ${noun.toLowerCase()} (descriptive)`,
    columns: [{ title: noun }, { title: 'Samples', format: 'integer' }, ...columns],
    rows: membersOf(labels, result.fit.k).map((members, at) => [
      result.groupName(at + 1),
      members.length,
      ...cells(members),
    ]),
  };
}

export function outcomeSection(result: Subtyping, noun = 'Subtype'): Section {
  const { labels } = result.fit.groups;
  const figure: Figure = {
    type: 'figure',
    id: 'outcome-by-subtype',
    title: `Outcome by ${noun.toLowerCase()} (descriptive)`,
    caption:
      'The outcome in the samples that the model was fitted to, without adjustment for covariates. ' +
      'Descriptive only: the genes were selected with this outcome.',
    chart: outcomePlot(result, labels, noun),
  };
  const caution = paragraph(
    `These samples helped to define the ${noun.toLowerCase()}s, so their outcomes would differ even in pure noise. No ` +
      'p-value is given, and none should be calculated from these groups. For evidence, use held-out samples or a new cohort.',
    'warning',
  );
  return {
    id: 'outcome',
    title: 'Outcome',
    blocks: result.fit.k > 1 ? [caution, figure, outcomeTable(result, labels, noun)] : [figure],
  };
}

/** For each signature gene, the subtype (from 0) in which it is highest on average. */
export function highestSubtypes({ fit, input }: Subtyping): number[] {
  const { values, columns } = input.genes.values;
  const members = membersOf(fit.groups.labels, fit.k);
  const level = (row: number, samples: number[]) =>
    samples.length > 0 ? mean(samples.map((sample) => values[row * columns + sample])) : -Infinity;
  return fit.details.rows.map((row) => argMax(members.map((samples) => level(row, samples))));
}

/** A gene's id, with its symbol when the data give one. */
export function geneLabeller({ data, input }: Subtyping): (row: number) => string {
  const symbols = data.shape === 'matrix' ? data.matrix.symbols : undefined;
  return (row) => {
    const [id, symbol] = [input.genes.names[row], symbols?.[input.genes.rows[row]]];
    return symbol && symbol !== id ? `${symbol} (${id})` : id;
  };
}

export function signatureHeatmap(result: Subtyping, noun = 'Subtype'): Figure {
  const { fit, input } = result;
  const { labels } = fit.groups;
  const samples = order(labels);
  const peaks = highestSubtypes(result).slice(0, HEATMAP_GENES);
  const rows = order(peaks).map((at) => fit.details.rows[at]);
  const which =
    rows.length < fit.details.rows.length
      ? `The ${rows.length} strongest genes of the signature`
      : "The signature's genes";
  const sortedLabels = samples.map((sample) => labels[sample]);
  return {
    type: 'figure',
    id: 'signature-heatmap',
    title: 'Signature',
    caption: `${which}, standardised and grouped by the ${noun.toLowerCase()} in which each is highest. Samples are ordered by ${noun.toLowerCase()}.`,
    chart: {
      type: 'heatmap',
      values: selectColumns(selectRows(input.genes.values, rows), samples),
      rowLabels: rows.map(geneLabeller(result)),
      columnLabels: samples.map((sample) => input.ids[sample]),
      rowTitle: 'Genes',
      columnTitle: 'Samples',
      idsOn: 'columns',
      scale: { label: 'Standard deviations', kind: 'diverging', limits: [-3, 3] },
      tracks: [{ name: noun, values: sortedLabels, isGroups: true }],
      rowBreaks: breaksBetween(peaks.toSorted((first, second) => first - second)),
      columnBreaks: breaksBetween(sortedLabels),
    },
  };
}
