import { Worker } from 'node:worker_threads';
import type { FromWorker, ToWorker } from './protocol';

interface UtilityPort {
  on(event: 'message', listener: (event: { data: ToWorker }) => void): void;
  postMessage(message: FromWorker): void;
}

const utilityPort = (process as { parentPort?: UtilityPort }).parentPort;

export function sendToParent(message: FromWorker): void {
  if (utilityPort) utilityPort.postMessage(message);
  else process.send?.(message);
}

export function onParentMessage(listener: (message: ToWorker) => void): void {
  if (utilityPort) utilityPort.on('message', (event) => listener(event.data));
  else process.on('message', (message) => listener(message as ToWorker));
}

const WATCH_PARENT = `
  const parent = process.ppid;
  const die = () => process.kill(process.pid, 'SIGKILL');
  setInterval(() => {
    try {
      process.kill(parent, 0);
    } catch (error) {
      if (error.code === 'ESRCH') die();
    }
    if (process.ppid !== parent) die();
  }, 250);
`;

/** A long computation never returns to the event loop, so another thread keeps the watch. */
export function dieWithParent(): void {
  new Worker(WATCH_PARENT, { eval: true }).unref();
}
