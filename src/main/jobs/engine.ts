import type { ProgressListener } from '@core/analysis/tasks';
import { ProblemError } from '../problems';
import type { Operations } from './operations';
import type { FromWorker, StartWorker, WorkerProcess } from './protocol';
import { TaskPool } from './task-pool';

export type OperationName = keyof Operations;
export type ArgumentOf<Name extends OperationName> = Parameters<Operations[Name]>[0];
export type ResultOf<Name extends OperationName> = Awaited<ReturnType<Operations[Name]>>;

interface Call {
  name: OperationName;
  argument: unknown;
  onProgress?: ProgressListener;
  resolve(value: unknown): void;
  reject(error: ProblemError): void;
}

const CRASHED = {
  code: 'worker-crashed',
  message:
    'The process doing this work stopped unexpectedly, most likely for lack of memory. ' +
    'Your data are unharmed. Keep fewer features, or close other programs, and try again.',
};
const CANCELLED = { code: 'cancelled', message: 'This was cancelled.' };

/**
 * Runs operations one after another in a coordinator process, whose tasks go to a pool when there
 * is more than one job. After a crash or a stop, the next operation starts new processes.
 */
export class Engine {
  private crew: { coordinator: WorkerProcess; pool: TaskPool } | undefined;
  private calls: Call[] = [];

  constructor(
    private readonly start: StartWorker,
    private readonly jobs = 1,
  ) {}

  run<Name extends OperationName>(
    name: Name,
    argument: ArgumentOf<Name>,
    onProgress?: ProgressListener,
  ): Promise<ResultOf<Name>> {
    return new Promise((resolve, reject) => {
      this.calls.push({ name, argument, onProgress, resolve: resolve as Call['resolve'], reject });
      if (this.calls.length === 1) this.sendNext();
    });
  }

  /** Kills the processes. Whatever was running or waiting is rejected as `cancelled`. */
  stop(): void {
    this.dismiss();
    for (const call of this.calls.splice(0)) call.reject(new ProblemError(CANCELLED));
  }

  private dismiss(): void {
    const { crew } = this;
    this.crew = undefined;
    crew?.coordinator.kill();
    crew?.pool.kill();
  }

  private hire(): NonNullable<Engine['crew']> {
    const onExit = () => {
      if (this.crew !== crew) return;
      this.dismiss();
      this.settle((call) => call.reject(new ProblemError(CRASHED)));
    };
    const onMessage = (message: FromWorker) => this.crew === crew && this.receive(message);
    const coordinator = this.start({ onMessage, onExit });
    const size = this.jobs > 1 ? this.jobs : 0;
    const pool = new TaskPool(size, this.start, (reply) => coordinator.send(reply), onExit);
    const crew = { coordinator, pool };
    return crew;
  }

  private sendNext(): void {
    if (this.calls.length === 0) return;
    const { name, argument } = this.calls[0];
    this.crew ??= this.hire();
    this.crew.coordinator.send({ type: 'operation', name, argument, parallel: this.jobs > 1 });
  }

  private settle(answer: (call: Call) => void): void {
    const call = this.calls.shift();
    if (call) answer(call);
    this.sendNext();
  }

  private receive(message: FromWorker): void {
    switch (message.type) {
      case 'batch':
        return this.crew?.pool.submit(message);
      case 'progress':
        return this.calls[0]?.onProgress?.(message.fraction, message.label);
      case 'done':
        return this.settle((call) => call.resolve(message.value));
      case 'failed':
        return this.settle((call) => call.reject(new ProblemError(message.problem, message.trace)));
    }
  }
}
