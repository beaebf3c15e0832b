import { Random } from '../numeric/random';
import { sum } from '../numeric/vector';

export interface TaskItem {
  /** Unique among the items of one `map`. It alone decides the item's random stream. */
  key: string;
}

/** Work that may run in another process, so all that goes in or out must be plain data. */
export interface Task<Shared, Item extends TaskItem, Result> {
  name: string;
  /** Must leave `shared` unchanged: the tasks of one process all see the same object. */
  run(shared: Shared, item: Item, context: Context): Result | Promise<Result>;
}

type AnyTask = Task<unknown, TaskItem, unknown>;

const tasksByName = new Map<string, AnyTask>();

/** Call at the top level of a module, so that every worker knows the task by name. */
export function defineTask<Shared, Item extends TaskItem, Result>(
  name: string,
  run: Task<Shared, Item, Result>['run'],
): Task<Shared, Item, Result> {
  if (tasksByName.has(name)) throw new Error(`Two tasks are called "${name}".`);
  const task = { name, run };
  tasksByName.set(name, task);
  return task;
}

export interface TaskCall {
  task: string;
  item: TaskItem;
  seed: number;
  streamKey: string;
}

export type ProgressListener = (fraction: number, label?: string) => void;

/** Runs the calls and returns their results in order, reporting each call's own progress. */
export type Executor = (
  shared: unknown,
  calls: TaskCall[],
  onProgress: (call: number, fraction: number) => void,
) => Promise<unknown[]>;

export async function runTaskCall(
  shared: unknown,
  call: TaskCall,
  onProgress: ProgressListener,
): Promise<unknown> {
  const task = tasksByName.get(call.task);
  if (!task) throw new Error(`No task is called "${call.task}".`);
  const context = new Context(new Random(call.seed, call.streamKey), runInline, onProgress);
  return task.run(shared, call.item, context);
}

export const runInline: Executor = async (shared, calls, onProgress) => {
  const results: unknown[] = [];
  for (const [at, call] of calls.entries()) {
    results.push(await runTaskCall(shared, call, (fraction) => onProgress(at, fraction)));
    onProgress(at, 1);
  }
  return results;
};

/** What a long computation is given. There is no cancel flag: cancelling kills the process. */
export class Context {
  constructor(
    readonly random: Random,
    private readonly executor: Executor = runInline,
    /** Reports how much of this context's work is done, from 0 to 1. It is cheap to call. */
    readonly progress: ProgressListener = () => undefined,
  ) {}

  /** A stage with its own random stream, filling `from` to `to` of this context's progress. */
  stage(label: string, from: number, to: number): Context {
    this.progress(from, label);
    return new Context(this.random.fork(label), this.executor, (fraction, inner) =>
      this.progress(from + fraction * (to - from), inner ?? label),
    );
  }

  /** Part of this context's progress, with the same random stream. */
  span(from: number, to: number): Context {
    return new Context(this.random, this.executor, (fraction, label) =>
      this.progress(from + fraction * (to - from), label),
    );
  }

  /**
   * Runs a task once per item, in parallel where there is a pool; inside a task, in turn. A worker
   * receives each `shared` object once, however many `map` calls use it.
   */
  async map<Shared, Item extends TaskItem, Result>(
    task: Task<Shared, Item, Result>,
    shared: Shared,
    items: readonly Item[],
  ): Promise<Result[]> {
    const { seed, key } = this.random;
    const calls = items.map((item) => {
      return { task: task.name, item, seed, streamKey: `${key}/${task.name}/${item.key}` };
    });
    const done = new Float64Array(items.length);
    const results = await this.executor(shared, calls, (call, fraction) => {
      done[call] = fraction;
      this.progress(sum(done) / done.length);
    });
    return results as Result[];
  }
}
