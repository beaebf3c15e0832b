import { isEmpty } from '@core/data/option-values';
import type { OptionSpecs, OptionValues } from '@core/data/options';
import type { ColumnInfo } from '@main/host/api';
import { filterSpecs } from '../options/values';

/** The questions that new files raise again: which of their columns hold what. */
export function columnQuestions(specs: OptionSpecs, fitted: OptionValues): OptionSpecs {
  return filterSpecs(specs, (spec, name) => {
    if (spec.level !== 'data') return false;
    // A model that was fitted without covariates cannot be given any.
    if (spec.type === 'columns') return spec.parts !== undefined || !isEmpty(fitted[name]);
    return spec.type === 'column' || spec.type === 'levels';
  });
}

/** The fit's columns, where the new files have them. Codes may differ, so they are asked again. */
export function carriedOver(
  specs: OptionSpecs,
  fitted: OptionValues,
  columns: ColumnInfo[],
): OptionValues {
  const exists = (name: unknown) => columns.some((column) => column.name === name);
  const entries = Object.entries(specs).map(([name, spec]) => {
    const value = fitted[name] ?? spec.default;
    const holds = spec.type !== 'levels' && [value].flat().every(exists);
    return [name, holds ? value : spec.default];
  });
  return Object.fromEntries(entries);
}
