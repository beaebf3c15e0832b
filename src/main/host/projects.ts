import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '@core/data/errors';
import type { Engine } from '../jobs/engine';
import { emptyManifest } from '../storage/manifest';
import type { Analyses } from './analyses';
import type { Delivery } from './api';
import type { Files } from './files';
import type { Platform } from './platform';
import type { RecentProjects } from './recent';
import type { Session } from './session';
import type { FileRef } from './specs';

const EXTENSION = '.stratiscope';

function fileStem(name: string): string {
  const safe = name.replace(/[\p{Cc}<>:"/\\|?*]/gu, ' ').replace(/^[. ]+|[. ]+$/g, '');
  return [...safe].slice(0, 60).join('') || 'Project';
}

/** Saving and opening project files. */
export class Projects {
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

  async save(copy: boolean): Promise<Delivery> {
    const { session, platform, files, recent } = this.parts;
    const name = fileStem(session.manifest.name) + EXTENSION;
    if (copy && !platform.chooseSavePath) {
      const id = randomUUID();
      await this.write(join(session.folder, id));
      return files.offer(id, join(session.folder, id), name);
    }
    const location = (!copy && session.work.location) || (await this.chooseLocation(name));
    if (location === null) return { status: 'cancelled' };
    if (session.manifest.name === emptyManifest().name) {
      session.manifest.name = basename(location, EXTENSION);
    }
    const { revision } = session;
    await this.write(location);
    await recent.add(location);
    session.saved(location, revision);
    return { status: 'saved', location };
  }

  startNew(): void {
    this.parts.analyses.reset();
    this.parts.session.replace(emptyManifest(), null);
  }

  async open(request: { file: FileRef } | { recent: string }): Promise<void> {
    const { session, files, analyses, recent, engine } = this.parts;
    const { location, ...source } = this.sourceOf(request);
    const manifest = await engine.run('openProject', { ...source, store: session.blobs.folder });
    if (location) await recent.add(location);
    analyses.reset();
    session.replace(manifest, location);
    await files.markChangedOnDisk();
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

  private write(path: string): Promise<void> {
    const { session, engine } = this.parts;
    const manifest = structuredClone(session.manifest);
    return engine.run('saveProject', { path, manifest, store: session.blobs.folder });
  }

  /** A browser cannot name a place on disk, so its projects are kept in one folder. */
  private async chooseLocation(name: string): Promise<string | null> {
    const { platform } = this.parts;
    if (platform.chooseSavePath) return platform.chooseSavePath(name);
    const folder = join(platform.home, 'projects');
    mkdirSync(folder, { recursive: true });
    let location = join(folder, name);
    for (let count = 2; existsSync(location); count++) {
      location = join(folder, `${basename(name, EXTENSION)} ${count}${EXTENSION}`);
    }
    return location;
  }
}
