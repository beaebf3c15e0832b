// Makes a child process look like Electron's utility process from the inside.
import { isMainThread } from 'node:worker_threads';
import { crossing } from './electron-stand-in.mjs';

if (isMainThread) {
  const send = process.send.bind(process);
  process.send = undefined;
  process.parentPort = {
    on: (name, listener) => process.on(name, (data) => listener({ data, ports: [] })),
    postMessage: (message) => send(crossing(message)),
  };
}
