import { randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { asFileError } from '../problems';
import { withLock } from './lock';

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

const DRAFT = /^\.(.+)\.[0-9a-f]{8}\.part$/s;

export function draftPath(path: string): string {
  return join(dirname(path), `.${basename(path)}.${randomBytes(4).toString('hex')}.part`);
}

/** Removes the drafts that a killed writer left for the wanted names. Hold the folder's lock. */
export async function clearDrafts(
  folder: string,
  wanted: (name: string) => boolean,
): Promise<void> {
  for (const entry of await readdir(folder).catch(() => [])) {
    const name = DRAFT.exec(entry)?.[1];
    if (name === undefined || !wanted(name)) continue;
    await rm(join(folder, entry), { force: true, recursive: true }).catch(() => undefined);
  }
}

/** Writes a new file through to the disk. */
export async function writeDurably(path: string, contents: Contents): Promise<void> {
  const whole = typeof contents === 'string' || contents instanceof Uint8Array;
  await pipeline(whole ? [contents] : contents, createWriteStream(path, { flags: 'wx' }));
  const handle = await open(path, 'r+');
  await handle.sync().finally(() => handle.close());
}

/**
 * Whatever happens part way, `path` holds either all of its old contents or all of the new.
 * `lastCheck` can throw to keep the old.
 */
export async function writeAtomically(
  path: string,
  contents: Contents,
  lastCheck?: () => Promise<void>,
): Promise<void> {
  const draft = draftPath(path);
  try {
    await writeDurably(draft, contents);
    await lastCheck?.();
    await renamePatiently(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw asFileError(error, path);
  }
}

/** `writeAtomically` for a folder that other instances may write in, and that nothing else tidies. */
export function writeInTurn(
  path: string,
  contents: () => Contents,
  lastCheck?: () => Promise<void>,
): Promise<void> {
  return withLock(dirname(path), async () => {
    await clearDrafts(dirname(path), (name) => name === basename(path));
    await writeAtomically(path, contents(), lastCheck);
  });
}
