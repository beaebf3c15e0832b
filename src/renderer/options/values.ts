import type { OptionSpec, OptionSpecs, OptionValue, OptionValues } from '@core/data/options';
import { complaintAbout } from './typed-value';

export function filterSpecs(
  specs: OptionSpecs,
  keep: (spec: OptionSpec, name: string) => boolean,
): OptionSpecs {
  return Object.fromEntries(Object.entries(specs).filter(([name, spec]) => keep(spec, name)));
}

export function atLevel(specs: OptionSpecs, level: OptionSpec['level']): OptionSpecs {
  return filterSpecs(specs, (spec) => (spec.level ?? 'advanced') === level);
}

export function defaultsOf(specs: OptionSpecs): OptionValues {
  return Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, spec.default]));
}

/** A set of columns with a part still to be picked (held as '') counts as empty. */
export function isEmpty(value: OptionValue | undefined): boolean {
  if (Array.isArray(value)) return value.length === 0 || value.some((part) => part === '');
  return value === undefined || value === null || value === '' || value === false;
}

export function isShown(name: string, specs: OptionSpecs, values: OptionValues): boolean {
  const condition = specs[name].shownWhen;
  if (!condition || !specs[condition.option]) return true;
  if (!isShown(condition.option, specs, values)) return false;
  const value = values[condition.option] ?? specs[condition.option].default;
  return condition.is ? condition.is.includes(value) : !isEmpty(value);
}

/** Methods may take one column or several under the same name. */
function fitted(spec: OptionSpec, value: OptionValue): OptionValue {
  if (spec.type === 'columns' && typeof value === 'string') return [value];
  if (spec.type === 'column' && Array.isArray(value)) return value[0] ?? null;
  return value;
}

/** The values that count: those of these options, while they are shown. */
export function valuesInUse(specs: OptionSpecs, values: OptionValues): OptionValues {
  const names = Object.keys(specs).filter((name) => name in values && isShown(name, specs, values));
  return Object.fromEntries(names.map((name) => [name, fitted(specs[name], values[name])]));
}

export function needsColumns(specs: OptionSpecs): boolean {
  return Object.values(specs).some(
    ({ type, required, shownWhen }) =>
      (type === 'column' || type === 'columns') && required && !shownWhen,
  );
}

/** Names the fields that hold something that they cannot take; null when none does. */
export function stillToCorrect(specs: OptionSpecs, values: OptionValues): string | null {
  const wrong = Object.entries(valuesInUse(specs, values)).flatMap(([name, value]) => {
    const spec = specs[name];
    const isTyped = spec.type === 'number' || spec.type === 'range';
    return isTyped && complaintAbout(spec, value) ? [spec.label] : [];
  });
  return wrong.length > 0 ? `Still to correct: ${wrong.join('; ')}.` : null;
}

/** Names the questions that still need an answer or a correction; null when none does. */
export function stillToAnswer(specs: OptionSpecs, values: OptionValues): string | null {
  const open = Object.entries(specs)
    .filter(([name, spec]) => {
      const value = values[name] ?? spec.default;
      const halfDone = Array.isArray(value) && value.length > 0;
      return isShown(name, specs, values) && isEmpty(value) && (spec.required || halfDone);
    })
    .map(([, spec]) => spec.label);
  return open.length > 0 ? `Still to answer: ${open.join('; ')}.` : stillToCorrect(specs, values);
}

/** Sets one option. Values picked from a column are forgotten when another column is chosen. */
export function withValue(
  specs: OptionSpecs,
  values: OptionValues,
  name: string,
  value: OptionValue,
): OptionValues {
  const next = { ...values, [name]: value };
  const { replaces = '' } = specs[name];
  if (replaces in specs && [value].flat().some(Boolean)) {
    Object.assign(next, withValue(specs, next, replaces, specs[replaces].default));
  }
  if (lastColumn(values[name]) === lastColumn(value)) return next;
  for (const [other, spec] of Object.entries(specs)) {
    if (spec.type === 'levels' && spec.of === name) next[other] = [];
  }
  return next;
}

export function lastColumn(value: OptionValue | undefined): unknown {
  return Array.isArray(value) ? value.at(-1) : value;
}

/** A remedy's choices are text, whatever the type of their option. */
export function valueOfChoice(spec: OptionSpec, choice: string): OptionValue {
  if (spec.type === 'number') return Number(choice);
  if (spec.type === 'boolean') return choice === 'true' || choice === 'yes';
  return Array.isArray(spec.default) ? [choice] : choice;
}
