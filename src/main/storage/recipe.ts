import { z } from 'zod';
import { mapInputs } from '@core/data/inputs';
import {
  analysisSpecSchema,
  inputSchemas,
  optionValuesSchema,
  type AnalysisSpec,
  type FileRef,
} from '../host/specs';
import { VERSION } from '../version';
import { formatHeader, parseSaved } from './formats';

const inputSchema = z.object({ path: z.string(), sha256: z.string(), choices: optionValuesSchema });

const recipeSchema = analysisSpecSchema.extend({
  version: z.string(),
  ...inputSchemas(inputSchema),
});

export type Recipe = z.infer<typeof recipeSchema>;

/** `pathOf` places each input relative to the recipe; by default, beside it. */
export function recipeText(
  spec: AnalysisSpec,
  version = VERSION,
  pathOf = (file: FileRef): string => file.name,
): string {
  const { method, options, seed, checks, shape, matching, addedColumns, preparation } = spec;
  const recipe = {
    ...formatHeader('recipe'),
    ...{ version, method, options, seed, checks, shape },
    ...mapInputs(spec, ({ file, choices }) => ({ path: pathOf(file), sha256: file.id, choices })),
    ...{ matching, addedColumns, preparation },
    ...(spec.where?.length && { where: spec.where }),
    comparison: spec.comparison,
    ...(spec.technical?.length && { technical: spec.technical }),
  };
  return `${JSON.stringify(recipe, null, 2)}\n`;
}

export function parseRecipe(name: string, text: string): Recipe {
  return parseSaved('recipe', name, text, recipeSchema);
}
