import { availableParallelism, homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where the built application's parts lie, in a checkout, a package or Electron's archive alike. */
export interface Installation {
  worker: string;
  preload: string;
  screens: string;
  resources: string;
}

/** `entryUrl` is the `import.meta.url` of a bundle in out/main. */
export function installationAt(entryUrl: string): Installation {
  const out = join(dirname(fileURLToPath(entryUrl)), '..');
  return {
    worker: join(out, 'main', 'worker.js'),
    preload: join(out, 'preload', 'preload.cjs'),
    screens: join(out, 'renderer'),
    resources: join(out, '..', 'resources'),
  };
}

export const bundledSetsIn = (resources: string): string =>
  join(resources, 'gene-sets', 'go-human.json.gz');

/** Holds the autosave and the list of recent projects. */
export function homeFolder(): string {
  return process.env.STRATISCOPE_HOME || join(homedir(), '.stratiscope');
}

// Each worker holds its own copy of the data, so more of them would cost memory for little gain.
const MOST_DEFAULT_JOBS = 8;

export function defaultJobs(): number {
  return Math.min(availableParallelism(), MOST_DEFAULT_JOBS);
}
