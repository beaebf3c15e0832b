import { join } from 'node:path';
import { writeAtomically } from '../storage/atomic';
import { BlobStore } from '../storage/blobs';
import { emptyManifest, manifestText, type Manifest } from '../storage/manifest';
import { AUTOSAVE, BLOBS, clearAway, type Claim, type Work } from './recovery';

type SavedAs = Pick<Work, 'location' | 'fingerprint'>;

const NOT_SAVED: SavedAs = { location: null, fingerprint: null };

/** The open project, kept in a folder of its own that doubles as the autosave. */
export class Session {
  readonly blobs: BlobStore;
  readonly folder: string;
  work: Work;
  recovered: boolean;
  /** Counts changes, so that a save can tell whether any came while it ran. */
  revision = 0;
  private writing = Promise.resolve();
  private isWriteWaiting = false;
  private isClosed = false;

  constructor(
    private readonly claim: Claim,
    private readonly listeners: { onChange(): void; onAutosaveError(error: unknown): void },
  ) {
    this.folder = claim.folder;
    this.recovered = claim.work !== null;
    this.work = claim.work ?? { manifest: emptyManifest(), ...NOT_SAVED, unsaved: false };
    this.blobs = new BlobStore(join(this.folder, BLOBS));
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

  replace(manifest: Manifest, savedAs = NOT_SAVED): void {
    this.revision++;
    this.recovered = false;
    this.work = { manifest, ...savedAs, unsaved: false };
    this.autosave();
  }

  /** `revision` is the one that was written. */
  saved(savedAs: SavedAs, revision: number): void {
    this.recovered = false;
    this.work = { ...this.work, ...savedAs, unsaved: revision !== this.revision };
    this.autosave();
  }

  /** Unsaved work stays behind for the next start, unless the analyst chose to discard it. */
  async close(discard: boolean): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    await this.writing;
    if (discard || !this.work.unsaved) clearAway(this.folder);
    this.claim.lock?.release();
  }

  private autosave(): void {
    // Typing brings changes faster than a disk takes them; one waiting write serves for all.
    if (!this.isWriteWaiting && !this.isClosed) {
      this.isWriteWaiting = true;
      this.writing = this.writing
        .then(() => {
          this.isWriteWaiting = false;
          const { manifest, ...state } = this.work;
          return writeAtomically(join(this.folder, AUTOSAVE), manifestText(manifest, state));
        })
        .catch(this.listeners.onAutosaveError);
    }
    this.listeners.onChange();
  }
}
