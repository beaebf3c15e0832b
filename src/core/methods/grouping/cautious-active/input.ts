import { readSamples, type Samples } from '@core/families/matrices/samples';
import { CANNOT_TELL } from '@core/analysis/results';
import type { Dataset } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { findColumn } from '@core/data/table';
import { counted, listed } from '@core/data/text';
import type { Options } from './options';

export interface Input extends Samples {
  /** Per sample: its label, CANNOT_TELL, or null when it has not been given. */
  known: (string | null)[];
  /** The labels come from a column, so nobody is waiting to be asked. */
  fromColumn: boolean;
}

const MOST_SAMPLES = 10_000;

function labelsInColumn({ clinical }: Dataset, name: string): (string | null)[] {
  if (!clinical) {
    const message = `The answers are to come from the column "${name}", but there is no clinical table. Add one.`;
    throw new InputError('needs-clinical', message, { option: 'labels' });
  }
  const labels = findColumn(clinical, name).cells.map((cell) =>
    cell === CANNOT_TELL ? null : cell,
  );
  if (labels.some((label) => label !== null)) return labels;
  const message = `${clinical.name}, column "${name}", has no label for any of the samples. Choose another column.`;
  throw new InputError('no-labels', message, { option: 'labels' });
}

export function read(data: Dataset, { labels, answeredSamples, answers }: Options): Input {
  const { matrix, warnings } = readSamples(data, { fewestSamples: 8, mostSamples: MOST_SAMPLES });
  if (labels) return { matrix, warnings, known: labelsInColumn(data, labels), fromColumn: true };
  if (answers.length !== answeredSamples.length) {
    throw new InputError(
      'bad-option',
      `There are ${counted(answers.length, 'label')} for ${counted(answeredSamples.length, 'sample')}. Give one label for each.`,
      { option: 'answers' },
    );
  }
  const given = new Map(answeredSamples.map((id, at) => [id, answers[at].trim() || CANNOT_TELL]));
  const present = new Set(matrix.sampleIds);
  const strangers = answeredSamples.filter((id) => !present.has(id));
  if (strangers.length > 0) {
    warnings.push(`Some labelled samples are not in ${matrix.name}: ${listed(strangers)}.`);
  }
  const known = matrix.sampleIds.map((id) => given.get(id) ?? null);
  return { matrix, warnings, known, fromColumn: false };
}
