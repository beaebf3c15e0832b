// How values are filled in and changed, for the wizard's forms and for `run FAMILY` alike.
import type { OptionSpec, OptionSpecs, OptionValue, OptionValues } from './options';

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

/** Suggestions for what is still unanswered. Which value means what is never guessed. */
export function openSuggestions(
  specs: OptionSpecs,
  suggested: OptionValues,
  answers: OptionValues,
): OptionValues {
  const open = Object.entries(suggested).filter(([name]) => {
    return !(name in answers) && specs[name]?.type !== 'levels';
  });
  return Object.fromEntries(open);
}

export function valuesOfSuggestions(
  suggestions: { option: string; value: OptionValue }[],
): OptionValues {
  return Object.fromEntries(suggestions.map(({ option, value }) => [option, value]));
}

/** The suggestions as they stand once the analyst has set `given` over them in a form. */
export function overridden(
  specs: OptionSpecs,
  suggested: OptionValues,
  given: OptionValues,
): OptionValues {
  const set = Object.entries(given).reduce(
    (values, [name, value]) => (name in specs ? withValue(specs, values, name, value) : values),
    suggested,
  );
  return { ...valuesInUse(specs, { ...set, ...given }), ...given };
}
