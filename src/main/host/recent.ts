import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { writeInTurn } from '../storage/atomic';
import type { ProjectState } from './api';

const MOST_RECENT = 8;

export class RecentProjects {
  private readonly file: string;
  private locations: string[] = [];

  constructor(home: string) {
    this.file = join(home, 'recent.json');
    this.locations = this.read();
  }

  /** Another instance may have added to the list. */
  private read(): string[] {
    try {
      return z.array(z.string()).parse(JSON.parse(readFileSync(this.file, 'utf8')));
    } catch {
      // The list is a convenience: without it, the application starts with none.
      return this.locations;
    }
  }

  list(): ProjectState['recent'] {
    return this.locations.map((location) => ({
      id: createHash('sha256').update(location).digest('hex'),
      name: basename(location, '.stratiscope'),
      location,
    }));
  }

  /** `former` is where a project that has moved used to be. */
  async add(location: string, former?: string): Promise<void> {
    const others = this.read().filter((other) => other !== former);
    this.locations = [...new Set([location, ...others])].slice(0, MOST_RECENT);
    await writeInTurn(this.file, () => JSON.stringify(this.locations)).catch(() => undefined);
  }
}
