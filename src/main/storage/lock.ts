import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, openSync, realpathSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '@core/data/errors';

export interface Lock {
  /** False where the system offers no lock, so that holding this one proves nothing. */
  isReal: boolean;
  release(): void;
}

// macOS's flag for taking flock's lock on opening, which Node does not name.
const O_EXLOCK = 0x20;
// Versions of Node differ in how they pad a shorter address, and would miss each other's locks.
const ADDRESS_LENGTH = 108;
const HELD = ['EADDRINUSE', 'EAGAIN'];
const WAIT = { stepMs: 50, steps: 1200 };

/** Linux and Windows let one process at a time listen on a name. Nothing is sent or received. */
async function takeName(folder: string): Promise<() => void> {
  const name = `stratiscope-${createHash('sha256').update(folder).digest('hex')}`;
  const address =
    process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : `\0${name}`.padEnd(ADDRESS_LENGTH, '-');
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen(address), 'listening');
  return () => server.close();
}

function openLocked(folder: string): () => void {
  const descriptor = openSync(folder, constants.O_RDONLY | constants.O_NONBLOCK | O_EXLOCK);
  return () => closeSync(descriptor);
}

/**
 * Locks a folder against other holders on this computer; null when there is one already. The
 * system releases the lock when the process ends, however it ends.
 */
export async function tryLock(folder: string): Promise<Lock | null> {
  try {
    const real = realpathSync.native(folder);
    const release = process.platform === 'darwin' ? openLocked(real) : await takeName(real);
    return { isReal: true, release };
  } catch (error) {
    const isHeld = HELD.includes((error as NodeJS.ErrnoException).code ?? '');
    return isHeld ? null : { isReal: false, release: () => undefined };
  }
}

/** Waits for its turn to write in a folder. */
export async function withLock<Result>(
  folder: string,
  work: () => Promise<Result>,
): Promise<Result> {
  for (let step = 0; step < WAIT.steps; step++) {
    const lock = await tryLock(folder);
    if (lock) return work().finally(lock.release);
    await sleep(WAIT.stepMs);
  }
  const message = `Another Stratiscope is writing in ${folder}. Try again when it has finished.`;
  throw new InputError('folder-busy', message);
}
