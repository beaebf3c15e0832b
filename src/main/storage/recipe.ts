import { z } from 'zod';
import {
  analysisSpecSchema,
  INPUT_ROLES,
  optionValuesSchema,
  type AnalysisSpec,
  type FileRef,
} from '../host/specs';
import { VERSION } from '../version';
import { formatHeader, parseSaved } from './formats';

const inputSchema = z.object({ path: z.string(), sha256: z.string(), choices: optionValuesSchema });

const recipeSchema = analysisSpecSchema.extend({
  version: z.string(),
  data: inputSchema,
  clinical: inputSchema.optional(),
  platform: inputSchema.optional(),
});

export type Recipe = z.infer<typeof recipeSchema>;

/** `pathOf` places each input relative to the recipe; by default, beside it. */
export function recipeText(
  spec: AnalysisSpec,
  version = VERSION,
  pathOf = (file: FileRef): string => file.name,
): string {
  const inputs = INPUT_ROLES.map((role) => {
    const input = spec[role];
    return [
      role,
      input && { path: pathOf(input.file), sha256: input.file.id, choices: input.choices },
    ];
  });
  const { method, options, seed, checks, shape, matching, addedColumns, preparation } = spec;
  const recipe = {
    ...formatHeader('recipe'),
    ...{ version, method, options, seed, checks, shape },
    ...Object.fromEntries(inputs),
    ...{ matching, addedColumns, preparation },
  };
  return `${JSON.stringify(recipe, null, 2)}\n`;
}

export function parseRecipe(name: string, text: string): Recipe {
  return parseSaved('recipe', name, text, recipeSchema);
}
