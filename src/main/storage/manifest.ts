import { z } from 'zod';
import { CONCLUSIONS } from '@core/analysis/answers';
import { analysisSpecSchema, blobIdSchema, inputsOf, savedColumnSchema } from '../host/specs';
import { VERSION } from '../version';
import { formatHeader, parseSaved } from './formats';

const groupStyleSchema = z.object({
  names: z.array(z.string()),
  colours: z.array(z.string().regex(/^(#[0-9a-fA-F]{6})?$/)),
});

export const editableSchema = z.object({
  name: z.string(),
  notes: z.string(),
  /** Of the chosen K's groups. */
  groupStyle: groupStyleSchema,
  figureLabels: z.record(
    z.string(),
    z.object({ title: z.string().optional(), x: z.string().optional(), y: z.string().optional() }),
  ),
});

const analysisSchema = editableSchema.extend({
  id: z.string(),
  created: z.string(),
  spec: analysisSpecSchema,
  k: z.number().nullable(),
  /** By K: group 1 of another K is other people. */
  otherGroupStyles: z.record(z.string(), groupStyleSchema).optional(),
  verdict: z.enum(['supported', 'weak', 'none', 'unchecked']),
  /** Absent where an early version gave the verdict. */
  conclusion: z.enum(CONCLUSIONS).optional(),
  problem: z.object({ code: z.string(), message: z.string() }).nullable(),
  stale: z.boolean(),
  result: blobIdSchema.nullable(),
  checks: blobIdSchema.nullable(),
  /** The checks of any other K, by K. */
  otherChecks: z.record(z.string(), blobIdSchema).optional(),
  /** Sections that the analyst asked for later, each for one value of K. */
  additions: z.array(z.object({ kind: z.string(), k: z.number(), blob: blobIdSchema })),
});

const manifestSchema = z.object({
  name: z.string(),
  notes: z.string(),
  analyses: z.array(analysisSchema),
  savedColumns: z.array(savedColumnSchema),
  /** Where each input file was opened from, by id, so that a change to it can be noticed. */
  origins: z.record(z.string(), z.string()),
});

export type AnalysisRecord = z.infer<typeof analysisSchema>;
export type Manifest = z.infer<typeof manifestSchema>;

export function emptyManifest(): Manifest {
  return { name: 'Untitled project', notes: '', analyses: [], savedColumns: [], origins: {} };
}

/** Every blob that the project needs. */
export function blobsOf(manifest: Manifest): string[] {
  const ids = manifest.analyses.flatMap(({ spec, result, checks, otherChecks, additions }) => [
    ...inputsOf(spec).map((file) => file.id),
    ...[result, checks].filter((id) => id !== null),
    ...Object.values(otherChecks ?? {}),
    ...additions.map((addition) => addition.blob),
  ]);
  return [...new Set(ids)];
}

export function manifestText(manifest: Manifest, more: object = {}): string {
  const needed = new Set(blobsOf(manifest));
  const origins = Object.entries(manifest.origins).filter(([id]) => needed.has(id));
  const contents = { ...manifest, origins: Object.fromEntries(origins), ...more };
  return JSON.stringify({ ...formatHeader('project'), version: VERSION, ...contents }, null, 2);
}

export function parseManifest(name: string, text: string): Manifest {
  return parseSaved('project', name, text, manifestSchema);
}
