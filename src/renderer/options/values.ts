import type { OptionSpec, OptionSpecs, OptionValue, OptionValues } from '@core/data/options';
import { isEmpty, isShown, valuesInUse } from '@core/data/option-values';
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

/** A remedy's choices are text, whatever the type of their option. */
export function valueOfChoice(spec: OptionSpec, choice: string): OptionValue {
  if (spec.type === 'number') return Number(choice);
  if (spec.type === 'boolean') return choice === 'true' || choice === 'yes';
  return Array.isArray(spec.default) ? [choice] : choice;
}
