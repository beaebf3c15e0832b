import { utilityProcess } from 'electron';
import type { StartWorker } from '../jobs/protocol';

/** Only after the application is ready. */
export function utilityWorkers(entry: string): StartWorker {
  return ({ onMessage, onExit }) => {
    const child = utilityProcess.fork(entry, [], { serviceName: 'Stratiscope', stdio: 'ignore' });
    child.on('message', onMessage);
    child.on('exit', onExit);
    // 'exit' always follows a fatal error, but an 'error' that nobody hears would be thrown.
    child.on('error', () => undefined);
    return {
      send: (message) => child.postMessage(message),
      kill() {
        // A process that has not spawned yet cannot be killed.
        if (child.pid === undefined) child.once('spawn', () => child.kill());
        else child.kill();
      },
    };
  };
}
