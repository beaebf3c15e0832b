import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { InputError } from '@core/data/errors';
import { asFileError } from '../problems';
import { clearDrafts, draftPath, renamePatiently, writeDurably } from './atomic';
import { withLock } from './lock';
import { isOutputName, resultFilesIn, simulatedFilesIn } from './own-files';

export type OutputFiles = Record<string, string | Uint8Array>;
type Move = [from: string, to: string];

const STAGING = 'stratiscope';
/** It leaves first and arrives last, so a folder that has it holds one whole run. */
const SUMMARY = 'summary.json';

function failure(error: unknown, path: string): unknown {
  const worded = asFileError(error, path);
  if (!(worded instanceof InputError) || worded.remedy) return worded;
  return new InputError(worded.code, worded.message, { option: 'out' });
}

/** Lends an empty folder inside `folder`, since only there is a rename sure to be possible. */
async function withStaging<Result>(
  folder: string,
  work: (staging: string) => Promise<Result>,
): Promise<Result> {
  try {
    await mkdir(folder, { recursive: true });
    return await withLock(folder, async () => {
      await clearDrafts(folder, (name) => name === STAGING || isOutputName(name));
      const staging = draftPath(join(folder, STAGING));
      await mkdir(staging);
      return work(staging).finally(() =>
        rm(staging, { force: true, recursive: true, maxRetries: 3 }),
      );
    });
  } catch (error) {
    throw failure(error, folder);
  }
}

/** A folder that cannot be written to should be found out before the wait, not after it. */
export function requireWritable(folder: string): Promise<void> {
  return withStaging(folder, (staging) => writeDurably(join(staging, 'trial'), 'trial'));
}

/** Makes every move or, when one fails, none. */
async function moveAll(moves: Move[], folder: string): Promise<void> {
  for (const [at, [from, to]] of moves.entries()) {
    try {
      await renamePatiently(from, to);
    } catch (error) {
      for (const [was, is] of moves.slice(0, at).reverse()) await renamePatiently(is, was);
      throw failure(error, join(folder, parse(from).base));
    }
  }
}

function unusedName(folder: string, taken: string): string {
  const { name, ext } = parse(taken);
  for (let count = 1; ; count++) {
    const free = `${name}-kept${count > 1 ? `-${count}` : ''}${ext}`;
    if (!existsSync(join(folder, free))) return free;
  }
}

function isAmong(paths: string[], path: string): boolean {
  const real = (one: string) => (existsSync(one) ? realpathSync.native(one) : one);
  return paths.map(real).includes(real(path));
}

/**
 * Puts one command's files in place of those of earlier commands, all or none. The analyst's own
 * files and the `inputs` are never removed. Returns warnings.
 */
export function replaceOutput(
  folder: string,
  files: OutputFiles,
  inputs: string[],
): Promise<string[]> {
  const at = (name: string) => join(folder, name);
  const names = Object.keys(files).sort(
    (one, other) => Number(one === SUMMARY) - Number(other === SUMMARY),
  );
  return withStaging(folder, async (staging) => {
    const clash = names.find((name) => isAmong(inputs, at(name)));
    if (clash) {
      const message = `Writing ${clash} would replace an input file. Choose another output folder.`;
      throw new InputError('output-clash', message);
    }
    // Simulated data are the input of other runs, so only another simulation removes them.
    const simulated = 'truth.json' in files ? await simulatedFilesIn(folder) : [];
    const earlier = [...resultFilesIn(folder), ...simulated].filter(
      (name) => !isAmong(inputs, at(name)),
    );
    const inTheWay = names
      .filter((name) => !earlier.includes(name) && lstatSync(at(name), { throwIfNoEntry: false }))
      .map((name) => [name, unusedName(folder, name)]);
    for (const name of names) await writeDurably(join(staging, name), files[name]);
    await mkdir(join(staging, 'earlier'));
    await moveAll(
      [
        ...earlier.map((name): Move => [at(name), join(staging, 'earlier', name)]),
        ...inTheWay.map(([name, kept]): Move => [at(name), at(kept)]),
        ...names.map((name): Move => [join(staging, name), at(name)]),
      ],
      folder,
    );
    return inTheWay.map(
      ([name, kept]) =>
        `The output folder held a ${name} that Stratiscope does not recognise as its own. It is kept as ${kept}.`,
    );
  });
}
