import type { Groups, Prediction } from '../../analysis/results';
import { paragraph, type Block, type Cell, type Section } from '../../analysis/sections';
import type { Dataset } from '../../data/dataset';
import { InputError } from '../../data/errors';
import type { OptionValues } from '../../data/options';
import {
  hasOutcome,
  outcomeOptionsIn,
  readOutcome,
  selectOutcome,
  type Outcome,
} from '../../data/outcome';
import { capitalised, counted, listed } from '../../data/text';
import { correlation, indices, mean } from '../../numeric/vector';
import { cellOf, decimalColumn, withInterval } from '../cells';
import { positionsOf } from '../features';
import { outcomeOptionsOf } from '../outcomes';
import { isGraded, labelNotes, measurePerformance, MEASURES } from '../performance';
import { newCohortBlocks } from '../validation/new-cohort';
import { groupComparisonBlocks } from './survival-by-group';

/** A new file may word the two values so that they sort the other way, which turns the AUC over. */
function codingNotes(outcome: Outcome): Block[] {
  if (outcome.kind !== 'binary') return [];
  const [no, yes] = outcome.levels;
  return [
    paragraph(
      `The predictions were read as the chance of "${yes}" rather than "${no}". If the model was fitted with other words for these, check that they match: the wrong way round gives 1 − AUC.`,
      'note',
    ),
  ];
}

/** The new samples that a model has seen, and those that only share an id with one that it has. */
export interface Overlap {
  trained: string[];
  namesakes: string[];
}

export function overlapWarnings({ trained, namesakes }: Overlap): string[] {
  return [
    trained.length > 0 &&
      `The validation leaves out ${counted(trained.length, 'sample')} that the model was fitted to: ${listed(trained, 10)}.`,
    namesakes.length > 0 &&
      `The validation counts ${counted(namesakes.length, 'sample')} as new whose id was also used in training, since the measurements are not alike: ${listed(namesakes, 10)}. If these are the same patients, the validation is not independent.`,
  ].filter((warning) => warning !== false);
}

function trainedTable(trained: string[]): Block[] {
  if (trained.length === 0) return [];
  return [
    {
      type: 'table',
      id: 'validation-left-out',
      title: 'Left out of the validation, as the model was fitted to them',
      columns: [{ title: 'Sample', format: 'id' }],
      rows: trained.map((id) => [id]),
      footnotes: ['Recognised by identical values, or by their ids together with similar values.'],
    },
  ];
}

/**
 * What each label predicts by itself. Subtypes are numbered in order of outcome, which is all that
 * a measure of ranks needs; R² needs a level, and the mean prediction gives one without the outcome.
 */
function predictedByLabel({ kind }: Outcome, labels: number[], predicted: number[]): number[] {
  if (kind !== 'continuous') return labels;
  const levels = indices(Math.max(0, ...labels) + 1).map((label) =>
    mean(predicted.filter((_, at) => labels[at] === label)),
  );
  return labels.map((label) => levels[label]);
}

function errorRows({ kind, values }: Outcome, predicted: number[]): Cell[][] {
  if (kind !== 'continuous') return [];
  const error = Math.sqrt(mean(values.map((actual, at) => (actual - predicted[at]) ** 2)));
  return [
    ['Correlation of the predicted outcome', cellOf(correlation(predicted, values)), null, null],
    ['Its root mean squared error', cellOf(error), null, null],
  ];
}

