import { randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { asFileError } from '../problems';

export type Contents = string | Uint8Array | AsyncIterable<string | Uint8Array>;

const RETRY_AFTER_MS = [20, 50, 100, 250, 500, 1000];
const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];

/** Windows refuses while a virus scanner or a sync client has either file open, which soon passes. */
export async function renamePatiently(from: string, to: string): Promise<void> {
  for (const delay of process.platform === 'win32' ? RETRY_AFTER_MS : []) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!IN_USE.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      await sleep(delay);
    }
  }
  await rename(from, to);
}

/** Whatever happens part way, `path` holds either all of its old contents or all of the new. */
export async function writeAtomically(path: string, contents: Contents): Promise<void> {
  const draft = join(dirname(path), `.${basename(path)}.${randomBytes(4).toString('hex')}.part`);
  const whole = typeof contents === 'string' || contents instanceof Uint8Array;
  try {
    await pipeline(whole ? [contents] : contents, createWriteStream(draft, { flags: 'wx' }));
    const handle = await open(draft, 'r+');
    await handle.sync().finally(() => handle.close());
    await renamePatiently(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw asFileError(error, path);
  }
}
