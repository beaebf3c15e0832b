import type { Dataset } from '../dataset';
import { InputError } from '../errors';
import type { OptionValues } from '../options';
import { resolveOptions } from '../resolve-options';
import { timesIn } from './labels';
import { visitOptions, type VisitOptions } from './options';
import { visitTable } from './records';
import { readWideColumns } from './wide';

/** The shared visit options among a method's own. */
export function visitOptionsOf(options: OptionValues): VisitOptions {
  const given = Object.entries(options).filter(([name]) => Object.hasOwn(visitOptions, name));
  return resolveOptions(visitOptions, Object.fromEntries(given));
}

/**
 * Writes down the unit that visit labels are read in. The smallest unit named can differ in part
 * of the data, or in new patients' files, and the model knows only one.
 */
export function withLabelUnit(data: Dataset, options: OptionValues): OptionValues {
  if (options.labelUnit !== null) return options;
  const reading = visitOptionsOf(options);
  try {
    const table = visitTable(data, reading.subject ?? '');
    const labelUnit =
      reading.time === null
        ? readWideColumns(table, reading.value, 2).unit
        : timesIn(table, reading.time, reading).labelled?.unit;
    return { ...options, labelUnit: labelUnit ?? null };
  } catch (error) {
    // The method's own reading will say what is wrong, in its own order.
    if (error instanceof InputError) return options;
    throw error;
  }
}
