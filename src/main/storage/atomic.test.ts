import { readdirSync, readFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch';
import { writeAtomically } from './atomic';
import { BlobStore } from './blobs';

vi.mock('node:fs/promises', async (original) => {
  const actual = await original();
  return { ...actual, rename: vi.fn(actual.rename) };
});

const scratch = scratchFolder();
const inUse = Object.assign(new Error('operation not permitted'), { code: 'EPERM' });

afterEach(() => vi.restoreAllMocks());

test('on Windows, a save outlasts a program that briefly holds the file', async () => {
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  rename.mockRejectedValueOnce(inUse).mockRejectedValueOnce(inUse);
  await writeAtomically(scratch('saved'), 'new');
  expect(readFileSync(scratch('saved'), 'utf8')).toBe('new');
});

test('a file that is stored again does not replace the copy that a worker may be reading', async () => {
  const store = new BlobStore(scratch());
  const id = await store.put('the same');
  rename.mockClear();
  expect(await store.put('the same')).toBe(id);
  expect(rename.mock.calls.map(([, to]) => to)).not.toContain(store.pathOf(id));
  expect(readdirSync(scratch()).filter((name) => name.startsWith('incoming'))).toEqual([]);
});
