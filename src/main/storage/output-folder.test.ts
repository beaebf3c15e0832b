import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { afterEach, expect, it, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/scratch';
import { toProblemError } from '../problems';
import { BlobStore } from './blobs';
import { replaceOutput } from './output-folder';

vi.mock('node:fs/promises', async (original) => {
  const actual = await original();
  return { ...actual, open: vi.fn(actual.open), rename: vi.fn(actual.rename) };
});

const scratch = scratchFolder();
const actual = await vi.importActual('node:fs/promises');
const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(scratch(folder)).map((name) => [name, readFileSync(scratch(folder, name), 'utf8')]),
  );
const summary = (method) => JSON.stringify({ method, warnings: [], finding: '', version: '' });
const FIRST = {
  'summary.json': summary('first'),
  'assignments.csv': 'id,group,p1\nsecret,1,1\n',
  'features.csv': 'id,score\nG1,1\n',
};
const SECOND = { 'summary.json': summary('second'), 'assignments.csv': 'id,group,p1\n1,1,1\n' };

/** Makes the nth call from now fail, as the system would. */
function failAt(mocked, real, nth, code) {
  for (let call = 1; call < nth; call++) mocked.mockImplementationOnce(real);
  mocked.mockRejectedValueOnce(Object.assign(new Error(code), { code }));
}

afterEach(() => vi.resetAllMocks());

it.each([1, 2])('keeps the last run whole when the disk fills at file %i', async (nth) => {
  await replaceOutput(scratch(`full-${nth}`), FIRST, []);
  failAt(open, actual.open, nth, 'ENOSPC');
  await expect(replaceOutput(scratch(`full-${nth}`), SECOND, [])).rejects.toThrow(
    `${scratch(`full-${nth}`)} could not be written because the disk is full.`,
  );
  expect(contentsOf(`full-${nth}`)).toEqual(FIRST);
});

it.each([1, 2, 3, 4, 5])('puts the last run back when move %i is refused', async (nth) => {
  await replaceOutput(scratch(`refused-${nth}`), FIRST, []);
  failAt(rename, actual.rename, nth, 'EROFS');
  await expect(replaceOutput(scratch(`refused-${nth}`), SECOND, [])).rejects.toThrow(/read-only/);
  expect(contentsOf(`refused-${nth}`)).toEqual(FIRST);
});

it('leaves one whole run when two end together', async () => {
  await Promise.all([FIRST, SECOND].map((files) => replaceOutput(scratch('both'), files, [])));
  expect([FIRST, SECOND]).toContainEqual(contentsOf('both'));
});

it("removes our leftovers, and none of the analyst's files, whatever their names", async () => {
  await replaceOutput(scratch('shared'), FIRST, []);
  const theirs = {
    'notes.txt': 'mine',
    '.notes.txt.0123abcd.part': 'mine',
    'report.pdf': '%PDF-1.4 mine',
    'model.json': '{}',
    'map.csv': 'id,ward\n1,north\n',
    'tables.xlsx': 'not a zip',
  };
  mkdirSync(scratch('shared', '.stratiscope.0123abcd.part', 'earlier'), { recursive: true });
  const written = { ...theirs, '.report.html.0123abcd.part': '', 'assignments.csv': 'edited' };
  for (const [name, text] of Object.entries(written)) writeFileSync(scratch('shared', name), text);
  const warnings = await replaceOutput(scratch('shared'), SECOND, []);
  expect(contentsOf('shared')).toEqual({ ...theirs, ...SECOND, 'assignments-kept.csv': 'edited' });
  expect(warnings).toEqual([expect.stringContaining('kept as assignments-kept.csv')]);
});

it('takes no table for ours in a folder that never held a run', async () => {
  mkdirSync(scratch('fresh'));
  writeFileSync(scratch('fresh', 'features.csv'), FIRST['features.csv']);
  await replaceOutput(scratch('fresh'), SECOND, []);
  expect(contentsOf('fresh')).toEqual({ ...SECOND, 'features.csv': FIRST['features.csv'] });
});

it('neither removes nor replaces an input', async () => {
  await replaceOutput(scratch('inputs'), FIRST, []);
  const using = (name) => replaceOutput(scratch('inputs'), SECOND, [scratch('inputs', name)]);
  await expect(using('assignments.csv')).rejects.toMatchObject({ code: 'output-clash' });
  await using('features.csv');
  expect(contentsOf('inputs')).toEqual({ ...FIRST, ...SECOND });
});

it('names a full disk without the path of a working file', async () => {
  const store = new BlobStore(scratch('sessions', '12-0123abcd', 'blobs'));
  mkdirSync(store.folder, { recursive: true });
  failAt(open, actual.open, 1, 'ENOSPC');
  const { message } = await store.put('anything').catch(toProblemError);
  expect(message).toMatch(/^The disk is full[^/\\]*$/);
  expect(readdirSync(store.folder)).toEqual([]);
});
