import { z } from 'zod';

const optionValue = z.union([
  z.number(),
  z.string(),
  z.boolean(),
  z.null(),
  z.array(z.string()),
  z.tuple([z.number(), z.number()]),
]);

export const optionValuesSchema = z.record(z.string(), optionValue);

export const blobIdSchema = z.string().regex(/^[0-9a-f]{64}$/);

/** A file that the analyst has opened. Its id is the SHA-256 of its contents; screens see no path. */
export const fileRefSchema = z.object({
  id: blobIdSchema,
  name: z.string().min(1).max(1000),
  size: z.number(),
});

/** The groups of an earlier analysis, to be used as a clinical column. */
export const savedColumnSchema = z.object({
  name: z.string().min(1),
  ids: z.array(z.string()),
  values: z.array(z.string()),
});

export const inputSchema = z.object({ file: fileRefSchema, choices: optionValuesSchema });

export const dataSpecSchema = z.object({
  shape: z.enum(['matrix', 'table']),
  data: inputSchema,
  clinical: inputSchema.optional(),
  platform: inputSchema.optional(),
  matching: optionValuesSchema,
  addedColumns: z.array(savedColumnSchema),
  preparation: optionValuesSchema,
});

export const analysisSpecSchema = dataSpecSchema.extend({
  method: z.string(),
  options: optionValuesSchema,
  seed: z.int(),
  checks: z.boolean(),
});

export type FileRef = z.infer<typeof fileRefSchema>;
export type SavedColumn = z.infer<typeof savedColumnSchema>;
export type InputSpec = z.infer<typeof inputSchema>;
export type DataSpec = z.infer<typeof dataSpecSchema>;
export type AnalysisSpec = z.infer<typeof analysisSpecSchema>;

export const INPUT_ROLES = ['data', 'clinical', 'platform'] as const;
export type InputRole = (typeof INPUT_ROLES)[number];

export function inputsOf(spec: Pick<DataSpec, InputRole>): FileRef[] {
  return INPUT_ROLES.flatMap((role) => spec[role]?.file ?? []);
}
