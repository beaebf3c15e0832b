import { families, type Family } from '@core/analysis/families';
import { openSuggestions, overridden, valuesOfSuggestions } from '@core/data/option-values';
import type { OptionValues } from '@core/data/options';
import { preparationOptions, suggestPreparation } from '@core/data/prepare';
import { methodById } from '@core/methods/registry';
import type { DataSpec } from '../../host/specs';
import { load, type FilePaths } from './sources';
import { adviseMethods } from './wizard';

/** What the wizard holds when Next has been pressed up to the run. */
export interface Advised {
  method: string;
  reason: string | null;
  preparation: OptionValues;
  /** Why each step of the preparation was suggested. */
  reasons: Record<string, string>;
  /** Guessed columns and suggested settings. */
  suggested: OptionValues;
}

/** `spec.preparation` and `answers` (the `data` options) are what the analyst has set. */
export function followAdvice(request: {
  spec: DataSpec;
  family: Family;
  answers: OptionValues;
  paths: FilePaths;
}): Advised {
  const { spec, family, paths } = request;
  const { suggestions } = suggestPreparation(
    load(spec, paths).data,
    families.find(({ id }) => id === family),
  );
  const steps = valuesOfSuggestions(suggestions);
  const preparation = overridden(preparationOptions, steps, spec.preparation);
  const reasons = Object.fromEntries(suggestions.map(({ option, reason }) => [option, reason]));
  // One method's guesses at the columns are answers for all, and can change the recommendation.
  let guessed: OptionValues = {};
  for (;;) {
    const options = { ...guessed, ...request.answers };
    const advice = adviseMethods({ spec: { ...spec, preparation }, family, options, paths });
    const best = advice.find(({ recommended }) => recommended) ?? advice[0];
    const specs = methodById(best.method).options;
    const open = openSuggestions(specs, best.suggested, options);
    const columns = Object.entries(open).filter(([name]) => specs[name].level === 'data');
    if (columns.length === 0) {
      const suggested = { ...guessed, ...open };
      return { method: best.method, reason: best.reason, preparation, reasons, suggested };
    }
    guessed = { ...guessed, ...Object.fromEntries(columns) };
  }
}
