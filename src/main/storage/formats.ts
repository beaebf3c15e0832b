import type { z } from 'zod';
import { InputError } from '@core/data/errors';

/** Raising one of these needs a migration from the version before, and a new fixture. */
export const FORMAT_VERSIONS = { recipe: 1, model: 1, project: 1 };

export type SavedKind = keyof typeof FORMAT_VERSIONS;

export function formatHeader(kind: SavedKind): { format: string; formatVersion: number } {
  return { format: `stratiscope-${kind}`, formatVersion: FORMAT_VERSIONS[kind] };
}

export function damaged(kind: SavedKind, name: string, detail: string): InputError {
  return new InputError(
    `damaged-${kind}`,
    `${name} is damaged or is not a Stratiscope ${kind}: ${detail}. ` +
      'It has been left as it is. Use another copy of it.',
  );
}

export function tooNew(name: string, what: string, found: number, newest: number): InputError {
  return new InputError(
    'newer-format',
    `${name} was saved by a newer Stratiscope (${what} ${found}; this one reads up to ${newest}). ` +
      'It has been left as it is. Update Stratiscope to open it.',
  );
}

/** Checks a saved file's kind, then its version, then its contents. */
export function parseSaved<Saved>(
  kind: SavedKind,
  name: string,
  text: string,
  schema: z.ZodType<Saved>,
): Saved {
  let saved: { format?: unknown; formatVersion?: unknown } | null;
  try {
    saved = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw damaged(kind, name, 'it cannot be read as JSON');
  }
  if (saved?.format !== formatHeader(kind).format || !(Number(saved.formatVersion) >= 1)) {
    throw damaged(kind, name, 'it does not say that it is one');
  }
  if (Number(saved.formatVersion) > FORMAT_VERSIONS[kind]) {
    throw tooNew(name, `${kind} format`, Number(saved.formatVersion), FORMAT_VERSIONS[kind]);
  }
  const parsed = schema.safeParse(saved);
  if (parsed.success) return parsed.data;
  throw damaged(
    kind,
    name,
    `its entry "${parsed.error.issues[0].path.join('.')}" is missing or wrong`,
  );
}
