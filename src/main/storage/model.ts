import { createHash } from 'node:crypto';
import { z } from 'zod';
import { fromJson, toJson } from '@core/analysis/serialise';
import type { Shape } from '@core/data/dataset';
import type { OptionValues } from '@core/data/options';
import type { FittedPreparation } from '@core/data/prepare';
import { optionValuesSchema } from '../host/specs';
import { damaged, formatHeader, parseSaved } from './formats';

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
  preparation: FittedPreparation;
  model: unknown;
}

const modelSchema = z.object({
  version: z.string(),
  method: z.string(),
  options: optionValuesSchema,
  shape: z.enum(['matrix', 'table']),
  groupNames: z.array(z.string()),
  groupColours: z.array(z.string()).optional(),
  reading: optionValuesSchema.default({}),
  checksum: z.string(),
  preparation: z.unknown(),
  model: z.unknown(),
});

// Each method's numbers have their own layout, so a checksum stands in for a schema per method.
const checksumOf = (fitted: string): string => createHash('sha256').update(fitted).digest('hex');

export function modelText({ preparation, model, ...described }: SavedModel): string {
  const fitted = { preparation, model: model ?? null };
  const checksum = checksumOf(toJson(fitted));
  return `${toJson({ ...formatHeader('model'), ...described, checksum, ...fitted })}\n`;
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
  return { ...described, ...(fromJson(fitted) as Pick<SavedModel, 'preparation' | 'model'>) };
}
