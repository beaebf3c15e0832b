import { randomBytes } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { InputError } from '@core/data/errors';
import type { FilePaths } from '../jobs/operations/sources';
import { writeInTurn } from '../storage/atomic';
import { describeFile } from '../storage/blobs';
import type { AnalysisRecord } from '../storage/manifest';
import type { Delivery } from './api';
import type { Platform } from './platform';
import { OUTGOING } from './recovery';
import type { Session } from './session';
import { inputsOf, type FileRef } from './specs';

/** What cannot be removed now goes with the session's folder. */
const discard = (path: string): Promise<void> => rm(path, { force: true }).catch(() => undefined);

/** The files that the analyst has opened, and those made for them. Nothing else can be reached. */
export class Files {
  private readonly downloads = new Map<string, { path: string; name: string }>();
  private readonly openedFrom = new Map<string, string>();
  private readonly hashed = new Map<string, { stamp: string; id: Promise<string> }>();

  constructor(
    private readonly session: Session,
    private readonly platform: Platform,
  ) {}

  async addPath(path: string): Promise<FileRef> {
    const file = await this.session.blobs.addFile(path);
    this.openedFrom.set(file.id, path);
    const { origins } = this.session.manifest;
    this.markStale(({ id }) => (origins[id] === path ? id === file.id : undefined));
    return file;
  }

  /** An upload has no place on disk, and its name does not show that it replaces another file. */
  async addUpload(name: string, chunks: AsyncIterable<Uint8Array>): Promise<FileRef> {
    return { ...(await this.session.blobs.add(chunks)), name: basename(name) || 'data' };
  }

  originOf(file: FileRef): string | undefined {
    return this.openedFrom.get(file.id);
  }

  /** Refuses any file that the analyst has not opened. */
  pathsOf(files: (FileRef | undefined)[]): FilePaths {
    const given = files.filter((file) => file !== undefined);
    return Object.fromEntries(given.map((file) => [file.id, this.pathOf(file)]));
  }

  pathOf({ id, name }: Pick<FileRef, 'id' | 'name'>): string {
    const path = this.session.blobs.pathOf(id);
    if (existsSync(path)) return path;
    throw new InputError('not-opened', `${name} has not been opened here. Choose the file again.`);
  }

  /**
   * Has `make` write a file and name it. Then asks where to save it or, in a browser, offers it as
   * a download.
   */
  async deliver(make: (path: string) => Promise<string>): Promise<Delivery> {
    const id = randomBytes(32).toString('hex');
    const path = join(this.session.folder, OUTGOING, id);
    const name = await make(path);
    if (!this.platform.chooseSavePath) {
      this.downloads.set(id, { path, name });
      return { status: 'download', id, name };
    }
    try {
      const location = await this.platform.chooseSavePath(name);
      if (location === null) return { status: 'cancelled' };
      await writeInTurn(location, () => createReadStream(path));
      return { status: 'saved', location };
    } finally {
      await discard(path);
    }
  }

  download(id: string): { path: string; name: string } | undefined {
    return this.downloads.get(id);
  }

  /** Once the browser has the whole file. */
  async forgetDownload(id: string): Promise<void> {
    const file = this.downloads.get(id);
    this.downloads.delete(id);
    if (file) await discard(file.path);
  }

  /** Marks the analyses whose input, where it was opened from, now holds something else. */
  async markChangedOnDisk(): Promise<void> {
    const isSame = new Map<string, boolean>();
    for (const [id, path] of Object.entries(this.session.manifest.origins)) {
      // A project from elsewhere must not make this computer reach for a network share.
      if (/^[\\/]{2}/.test(path) && this.openedFrom.get(id) !== path) continue;
      const now = await this.idOnDisk(path).catch(() => null);
      if (now) isSame.set(id, now === id);
    }
    this.markStale((input) => isSame.get(input.id));
  }

  /** The window asks whenever it gets the focus, so a file is read again only after a change. */
  private async idOnDisk(path: string): Promise<string> {
    const { size, mtimeMs, ctimeMs } = await stat(path);
    const stamp = `${size} ${mtimeMs} ${ctimeMs}`;
    const known = this.hashed.get(path);
    if (known?.stamp === stamp) return known.id;
    const id = describeFile(path).then((file) => file.id);
    this.hashed.set(path, { stamp, id });
    id.catch(() => this.hashed.delete(path));
    return id;
  }

  /** `isSame` gives undefined for an input of which nothing is known. A restored file clears the mark. */
  private markStale(isSame: (input: FileRef) => boolean | undefined): void {
    const { origins } = this.session.manifest;
    const isStale = ({ spec, stale }: AnalysisRecord) => {
      const onDisk = inputsOf(spec)
        .filter(({ id }) => origins[id])
        .map(isSame);
      if (onDisk.includes(false)) return true;
      return stale && (onDisk.length === 0 || onDisk.includes(undefined));
    };
    const records = this.session.manifest.analyses.filter((one) => one.stale !== isStale(one));
    for (const record of records) record.stale = !record.stale;
    if (records.length > 0) this.session.changed();
  }
}
