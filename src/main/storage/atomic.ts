import { randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { asFileError } from '../problems';

export type Contents = string | Uint8Array | AsyncIterable<string | Uint8Array>;

/** Whatever happens part way, `path` holds either all of its old contents or all of the new. */
export async function writeAtomically(path: string, contents: Contents): Promise<void> {
  const draft = join(dirname(path), `.${basename(path)}.${randomBytes(4).toString('hex')}.part`);
  const whole = typeof contents === 'string' || contents instanceof Uint8Array;
  try {
    await pipeline(whole ? [contents] : contents, createWriteStream(draft, { flags: 'wx' }));
    const handle = await open(draft, 'r+');
    await handle.sync().finally(() => handle.close());
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw asFileError(error, path);
  }
}
