import type { Prediction } from '../../analysis/results';
import { paragraph, type Block, type Section } from '../../analysis/sections';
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
import { counted } from '../../data/text';
import { correlation, indices, mean } from '../../numeric/vector';
import { cellOf, decimalColumn, withInterval } from '../cells';
import { positionsOf } from '../features';
import { outcomeOptionsOf } from '../outcomes';
import { measurePerformance, MEASURES } from '../performance';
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

function performanceBlocks(everyone: Outcome, given: (number | string | null)[]): Block[] {
  const known = indices(given.length).filter(
    (at) => typeof given[at] === 'number' && !Number.isNaN(everyone.values[at]),
  );
  const outcome = selectOutcome(everyone, known);
  const predicted = known.map((at) => Number(given[at]));
  const { value, interval } = measurePerformance(outcome, predicted);
  if (!Number.isFinite(value))
    return [paragraph('Too few outcomes are known to measure the predictions.', 'warning')];
  const { name, guide } = MEASURES[outcome.kind];
  const rows = [[name, value, ...interval]];
  const others: [string, number][] =
    outcome.kind === 'continuous'
      ? [
          ['Correlation', correlation(predicted, outcome.values)],
          [
            'Root mean squared error',
            Math.sqrt(mean(outcome.values.map((actual, at) => (actual - predicted[at]) ** 2))),
          ],
        ]
      : [];
  return [
    paragraph(
      `In the ${counted(known.length, 'patient')} with a known outcome, ${name} is ${withInterval(value, interval)}. This is independent evidence only if none of them was used to fit the model.`,
    ),
    {
      type: 'table',
      id: 'validation-performance',
      title: 'Prediction in the new cohort',
      columns: [
        { title: 'Measure' },
        decimalColumn('Value', 3),
        decimalColumn('Lower 95%', 3),
        decimalColumn('Upper 95%', 3),
      ],
      rows: [...rows, ...others.map(([label, amount]) => [label, cellOf(amount), null, null])],
      footnotes: [guide, 'The prediction uses the genes and any covariates of the model.'],
    },
    ...codingNotes(outcome),
  ];
}

/** A new cohort's predictions against its own outcome. Empty when it has none. */
export function validatePrediction(
  { groups }: Prediction,
  data: Dataset,
  options: OptionValues,
  groupName = (group: number) => `Subtype ${group}`,
): Section[] {
  const fitted = outcomeOptionsOf(options);
  const { clinical } = data;
  if (!groups || !clinical || data.shape !== 'matrix' || !hasOutcome(fitted)) return [];
  const chosen = outcomeOptionsIn(clinical, fitted);
  if (!chosen) return [];
  const section = (blocks: Block[]) => [{ id: 'validation', title: 'Validation', blocks }];
  let outcome: Outcome;
  try {
    outcome = selectOutcome(
      readOutcome(clinical, chosen),
      positionsOf(groups.ids, data.matrix.sampleIds),
    );
  } catch (error) {
    // The assignments do not depend on the outcome, so they stand even when it cannot be read.
    if (!(error instanceof InputError)) throw error;
    return section([paragraph(`The predictions were not validated. ${error.message}`, 'warning')]);
  }
  const grouped = {
    outcome,
    labels: groups.labels,
    groupName,
  };
  return section([
    ...(groups.extra?.predicted ? performanceBlocks(outcome, groups.extra.predicted) : []),
    ...groupComparisonBlocks(
      'validation-outcome',
      'The outcome by predicted subtype',
      grouped,
      null,
    ),
    ...outcome.warnings.map((warning) => paragraph(warning, 'note')),
  ]);
}
