import { z } from 'zod';
import { INPUT_ROLES, listInputs, type Inputs } from '@core/data/inputs';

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

type SchemasOf<Value> = {
  [Name in keyof Value]-?: undefined extends Value[Name]
    ? z.ZodOptional<z.ZodType<NonNullable<Value[Name]>>>
    : z.ZodType<Value[Name]>;
};

/** The fields of an object that has `input` in each role. */
export function inputSchemas<Input>(input: z.ZodType<Input>): SchemasOf<Inputs<Input>> {
  const optional = INPUT_ROLES.map(({ role, several }) => [
    role,
    (several ? z.array(input) : input).optional(),
  ]);
  return { ...Object.fromEntries(optional), data: input };
}

export const dataSpecSchema = z.object({
  shape: z.enum(['matrix', 'table']),
  ...inputSchemas(inputSchema),
  matching: optionValuesSchema,
  addedColumns: z.array(savedColumnSchema),
  /** Conditions such as `age>=65`, all of which a row or sample must meet to be kept. */
  where: z.array(z.string()).optional(),
  preparation: optionValuesSchema,
});

export const analysisSpecSchema = dataSpecSchema.extend({
  method: z.string(),
  options: optionValuesSchema,
  seed: z.int(),
  checks: z.boolean(),
  /** An outcome to compare between the groups afterwards: values of `comparisonOptions`. */
  comparison: optionValuesSchema.optional(),
  /** Columns that describe how the samples were handled, beyond those whose names say so. */
  technical: z.array(z.string()).optional(),
});

export type FileRef = z.infer<typeof fileRefSchema>;
export type SavedColumn = z.infer<typeof savedColumnSchema>;
export type InputSpec = z.infer<typeof inputSchema>;
export type DataSpec = z.infer<typeof dataSpecSchema>;
export type AnalysisSpec = z.infer<typeof analysisSpecSchema>;

export function inputsOf(spec: Inputs<InputSpec>): FileRef[] {
  return listInputs(spec).map(({ file }) => file);
}
