import type { StartWorker } from '../jobs/protocol';

/** What differs between the desktop and a browser. */
export interface Platform {
  home: string;
  resources: string;
  jobs: number;
  startWorker: StartWorker;
  /** The system's save dialog; null when dismissed. Without one, files are offered as downloads. */
  chooseSavePath?(suggestedName: string): Promise<string | null>;
}
