import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../storage/atomic';
import type { ProjectState } from './api';

const MOST_RECENT = 8;

export class RecentProjects {
  private readonly file: string;
  private locations: string[] = [];

  constructor(home: string) {
    this.file = join(home, 'recent.json');
    try {
      this.locations = z.array(z.string()).parse(JSON.parse(readFileSync(this.file, 'utf8')));
    } catch {
      // The list is a convenience: without it, the application starts with none.
    }
  }

  list(): ProjectState['recent'] {
    return this.locations.map((location) => ({
      id: createHash('sha256').update(location).digest('hex'),
      name: basename(location, '.stratiscope'),
      location,
    }));
  }

  async add(location: string): Promise<void> {
    this.locations = [...new Set([location, ...this.locations])].slice(0, MOST_RECENT);
    await writeAtomically(this.file, JSON.stringify(this.locations)).catch(() => undefined);
  }
}
