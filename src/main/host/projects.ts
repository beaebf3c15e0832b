import { existsSync, mkdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '@core/data/errors';
import type { Engine } from '../jobs/engine';
import { clearDrafts } from '../storage/atomic';
import { withLock } from '../storage/lock';
import { emptyManifest } from '../storage/manifest';
import { removeProjectFile } from '../storage/project-file';
import type { Analyses } from './analyses';
import type { Delivery } from './api';
import type { Files } from './files';
import type { Platform } from './platform';
import type { RecentProjects } from './recent';
import type { Session } from './session';
import type { FileRef } from './specs';

const EXTENSION = '.stratiscope';
const UNTITLED = emptyManifest().name;

function fileStem(name: string): string {
  const safe = name.replace(/[\p{Cc}<>:"/\\|?*]/gu, ' ').replace(/^[. ]+|[. ]+$/g, '');
  return [...safe].slice(0, 60).join('') || 'Project';
}

/** Saving and opening project files. */
export class Projects {
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly parts: {
      session: Session;
      platform: Platform;
      files: Files;
      analyses: Analyses;
      recent: RecentProjects;
      engine: Engine;
    },
  ) {}

  save(request: { copy: boolean; asNew?: boolean }): Promise<Delivery> {
    return this.inTurn(() => {
      const { platform, files } = this.parts;
      if (!request.copy || platform.chooseSavePath) return this.keep(request);
      return files.deliver((path) => this.write(path).then(() => this.stem + EXTENSION));
    });
  }

  startNew(): Promise<void> {
    return this.inTurn(async () => {
      this.parts.analyses.reset();
      this.parts.session.replace(emptyManifest());
    });
  }

  open(request: { file: FileRef } | { recent: string }): Promise<void> {
    return this.inTurn(async () => {
      const { session, files, analyses, recent, engine } = this.parts;
      const { location, ...source } = this.sourceOf(request);
      const store = session.blobs.folder;
      const { manifest, fingerprint } = await engine.run('openProject', { ...source, store });
      if (location) await recent.add(location);
      analyses.reset();
      session.replace(manifest, { location, fingerprint });
      await files.markChangedOnDisk();
    });
  }

  /** A save that ended after another project was opened would give that one its file. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(work);
    this.last = result.catch(() => undefined);
    return result;
  }

  private get stem(): string {
    return fileStem(this.parts.session.manifest.name);
  }

  /** A browser cannot name a place on disk, so its projects are kept in one folder. */
  private get ownFolder(): string {
    return join(this.parts.platform.home, 'projects');
  }

  private async keep({ copy, asNew }: { copy: boolean; asNew?: boolean }): Promise<Delivery> {
    const { session, platform, recent } = this.parts;
    const before = session.work;
    const isRenamed = before.location !== null && this.isMisnamed(before.location);
    const inPlace = copy || asNew || isRenamed ? null : before.location;
    const location = inPlace ?? (await this.chooseLocation(asNew));
    if (location === null) return { status: 'cancelled' };
    if (!inPlace && session.manifest.name === UNTITLED) {
      session.manifest.name = basename(location, EXTENSION);
    }
    const { revision } = session;
    // The system's dialog has already asked about a file that is in the way.
    const replacingElsewhere = platform.chooseSavePath ? undefined : null;
    const fingerprint = await this.write(
      location,
      inPlace ? before.fingerprint : replacingElsewhere,
    );
    const former = isRenamed && !platform.chooseSavePath ? before.location : null;
    const hasMoved =
      former && (await removeProjectFile(former, before.fingerprint).catch(() => false));
    await recent.add(location, hasMoved ? former : undefined);
    session.saved({ location, fingerprint }, revision);
    return { status: 'saved', location };
  }

  /** The project has been renamed, and its file has a name that the analyst did not choose. */
  private isMisnamed(location: string): boolean {
    const stem = basename(location, EXTENSION).toLowerCase();
    const wanted = this.stem.toLowerCase();
    if (stem.startsWith(wanted) && /^( copy)?( \d+)?$/.test(stem.slice(wanted.length)))
      return false;
    if (this.parts.platform.chooseSavePath) return stem === UNTITLED.toLowerCase();
    return dirname(location) === this.ownFolder;
  }

  private sourceOf(request: { file: FileRef } | { recent: string }) {
    const { files, recent } = this.parts;
    if ('file' in request) {
      const { file } = request;
      return { path: files.pathOf(file), name: file.name, location: files.originOf(file) ?? null };
    }
    const location = recent.list().find(({ id }) => id === request.recent)?.location;
    if (location) return { path: location, name: basename(location), location };
    throw new InputError(
      'not-opened',
      'That project is not among the recent ones. Choose its file.',
    );
  }

  private write(path: string, replacing?: string | null): Promise<string> {
    const { session, engine } = this.parts;
    const manifest = structuredClone(session.manifest);
    return engine.run('saveProject', { path, manifest, store: session.blobs.folder, replacing });
  }

  private async chooseLocation(isCopy = false): Promise<string | null> {
    const { platform } = this.parts;
    const stem = isCopy ? `${this.stem} copy` : this.stem;
    if (platform.chooseSavePath) return platform.chooseSavePath(stem + EXTENSION);
    const folder = this.ownFolder;
    mkdirSync(folder, { recursive: true });
    await withLock(folder, () => clearDrafts(folder, (name) => name.endsWith(EXTENSION)));
    let location = join(folder, stem + EXTENSION);
    for (let count = 2; existsSync(location); count++) {
      location = join(folder, `${stem} ${count}${EXTENSION}`);
    }
    return location;
  }
}
