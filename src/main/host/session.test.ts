import { readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch';
import { claimSession } from './recovery';
import { Session } from './session';

const scratch = scratchFolder();
const listeners = { onChange: () => undefined, onAutosaveError: expect.unreachable };
const start = async (home) => new Session(await claimSession(scratch(home)), listeners);

/** Leaves unsaved work under the number of a process that is alive. */
async function leaveWork(home) {
  const session = await start(home);
  session.manifest.notes = 'Not yet saved.';
  session.changed();
  await session.close(false);
  const folder = scratch(home, 'sessions', `${process.ppid}-0123abcd`);
  renameSync(session.folder, folder);
  return folder;
}

test("work comes back although its process's number is in use, and to one instance only", async () => {
  await leaveWork('reused');
  const together = await Promise.all([start('reused'), start('reused')]);
  expect(together.map(({ manifest }) => manifest.notes).sort()).toEqual(['', 'Not yet saved.']);
  expect((await start('reused')).recovered).toBe(false);
  expect(readdirSync(scratch('reused', 'sessions'))).toHaveLength(3);
});

test('an earlier version holds no lock, so its folder is left while its process runs', async () => {
  const folder = await leaveWork('earlier');
  rmSync(join(folder, 'locked'));
  expect((await start('earlier')).recovered).toBe(false);
  renameSync(folder, scratch('earlier', 'sessions', `${2 ** 31 - 1}-0123abcd`));
  expect((await start('earlier')).recovered).toBe(true);
});

test('recovery clears half-written files and copies that were never downloaded', async () => {
  const folder = await leaveWork('untidy');
  const blob = 'a'.repeat(64);
  for (const name of [
    '.autosave.json.0123abcd.part',
    'outgoing/copy',
    'blobs/.incoming-1.0123abcd.part',
    `blobs/${blob}`,
  ]) {
    writeFileSync(join(folder, name), '');
  }
  const { folder: adopted } = await start('untidy');
  expect(readdirSync(adopted).sort()).toEqual(['autosave.json', 'blobs', 'locked', 'outgoing']);
  expect(readdirSync(join(adopted, 'outgoing'))).toEqual([]);
  expect(readdirSync(join(adopted, 'blobs'))).toEqual([blob]);
});
