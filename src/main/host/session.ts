import { randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { uptime } from 'node:os';
import { basename, join } from 'node:path';
import { writeAtomically } from '../storage/atomic';
import { BlobStore } from '../storage/blobs';
import { emptyManifest, manifestText, parseManifest, type Manifest } from '../storage/manifest';

const AUTOSAVE = 'autosave.json';

interface Work {
  manifest: Manifest;
  /** The project file that it was opened from or saved to. */
  location: string | null;
  unsaved: boolean;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** After a restart, the number of the process that crashed may belong to another. */
function isAbandoned(folder: string): boolean {
  const restarted = Date.now() - 1000 * uptime();
  return statSync(folder).mtimeMs < restarted || !isRunning(parseInt(basename(folder), 10));
}

/** Windows may still hold a file open. With its autosave gone, the rest can wait for the next start. */
function clearAway(folder: string): void {
  const patiently = { force: true, recursive: true, maxRetries: 3 };
  try {
    rmSync(join(folder, AUTOSAVE), patiently);
    rmSync(folder, patiently);
  } catch (error) {
    console.error(error);
  }
}

/** Null when the folder holds nothing to recover, undefined when it cannot be understood. */
function readAutosave(folder: string): Work | null | undefined {
  const path = join(folder, AUTOSAVE);
  if (!existsSync(path)) return null;
  try {
    const text = readFileSync(path, 'utf8');
    const { location, unsaved } = JSON.parse(text) as Work;
    return unsaved ? { manifest: parseManifest(path, text), location, unsaved } : null;
  } catch {
    return undefined;
  }
}

/** Moves the newest unsaved work of a process that has ended into `target`; clears away the empty. */
function adoptAbandoned(sessions: string, target: string): Work | null {
  const abandoned = readdirSync(sessions)
    .filter((name) => /^\d+-/.test(name))
    .map((name) => join(sessions, name))
    .filter(isAbandoned)
    .sort((first, second) => statSync(second).mtimeMs - statSync(first).mtimeMs);
  let adopted: Work | null = null;
  for (const folder of abandoned) {
    const work = readAutosave(folder);
    if (work === null) clearAway(folder);
    if (!work || adopted) continue;
    utimesSync(folder, new Date(), new Date());
    renameSync(folder, target);
    adopted = work;
  }
  return adopted;
}

/** The open project, kept in a folder of its own that doubles as the autosave. */
export class Session {
  readonly blobs: BlobStore;
  readonly folder: string;
  work: Work;
  recovered: boolean;
  /** Counts changes, so that a save can tell whether any came while it ran. */
  revision = 0;
  private writing = Promise.resolve();

  constructor(
    home: string,
    private readonly listeners: { onChange(): void; onAutosaveError(error: unknown): void },
  ) {
    const sessions = join(home, 'sessions');
    mkdirSync(sessions, { recursive: true, mode: 0o700 });
    this.folder = join(sessions, `${process.pid}-${randomBytes(4).toString('hex')}`);
    const adopted = adoptAbandoned(sessions, this.folder);
    this.recovered = adopted !== null;
    this.work = adopted ?? { manifest: emptyManifest(), location: null, unsaved: false };
    this.blobs = new BlobStore(join(this.folder, 'blobs'));
    mkdirSync(this.blobs.folder, { recursive: true });
  }

  get manifest(): Manifest {
    return this.work.manifest;
  }

  /** Call after any edit of the manifest. */
  changed(): void {
    this.revision++;
    this.work.unsaved = true;
    this.autosave();
  }

  replace(manifest: Manifest, location: string | null): void {
    this.revision++;
    this.recovered = false;
    this.work = { manifest, location, unsaved: false };
    this.autosave();
  }

  /** `revision` is the one that was written. */
  saved(location: string | null, revision: number): void {
    this.recovered = false;
    this.work = { ...this.work, location, unsaved: revision !== this.revision };
    this.autosave();
  }

  /** Unsaved work stays behind for the next start, unless the analyst chose to discard it. */
  async close(discard: boolean): Promise<void> {
    await this.writing;
    if (discard || !this.work.unsaved) clearAway(this.folder);
  }

  private autosave(): void {
    const { manifest, location, unsaved } = this.work;
    const text = manifestText(manifest, { location, unsaved });
    this.writing = this.writing
      .then(() => writeAtomically(join(this.folder, AUTOSAVE), text))
      .catch(this.listeners.onAutosaveError);
    this.listeners.onChange();
  }
}
