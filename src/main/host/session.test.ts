import { utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch';
import { Session } from './session';

const scratch = scratchFolder();
const listeners = { onChange: () => undefined, onAutosaveError: expect.unreachable };

test("work from before a restart comes back, although its process's number is in use", async () => {
  const crashed = new Session(scratch(), listeners);
  crashed.manifest.notes = 'Not yet saved.';
  crashed.changed();
  await crashed.close(false);
  expect(new Session(scratch(), listeners).recovered).toBe(false);

  utimesSync(crashed.folder, 0, 0);
  expect(new Session(scratch(), listeners).manifest.notes).toBe('Not yet saved.');
  expect(new Session(scratch(), listeners).recovered).toBe(false);
});
