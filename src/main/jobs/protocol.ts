import type { TaskCall } from '@core/analysis/tasks';
import type { Problem } from '../host/api';

// Shared data and task results pass through the pool as bytes, which it never looks into.

export type ToWorker =
  | { type: 'operation'; name: string; argument: unknown; parallel: boolean }
  | { type: 'task'; sharedKey: string; shared?: Uint8Array; call: TaskCall }
  | { type: 'task-progress'; batch: number; call: number; fraction: number }
  | { type: 'batch-done'; batch: number; results: Uint8Array[] }
  | ({ type: 'batch-failed'; batch: number } & Failure);

export type FromWorker =
  | { type: 'done'; value: unknown }
  | ({ type: 'failed' } & Failure)
  | { type: 'progress'; fraction: number; label?: string }
  | { type: 'batch'; batch: number; sharedKey: string; shared?: Uint8Array; calls: TaskCall[] };

export interface Failure {
  problem: Problem;
  trace?: string;
}

/** A child process on the command line, a utility process on the desktop. */
export interface WorkerProcess {
  send(message: ToWorker): void;
  kill(): void;
}

export type StartWorker = (listeners: {
  onMessage(message: FromWorker): void;
  onExit(): void;
}) => WorkerProcess;

const REMEMBERED = 3;

/**
 * The last few pieces of shared data sent down one channel. Both ends keep one, and see the same
 * keys in the same order, so the sender knows what the receiver still has.
 */
export class RecentShares<Value> {
  private readonly values = new Map<string, Value>();

  has(key: string): boolean {
    return this.values.has(key);
  }

  use(key: string, create: () => Value): Value {
    const value = this.values.has(key) ? (this.values.get(key) as Value) : create();
    this.values.delete(key);
    this.values.set(key, value);
    if (this.values.size > REMEMBERED) this.values.delete([...this.values.keys()][0]);
    return value;
  }
}
