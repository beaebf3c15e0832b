import { z } from 'zod';
import { families } from '@core/analysis/families';
import { editableSchema } from '../storage/manifest';
import type { CallName, HostApi } from './api';
import {
  analysisSpecSchema,
  blobIdSchema,
  dataSpecSchema,
  fileRefSchema,
  inputSchema,
  optionValuesSchema,
} from './specs';

export type RequestOf<Name extends CallName> =
  Parameters<HostApi[Name]> extends [infer Request] ? Request : unknown;

const nothing = z.unknown();
const byId = z.object({ id: z.string() });
const family = z.enum(families.map(({ id }) => id));
const result = z.object({ analysis: z.string(), k: z.int().optional() });

const masked = z.object({ maskIds: z.boolean().optional() });
const picture = masked.extend({ widthMm: z.number().min(30).max(400), dpi: z.literal([300, 600]) });
const annotations = z.object({
  ids: z.array(z.string()),
  columns: z.array(
    z.object({ name: z.string(), values: z.array(z.union([z.string(), z.number(), z.null()])) }),
  ),
});
const block = { blockId: z.string(), annotations: annotations.optional() };
const exported = z.union([
  masked.extend({ format: z.enum(['html', 'xlsx']) }),
  masked.extend({ format: z.enum(['files', 'model', 'recipe']) }),
  masked.extend({ format: z.enum(['pdf', 'docx']), paper: z.enum(['A4', 'Letter']) }),
  masked.extend({ format: z.literal('csv'), ...block }),
  picture.extend({ format: z.enum(['svg', 'png']), ...block }),
  picture.extend({ format: z.literal('figures') }),
]);

/** The argument of every call is checked against these before anything acts on it. */
export const requestSchemas: { [Name in CallName]: z.ZodType<RequestOf<Name>> } = {
  getCatalogue: nothing,
  openExample: byId,
  readFile: z.object({
    input: inputSchema,
    as: z.enum(['matrix', 'table', 'auto', 'platform']),
    clinical: inputSchema.optional(),
  }),
  checkData: z.object({ spec: dataSpecSchema, family }),
  countCohort: dataSpecSchema,
  previewPreparation: dataSpecSchema,
  adviseMethods: z.object({ spec: dataSpecSchema, family, options: optionValuesSchema }),
  previewAnalysis: analysisSpecSchema,
  cancelReading: nothing,
  startAnalysis: analysisSpecSchema,
  cancelAnalysis: byId,
  reviseAnalysis: byId.extend({ options: optionValuesSchema }),
  startChecks: byId.extend({ k: z.int().optional() }),
  getResult: result,
  getHeatmap: result.extend({ bicluster: z.int().min(1).optional() }),
  describeSubject: result.extend({ subject: z.string() }),
  enrich: result.extend({ geneSets: fileRefSchema.optional(), platform: inputSchema.optional() }),
  addSurvival: result.extend({ options: optionValuesSchema, landmark: z.number().optional() }),
  compare: z.object({ results: z.array(result).min(2) }),
  applyModel: z.object({
    model: z.union([result, fileRefSchema]),
    data: dataSpecSchema.omit({ preparation: true }),
    options: optionValuesSchema,
    rescale: z.boolean(),
    comparison: optionValuesSchema.optional(),
  }),
  exportResult: z.object({
    source: z.union([result, z.object({ extra: blobIdSchema })]),
    what: exported,
  }),
  getProject: nothing,
  updateProject: z.object({ name: z.string().optional(), notes: z.string().optional() }),
  updateAnalysis: editableSchema
    .extend({ k: z.int(), stale: z.boolean() })
    .partial()
    .extend({ id: z.string() }),
  deleteAnalysis: byId,
  undoDelete: nothing,
  saveGroupsAsColumn: result.extend({ name: z.string().min(1) }),
  saveProject: z.object({ copy: z.boolean(), asNew: z.boolean().optional() }),
  newProject: nothing,
  openProject: z.union([z.object({ file: fileRefSchema }), z.object({ recent: z.string() })]),
};
