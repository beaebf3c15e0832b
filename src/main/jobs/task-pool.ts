import type { TaskCall } from '@core/analysis/tasks';
import {
  RecentShares,
  type FromWorker,
  type StartWorker,
  type ToWorker,
  type WorkerProcess,
} from './protocol';

interface Batch {
  id: number;
  sharedKey: string;
  shared: Uint8Array;
  calls: TaskCall[];
  results: Uint8Array[];
  started: number;
  finished: number;
  failure?: Extract<FromWorker, { type: 'failed' }> & { call: number };
}

interface Member {
  process: WorkerProcess;
  shares: RecentShares<true>;
  current?: { batch: Batch; call: number };
}

/** Hands a coordinator's tasks to whichever worker is free, and returns the results in order. */
export class TaskPool {
  private readonly members: Member[] = [];
  private readonly shares = new RecentShares<Uint8Array>();
  private batches: Batch[] = [];

  constructor(
    size: number,
    start: StartWorker,
    private readonly reply: (message: ToWorker) => void,
    onExit: () => void,
  ) {
    for (let count = 0; count < size; count++) {
      const member: Member = {
        process: start({ onMessage: (message) => this.receive(member, message), onExit }),
        shares: new RecentShares(),
      };
      this.members.push(member);
    }
  }

  submit({ batch: id, sharedKey, shared, calls }: Extract<FromWorker, { type: 'batch' }>): void {
    const bytes = this.shares.use(sharedKey, () => shared as Uint8Array);
    this.batches.push({
      id,
      sharedKey,
      shared: bytes,
      calls,
      results: [],
      started: 0,
      finished: 0,
    });
    for (const member of this.members) this.feed(member);
  }

  kill(): void {
    for (const member of this.members) member.process.kill();
  }

  private feed(member: Member): void {
    const batch = this.batches.find(({ started, calls, failure }) => {
      return started < calls.length && !failure;
    });
    if (member.current || !batch) return;
    const { sharedKey } = batch;
    const shared = member.shares.has(sharedKey) ? undefined : batch.shared;
    member.shares.use(sharedKey, () => true);
    member.current = { batch, call: batch.started++ };
    member.process.send({
      type: 'task',
      sharedKey,
      shared,
      call: batch.calls[member.current.call],
    });
  }

  private receive(member: Member, message: FromWorker): void {
    if (!member.current) return;
    const { batch, call } = member.current;
    const fraction = message.type === 'progress' ? message.fraction : 1;
    this.reply({ type: 'task-progress', batch: batch.id, call, fraction });
    if (message.type === 'progress') return;
    if (message.type === 'done') batch.results[call] = message.value as Uint8Array;
    // The earliest failure is the one that a single process would have met.
    if (message.type === 'failed' && call < (batch.failure?.call ?? Infinity)) {
      batch.failure = { ...message, call };
    }
    member.current = undefined;
    batch.finished++;
    this.feed(member);
    if (
      batch.finished === batch.started &&
      (batch.failure || batch.started === batch.calls.length)
    ) {
      this.finish(batch);
    }
  }

  private finish(batch: Batch): void {
    this.batches = this.batches.filter((other) => other !== batch);
    if (batch.failure) this.reply({ ...batch.failure, type: 'batch-failed', batch: batch.id });
    else this.reply({ type: 'batch-done', batch: batch.id, results: batch.results });
  }
}
