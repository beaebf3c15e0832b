import { Context, type Executor, type ProgressListener } from '@core/analysis/tasks';
import { Random } from '@core/numeric/random';

/** What a worker lends to the operation that it is running. */
export interface Runtime {
  executor: Executor;
  progress: ProgressListener;
  /** The path of the bundled gene sets. */
  bundledSets?: string;
}

export function contextOf(runtime: Runtime, seed: number, key = ''): Context {
  return new Context(new Random(seed, key), runtime.executor, runtime.progress);
}

/** Keeps the last result only: the wizard asks about the same data many times in a row. */
export function rememberLast<Value>(): (key: unknown, compute: () => Value) => Value {
  let last: { key: string; value: Value } | undefined;
  return (key, compute) => {
    const text = JSON.stringify(key);
    if (last?.key === text) return last.value;
    // Let go first, so that two large matrices are not held at once.
    last = undefined;
    last = { key: text, value: compute() };
    return last.value;
  };
}
