import { randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { tryLock, withLock, type Lock } from '../storage/lock';
import { parseManifest, type Manifest } from '../storage/manifest';
import { blobIdSchema } from './specs';

export const AUTOSAVE = 'autosave.json';
export const BLOBS = 'blobs';
/** Holds each exported file until it has been delivered. */
export const OUTGOING = 'outgoing';
/** Says that the folder's owner holds its lock, which earlier versions did not. */
const USES_LOCK = 'locked';

export interface Work {
  manifest: Manifest;
  /** The project file that it was opened from or saved to. */
  location: string | null;
  /** Of that file at the time. */
  fingerprint: string | null;
  unsaved: boolean;
}

/** A session folder that this process alone may use, with any work that was left in it. */
export interface Claim {
  folder: string;
  lock: Lock | null;
  work: Work | null;
}

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A process's number is soon another's, so it decides only where there is no lock to go by. */
async function isAbandoned(folder: string): Promise<boolean> {
  const lock = await tryLock(folder);
  if (!lock) return false;
  lock.release();
  if (lock.isReal && existsSync(join(folder, USES_LOCK))) return true;
  return !isRunning(parseInt(basename(folder), 10));
}

const PATIENTLY = { force: true, recursive: true, maxRetries: 3 };

/** Windows may still hold a file open. What cannot be removed can wait for the next start. */
function remove(...paths: string[]): void {
  try {
    for (const path of paths) rmSync(path, PATIENTLY);
  } catch (error) {
    console.error(error);
  }
}

export function clearAway(folder: string): void {
  remove(join(folder, AUTOSAVE), folder);
}

/** Removes half-written files, and copies that were made to be downloaded. */
function tidy(folder: string): void {
  const besides = (parent: string, isNeeded: (name: string) => boolean) =>
    readdirSync(parent)
      .filter((name) => !isNeeded(name))
      .map((name) => join(parent, name));
  remove(
    ...besides(folder, (name) => name === AUTOSAVE || name === BLOBS),
    ...besides(join(folder, BLOBS), (name) => blobIdSchema.safeParse(name).success),
  );
}

/** Null when the folder holds nothing to recover, undefined when it cannot be understood. */
function readAutosave(folder: string): Work | null | undefined {
  const path = join(folder, AUTOSAVE);
  if (!existsSync(path)) return null;
  try {
    const text = readFileSync(path, 'utf8');
    const { location, fingerprint = null, unsaved } = JSON.parse(text) as Work;
    return unsaved ? { manifest: parseManifest(path, text), location, fingerprint, unsaved } : null;
  } catch {
    return undefined;
  }
}

/** Moves the newest unsaved work of a process that has ended to `target`; clears away the empty. */
async function adoptAbandoned(sessions: string, target: string): Promise<Work | null> {
  const savedAt = (folder: string) =>
    statSync(join(folder, AUTOSAVE), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const folders = readdirSync(sessions, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && /^\d+-/.test(entry.name))
    .map(({ name }) => join(sessions, name))
    .sort((first, second) => savedAt(second) - savedAt(first));
  let adopted: Work | null = null;
  for (const folder of folders) {
    if (!(await isAbandoned(folder))) continue;
    const work = readAutosave(folder);
    if (work === null) clearAway(folder);
    if (!work || adopted) continue;
    renameSync(folder, target);
    adopted = work;
  }
  return adopted;
}

/** Instances that start together take turns, so that only one of them recovers a piece of work. */
export function claimSession(home: string): Promise<Claim> {
  const sessions = join(home, 'sessions');
  mkdirSync(sessions, { recursive: true, mode: 0o700 });
  return withLock(sessions, async () => {
    const folder = join(sessions, `${process.pid}-${randomBytes(4).toString('hex')}`);
    const work = await adoptAbandoned(sessions, folder);
    mkdirSync(join(folder, BLOBS), { recursive: true });
    tidy(folder);
    mkdirSync(join(folder, OUTGOING), { recursive: true });
    const lock = await tryLock(folder);
    if (lock?.isReal) writeFileSync(join(folder, USES_LOCK), '');
    return { folder, lock, work };
  });
}