/** `rows` are the patients to judge by, as positions in `groups` and `everyone`. */
function performanceBlocks(
  everyone: Outcome,
  groups: Groups,
  rows: number[],
  caveat: string,
  noun: string,
  further: (known: number[], predicted: number[]) => Block[],
) {
  const given = groups.extra?.predicted;
  if (!given) return [];
  const known = rows.filter(
    (at) => typeof given[at] === 'number' && !Number.isNaN(everyone.values[at]),
  );
  const outcome = selectOutcome(everyone, known);
  const predicted = known.map((at) => Number(given[at]));
  const score = measurePerformance(outcome, predicted);
  if (!Number.isFinite(score.value)) {
    const lack =
      outcome.kind === 'survival' && !outcome.events.includes(1)
        ? 'There are no events among the new patients, so the predictions cannot be measured.'
        : 'Too few outcomes are known to measure the predictions.';
    return [paragraph(lack, 'warning')];
  }
  const labels = known.map((at) => groups.labels[at]);
  const byLabel = measurePerformance(outcome, predictedByLabel(outcome, labels, predicted));
  const { name, guide } = MEASURES[outcome.kind];
  const isDivided = groups.probabilities.columns > 1;
  const source = isGraded(groups) ? 'the model’s continuous score' : 'the predicted outcome';
  const measured = [
    { of: source, ...score },
    ...(isDivided ? [{ of: `the ${noun} labels`, ...byLabel }] : []),
  ];
  const stated = measured.map(
    ({ of, value, interval }, at) =>
      `${at === 0 ? `the ${name}` : 'that'} of ${of} is ${withInterval(value, interval)}`,
  );
  const table: Block = {
    type: 'table',
    id: 'validation-performance',
    title: 'Prediction in the new cohort',
    columns: [
      { title: 'Measure' },
      decimalColumn('Value', 3),
      decimalColumn('Lower 95%', 3),
      decimalColumn('Upper 95%', 3),
    ],
    rows: [
      ...measured.map(({ of, value, interval }) => [
        `${capitalised(name)} of ${of}`,
        ...[value, ...interval].map(cellOf),
      ]),
      ...errorRows(outcome, predicted),
    ],
    footnotes: [
      guide,
      ...labelNotes(outcome.kind, isGraded(groups)),
      'The prediction uses the genes and any covariates of the model. The labels use the genes alone.',
    ],
  };
  return [
    paragraph(
      `In the ${counted(known.length, 'new patient')} with a known outcome, ${stated.join(', and ')}. ${caveat}`,
    ),
    table,
    ...codingNotes(outcome),
    ...further(known, predicted),
  ];
}

/** What a method calls a group, and its risks for the prediction's samples. */
export interface Forecaster {
  noun?: string;
  risksBy?: (time: number) => number[] | undefined;
}

/**
 * A new cohort's predictions against its own outcome. Empty when it has none. `overlap` is absent
 * for a model that cannot recognise its training patients.
 */
export function validatePrediction(
  { groups }: Prediction,
  data: Dataset,
  options: OptionValues,
  groupName = (group: number) => `Subtype ${group}`,
  overlap?: Overlap,
  { noun = 'subtype', risksBy }: Forecaster = {},
): Section[] {
  const fitted = outcomeOptionsOf(options);
  const { clinical } = data;
  if (!groups || !clinical || data.shape !== 'matrix' || !hasOutcome(fitted)) return [];
  const chosen = outcomeOptionsIn(clinical, fitted);
  if (!chosen) return [];
  const section = (blocks: Block[]) => [{ id: 'validation', title: 'Validation', blocks }];
  const trained = new Set(overlap?.trained);
  const fresh = indices(groups.ids.length).filter((at) => !trained.has(groups.ids[at]));
  const leftOut = trainedTable([...trained]);
  if (fresh.length === 0) {
    const none =
      'The predictions were not validated: the model was fitted to every one of these samples. Use patients whom it has never seen.';
    return section([paragraph(none, 'warning'), ...leftOut]);
  }
  const positions = positionsOf(groups.ids, data.matrix.sampleIds);
  let outcome: Outcome;
  try {
    outcome = selectOutcome(readOutcome(clinical, chosen), positions);
  } catch (error) {
    // The assignments do not depend on the outcome, so they stand even when it cannot be read.
    if (!(error instanceof InputError)) throw error;
    return section([paragraph(`The predictions were not validated. ${error.message}`, 'warning')]);
  }
  const grouped = {
    outcome: selectOutcome(outcome, fresh),
    labels: fresh.map((at) => groups.labels[at]),
    groupName,
  };
  const caveat = overlap
    ? 'This is independent evidence unless some of them were in the training data under other ids and with other values, such as after another normalisation.'
    : 'This model keeps no record of its training patients, and this is independent evidence only if none of them is among these.';
  const accuracyBlocks = (known: number[], predicted: number[]) => {
    const cohort = {
      outcome: selectOutcome(outcome, known),
      predicted,
      rows: known.map((at) => positions[at]),
      risksBy(time: number) {
        const risks = risksBy?.(time);
        return known.map((at) => risks?.[at] ?? NaN);
      },
    };
    return newCohortBlocks(cohort, clinical, options);
  };
  return section([
    ...performanceBlocks(outcome, groups, fresh, caveat, noun, accuracyBlocks),
    ...groupComparisonBlocks('validation-outcome', `The outcome by predicted ${noun}`, grouped),
    ...outcome.warnings.map((warning) => paragraph(warning, 'note')),
    ...leftOut,
  ]);
}
