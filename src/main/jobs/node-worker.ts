import { fork } from 'node:child_process';
import type { FromWorker, StartWorker } from './protocol';

export function nodeWorkers(entry: string): StartWorker {
  return ({ onMessage, onExit }) => {
    const child = fork(entry, [], {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    child.on('message', (message) => onMessage(message as FromWorker));
    child.on('exit', onExit);
    child.on('error', onExit);
    return {
      send: (message) => child.send(message),
      kill: () => child.kill('SIGKILL'),
    };
  };
}
