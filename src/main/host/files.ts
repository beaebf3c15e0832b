import { createReadStream, existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { InputError } from '@core/data/errors';
import type { FilePaths } from '../jobs/operations/sources';
import { writeAtomically } from '../storage/atomic';
import { describeFile } from '../storage/blobs';
import type { AnalysisRecord } from '../storage/manifest';
import type { Delivery } from './api';
import type { Platform } from './platform';
import type { Session } from './session';
import { inputsOf, type FileRef } from './specs';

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
    this.markReplaced(file);
    return file;
  }

  async addUpload(name: string, chunks: AsyncIterable<Uint8Array>): Promise<FileRef> {
    const file = { ...(await this.session.blobs.add(chunks)), name: basename(name) || 'data' };
    this.markReplaced(file);
    return file;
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

  /** Asks where to save the file or, in a browser, offers it as a download. */
  async deliver(file: FileRef): Promise<Delivery> {
    const path = this.pathOf(file);
    if (!this.platform.chooseSavePath) return this.offer(file.id, path, file.name);
    const location = await this.platform.chooseSavePath(file.name);
    if (location === null) return { status: 'cancelled' };
    await writeAtomically(location, createReadStream(path));
    return { status: 'saved', location };
  }

  offer(id: string, path: string, name: string): Delivery {
    this.downloads.set(id, { path, name });
    return { status: 'download', id, name };
  }

  download(id: string): { path: string; name: string } | undefined {
    return this.downloads.get(id);
  }

  /** Marks the analyses whose input, where it was opened from, now holds something else. */
  async markChangedOnDisk(): Promise<void> {
    for (const [id, path] of Object.entries(this.session.manifest.origins)) {
      // A project from elsewhere must not make this computer reach for a network share.
      if (/^[\\/]{2}/.test(path) && this.openedFrom.get(id) !== path) continue;
      const now = await this.idOnDisk(path).catch(() => id);
      if (now !== id) this.markStale((input) => input.id === id);
    }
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

  private markReplaced(file: FileRef): void {
    const { origins } = this.session.manifest;
    const origin = this.originOf(file);
    const samePlace = (input: FileRef) =>
      origin && origins[input.id] ? origins[input.id] === origin : input.name === file.name;
    this.markStale((input) => input.id !== file.id && samePlace(input));
  }

  private markStale(hasChanged: (input: FileRef) => boolean): void {
    const affected = (record: AnalysisRecord) =>
      !record.stale && inputsOf(record.spec).some(hasChanged);
    const records = this.session.manifest.analyses.filter(affected);
    for (const record of records) record.stale = true;
    if (records.length > 0) this.session.changed();
  }
}
