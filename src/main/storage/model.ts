import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Method } from '@core/analysis/method';
import { fromJson, toJson } from '@core/analysis/serialise';
import type { Shape } from '@core/data/dataset';
import type { OptionValues } from '@core/data/options';
import type { FittedPreparation } from '@core/data/prepare';
import { methodById } from '@core/methods/registry';
import { optionValuesSchema } from '../host/specs';
import { damaged, formatHeader, parseSaved, tooNew } from './formats';
import { layoutFault } from './layout';

const trainingSchema = z.object({
  salt: z.string(),
  patients: z.array(z.object({ id: z.string(), values: z.string(), sketch: z.string() })),
});

/** Salted hashes of each training patient's id and values, and a few bits of their profile. */
export type TrainingRecord = z.infer<typeof trainingSchema>;

export interface SavedModel {
  version: string;
  method: string;
  options: OptionValues;
  shape: Shape;
  groupNames: string[];
  /** Only where the analyst chose them. */
  groupColours?: string[];
  /** The reading choices that decide which numbers a file yields. */
  reading: OptionValues;
  /** The conditions that chose the training rows or samples, and choose new ones too. */
  where?: string[];
  /** For a model that has seen an outcome; early ones have none. */
  training?: TrainingRecord;
  preparation: FittedPreparation;
  model: unknown;
  /** The version of the method's own model; absent means 1. */
  modelVersion?: number;
}

const modelSchema = z.object({
  version: z.string(),
  method: z.string(),
  options: optionValuesSchema,
  shape: z.enum(['matrix', 'table']),
  groupNames: z.array(z.string()),
  groupColours: z.array(z.string()).optional(),
  reading: optionValuesSchema.default({}),
  where: z.array(z.string()).optional(),
  training: trainingSchema.optional(),
  checksum: z.string(),
  preparation: z.unknown(),
  model: z.unknown(),
  modelVersion: z.int().min(1).optional(),
});

const checksumOf = (fitted: string): string => createHash('sha256').update(fitted).digest('hex');

export function modelText({ preparation, model, ...described }: SavedModel): string {
  const fitted = { preparation, model: model ?? null };
  const checksum = checksumOf(toJson(fitted));
  return `${toJson({ ...formatHeader('model'), ...described, checksum, ...fitted })}\n`;
}

export const modelVersionOf = (method: Method): number => 1 + (method.modelUpgrades?.length ?? 0);

/** A saved model as today's code of its method expects it. `name` is the file or the analysis. */
export function currentModel(
  method: Method,
  name: string,
  { model, modelVersion = 1 }: Pick<SavedModel, 'model' | 'modelVersion'>,
): unknown {
  const current = modelVersionOf(method);
  if (modelVersion > current) throw tooNew(name, `${method.title} model`, modelVersion, current);
  const fault = method.predict && layoutFault(`${method.id} ${modelVersion}`, model, 'model');
  if (fault) throw damaged('model', name, fault);
  const missed = method.modelUpgrades?.slice(modelVersion - 1) ?? [];
  return missed.reduce((older, upgrade) => upgrade(older), model);
}

/** Checks the fitted parts of a model that was read, and brings them up to date. */
export function checkedModel(name: string, saved: SavedModel): SavedModel {
  const fault = layoutFault('preparation', saved.preparation);
  if (fault) throw damaged('model', name, fault);
  const method = methodById(saved.method);
  const model = currentModel(method, name, saved);
  return { ...saved, model, modelVersion: modelVersionOf(method) };
}

export function parseModel(name: string, text: string): SavedModel {
  const { checksum, preparation, model, ...described } = parseSaved(
    'model',
    name,
    text,
    modelSchema,
  );
  const fitted = JSON.stringify({ preparation, model });
  if (checksumOf(fitted) !== checksum) {
    throw damaged('model', name, 'its numbers have changed since it was saved');
  }
  const numbers = fromJson(fitted) as Pick<SavedModel, 'preparation' | 'model'>;
  return checkedModel(name, { ...described, ...numbers });
}
