import type { Bridge, CallName, FileRef, HostApi, HostEvent, Problem, Reply } from '@main/host/api';
import { browserBridge } from './browser';

const bridge = (window as { stratiscope?: Bridge }).stratiscope ?? browserBridge;

export class HostError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function problemOf(error: unknown): Problem {
  if (error instanceof HostError) return error.problem;
  return { code: 'internal', message: error instanceof Error ? error.message : String(error) };
}

function valueOf<Value>(reply: Reply): Value {
  if ('problem' in reply) throw new HostError(reply.problem);
  return reply.value as Value;
}

type AsyncHost = {
  [Name in CallName]: (...request: Parameters<HostApi[Name]>) => Promise<ReturnType<HostApi[Name]>>;
};

export const host = new Proxy({} as AsyncHost, {
  // Vue's reactive proxies cannot cross to another process, so each request is copied.
  get: (_target, name: CallName) => (request: unknown) =>
    bridge.call(name, JSON.parse(JSON.stringify(request ?? null))).then(valueOf),
});

export function addFile(file: File): Promise<FileRef> {
  return bridge.addFile(file).then(valueOf<FileRef>);
}

export function pickFile(kind: 'data' | 'project'): Promise<FileRef | null> {
  return bridge.pickFile(kind).then(valueOf<FileRef | null>);
}

const listeners = new Set<(event: HostEvent) => void>();
let subscribed = false;

/** Returns a function that stops the listening. */
export function onHostEvent(listener: (event: HostEvent) => void): () => void {
  listeners.add(listener);
  if (!subscribed) bridge.subscribe((event) => listeners.forEach((notify) => notify(event)));
  subscribed = true;
  return () => listeners.delete(listener);
}
