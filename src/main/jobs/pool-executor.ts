import { createHash } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { runInline, type Executor } from '@core/analysis/tasks';
import { ProblemError } from '../problems';
import { RecentShares, type FromWorker, type ToWorker } from './protocol';

interface Waiting {
  resolve(results: unknown[]): void;
  reject(error: Error): void;
  onProgress(call: number, fraction: number): void;
}

/** The coordinator's end of the pool. */
export class PoolExecutor {
  private readonly waiting = new Map<number, Waiting>();
  private readonly sent = new RecentShares<true>();
  private batches = 0;

  constructor(private readonly send: (message: FromWorker) => void) {}

  readonly execute: Executor = (shared, calls, onProgress) => {
    if (calls.length < 2) return runInline(shared, calls, onProgress);
    // Keyed by content, so that data changed between two batches is never taken for the same.
    const bytes = serialize(shared);
    const sharedKey = createHash('sha256').update(bytes).digest('hex');
    const unsent = this.sent.has(sharedKey) ? undefined : bytes;
    this.sent.use(sharedKey, () => true);
    const batch = this.batches++;
    this.send({ type: 'batch', batch, sharedKey, shared: unsent, calls });
    return new Promise((resolve, reject) => {
      this.waiting.set(batch, { resolve, reject, onProgress });
    });
  };

  receive(message: Extract<ToWorker, { batch: number }>): void {
    const waiting = this.waiting.get(message.batch);
    if (message.type === 'task-progress')
      return waiting?.onProgress(message.call, message.fraction);
    this.waiting.delete(message.batch);
    if (message.type === 'batch-done') {
      waiting?.resolve(message.results.map((bytes) => deserialize(bytes)));
    } else waiting?.reject(new ProblemError(message.problem, message.trace));
  }
}
