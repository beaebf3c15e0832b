// The one entry of every worker process. It runs operations as a coordinator, or tasks in a pool.
import { deserialize, serialize } from 'node:v8';
import { runInline, runTaskCall, type ProgressListener } from '@core/analysis/tasks';
import { bundledSetsIn, installationAt } from '../installation';
import { toProblemError } from '../problems';
import { operations } from './operations';
import type { Runtime } from './operations/runtime';
import { dieWithParent, onParentMessage, sendToParent } from './parent-channel';
import { PoolExecutor } from './pool-executor';
import { RecentShares, type ToWorker } from './protocol';

const PROGRESS_INTERVAL_MS = 100;

const pool = new PoolExecutor(sendToParent);
const shares = new RecentShares<unknown>();

function throttledProgress(): ProgressListener {
  let sentAt = performance.now();
  let sentLabel: string | undefined;
  return (fraction, label) => {
    const now = performance.now();
    if (now - sentAt < PROGRESS_INTERVAL_MS && (label ?? sentLabel) === sentLabel) return;
    sentAt = now;
    sentLabel = label ?? sentLabel;
    sendToParent({ type: 'progress', fraction, label: sentLabel });
  };
}

function runOperation(message: Extract<ToWorker, { type: 'operation' }>): unknown {
  const byName = operations as Record<string, (argument: never, runtime: Runtime) => unknown>;
  const executor = message.parallel ? pool.execute : runInline;
  return byName[message.name](message.argument as never, {
    executor,
    bundledSets: bundledSetsIn(installationAt(import.meta.url).resources),
    progress: throttledProgress(),
  });
}

async function runTask(message: Extract<ToWorker, { type: 'task' }>): Promise<Uint8Array> {
  const shared = shares.use(message.sharedKey, () => deserialize(message.shared as Uint8Array));
  const progress = throttledProgress();
  return serialize(await runTaskCall(shared, message.call, (fraction) => progress(fraction)));
}

async function answer(work: () => unknown): Promise<void> {
  try {
    sendToParent({ type: 'done', value: await work() });
  } catch (error) {
    const { problem, trace } = toProblemError(error);
    sendToParent({ type: 'failed', problem, trace });
  }
}

dieWithParent();
onParentMessage((message) => {
  if (message.type === 'operation') void answer(() => runOperation(message));
  else if (message.type === 'task') void answer(() => runTask(message));
  else pool.receive(message);
});
