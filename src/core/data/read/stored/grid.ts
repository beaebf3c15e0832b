// Turns a stored frame into rows of cells, and tells what that did to labels, gaps and times.
import { counted, listed } from '../../text';
import { cleanText, repeated } from '../cells';
import { quote, type Cell, type Context, type Grid, type Row } from '../context';
import type { StoredFormat, Variable } from './frame';

const LABELS_SHOWN = 3;

interface Survey {
  variable: Variable;
  declaredGaps: number;
  /** The labels of the values that occur. */
  labels: Map<Cell, string>;
  isAllLabelled: boolean;
}

const isGap = (value: Cell) => value === '' || Number.isNaN(value);

function survey(variable: Variable, missingCodes: readonly string[]): Survey {
  const { values, valueLabels, isGapCode } = variable;
  const found: Survey = { variable, declaredGaps: 0, labels: new Map(), isAllLabelled: true };
  for (let row = 0; (valueLabels ?? isGapCode) && row < values.length; row++) {
    const value = values[row];
    if (isGap(value)) continue;
    if (isGapCode?.(value)) found.declaredGaps++;
    else if (valueLabels && !missingCodes.includes(String(value))) {
      const label = valueLabels.get(value);
      if (label) found.labels.set(value, label);
      else found.isAllLabelled = false;
    }
  }
  // Two codes with one label must not become one category.
  const shared = new Set(repeated(found.labels.values()));
  for (const [value, label] of found.labels) {
    if (shared.has(label)) found.labels.set(value, `${label} (${value})`);
  }
  return found;
}

function describeLabels({ variable, labels }: Survey): string {
  const shown = [...labels]
    .sort(([first], [second]) => Number(first) - Number(second))
    .slice(0, LABELS_SHOWN)
    .map(([value, label]) => `${value} = ${quote(label)}`);
  return `${quote(variable.name)} (${shown.join(', ')}${labels.size > LABELS_SHOWN ? ', …' : ''})`;
}

/** A scale with words only at its ends is a measurement, so only a full set of labels is used. */
function chooseLabelled(context: Context, surveys: Survey[]): Set<Survey> {
  const labelled = surveys.filter(({ labels }) => labels.size > 0);
  const whole = labelled.filter(({ isAllLabelled }) => isAllLabelled);
  const partial = labelled.filter(({ isAllLabelled }) => !isAllLabelled);
  if (partial.length > 0) {
    context.warn(
      `only some values have a label in ${listed(partial.map(describeLabels))}, so the codes ` +
        'were kept. If a code means that there is no value, name it as a code for a missing value.',
    );
  }
  if (whole.length === 0) return new Set();
  context.understood.valueLabels = context.choices.valueLabels ?? 'labels';
  if (context.choices.valueLabels === 'codes') return new Set();
  context.warn(
    `read the labels in place of the codes in ${listed(whole.map(describeLabels))}. To use ` +
      'such a column as numbers, choose to read labelled values as codes.',
  );
  return new Set(whole);
}

function warnOfGapsAndTimes(context: Context, surveys: Survey[]): void {
  const gapped = surveys.filter(({ declaredGaps }) => declaredGaps > 0);
  if (gapped.length > 0) {
    const total = gapped.reduce((sum, { declaredGaps }) => sum + declaredGaps, 0);
    const places = gapped.map((each) => `${quote(each.variable.name)} (${each.declaredGaps})`);
    context.warn(
      `treated ${counted(total, 'value')} as missing, as the file declares, in ${listed(places)}.`,
    );
  }
  const times = surveys.flatMap(({ variable: { name, unit } }) =>
    unit ? `${quote(name)} in ${unit}` : [],
  );
  if (times.length > 0) context.warn(`read times as numbers: ${listed(times)}.`);
}

function cellReader({ variable, labels }: Survey, usesLabels: boolean): (row: number) => Cell {
  const { values, isGapCode, asDate } = variable;
  return (row) => {
    const value = values[row];
    if (isGap(value) || isGapCode?.(value)) return '';
    if (usesLabels) return labels.get(value) ?? '';
    if (typeof value === 'string') return value;
    if (!Number.isFinite(value)) return value > 0 ? 'Inf' : '-Inf';
    return asDate ? asDate(value) : value;
  };
}

export function frameGrid(
  context: Context,
  format: Pick<StoredFormat, 'id' | 'description'>,
  variables: Variable[],
): Grid {
  const surveys = variables.map((variable) => survey(variable, context.choices.missingCodes));
  const labelled = chooseLabelled(context, surveys);
  warnOfGapsAndTimes(context, surveys);
  const readers = surveys.map((each) => cellReader(each, labelled.has(each)));
  const declared = surveys.map((each) => ({
    name: cleanText(each.variable.name),
    label: each.variable.label,
    isCategory: labelled.has(each) || each.variable.isCategory,
  }));
  const count = variables[0]?.values.length ?? 0;
  // The names are row 0, so that each row has the number that its own program shows.
  function* rows(): Iterable<Row> {
    yield { line: 0, text: null, cells: () => declared.map(({ name }) => name) };
    for (let row = 0; row < count; row++) {
      context.advance((row + 1) / count);
      yield { line: row + 1, text: null, cells: () => readers.map((read) => read(row)) };
    }
  }
  return { format: format.id, description: format.description, separator: null, declared, rows };
}
