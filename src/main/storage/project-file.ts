import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { createHash } from 'node:crypto';
import yauzl from 'yauzl';
import yazl from 'yazl';
import { InputError } from '@core/data/errors';
import { asFileError } from '../problems';
import { writeInTurn } from './atomic';
import type { BlobStore } from './blobs';
import { damaged } from './formats';
import { withLock } from './lock';
import { blobsOf, manifestText, parseManifest, type Manifest } from './manifest';

const MANIFEST = 'project.json';
const MANIFEST_CHECKSUM = 'project.sha256';
const LARGEST_MANIFEST = 256 << 20;

const blobEntry = (id: string): string => `blobs/${id}`;
const sha256 = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** A project as its file held it. The fingerprint changes with anything in the file. */
export interface OnDisk {
  manifest: Manifest;
  fingerprint: string;
}

function zipped(text: Buffer, manifest: Manifest, store: BlobStore): Readable {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error) => output.destroy(asFileError(error) as Error));
  zip.addBuffer(text, MANIFEST);
  zip.addBuffer(Buffer.from(sha256(text)), MANIFEST_CHECKSUM);
  for (const id of blobsOf(manifest)) {
    zip.addFile(store.pathOf(id), blobEntry(id), { compressionLevel: 1 });
  }
  zip.end();
  return output;
}

/**
 * Returns the new fingerprint. With `replacing`, a file at `path` is replaced only if it has that
 * fingerprint; null matches no file.
 */
export async function writeProjectFile(
  path: string,
  manifest: Manifest,
  store: BlobStore,
  replacing?: string | null,
): Promise<string> {
  const text = Buffer.from(manifestText(manifest));
  const requireUnchanged = async () => {
    if (replacing === undefined || !existsSync(path) || (await holds(path, replacing))) return;
    throw new InputError(
      'changed-elsewhere',
      `${basename(path)} has changed since you opened or last saved it, perhaps in another window. ` +
        'It has been left as it is, and your work is not yet saved. Save a copy to keep both.',
    );
  };
  await writeInTurn(path, () => zipped(text, manifest, store), requireUnchanged);
  return sha256(text);
}

/** Removes a project's file, unless it has changed. True when it was removed. */
export function removeProjectFile(path: string, fingerprint: string | null): Promise<boolean> {
  return withLock(dirname(path), async () => {
    if (!(await holds(path, fingerprint))) return false;
    await rm(path);
    return true;
  });
}

/** Contents decide, not dates: a sync client touches files that it has not changed. */
function holds(path: string, fingerprint: string | null): Promise<boolean> {
  return withEntries(path, basename(path), async (openEntry) => {
    return sha256(await buffer(await openEntry(MANIFEST, LARGEST_MANIFEST))) === fingerprint;
  }).catch(() => false);
}

function listEntries(zip: yauzl.ZipFile): Promise<Map<string, yauzl.Entry>> {
  return new Promise((resolve, reject) => {
    const entries = new Map<string, yauzl.Entry>();
    zip.on('entry', (entry: yauzl.Entry) => {
      entries.set(entry.fileName, entry);
      zip.readEntry();
    });
    zip.on('end', () => resolve(entries)).on('error', reject);
    zip.readEntry();
  });
}

type OpenEntry = (entryName: string, largest?: number) => Promise<Readable>;

async function withEntries<Result>(
  path: string,
  name: string,
  work: (openEntry: OpenEntry) => Promise<Result>,
): Promise<Result> {
  const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);
  const zip = await open(path, { lazyEntries: true, autoClose: false });
  try {
    const entries = await listEntries(zip);
    return await work((entryName, largest = Infinity) => {
      const entry = entries.get(entryName);
      if (!entry || entry.uncompressedSize > largest) {
        throw damaged('project', name, 'a part of it is missing');
      }
      return promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip))(entry);
    });
  } finally {
    zip.close();
  }
}

async function unpackProject(
  openEntry: OpenEntry,
  name: string,
  store: BlobStore,
): Promise<OnDisk> {
  const text = await buffer(await openEntry(MANIFEST, LARGEST_MANIFEST));
  const manifest = parseManifest(name, text.toString());
  const changed = damaged('project', name, 'a part of it has changed since it was saved');
  const fingerprint = sha256(text);
  const checksum = await buffer(await openEntry(MANIFEST_CHECKSUM, 64));
  if (checksum.toString() !== fingerprint) throw changed;
  for (const id of blobsOf(manifest)) {
    const added = await store.add(await openEntry(blobEntry(id)));
    if (added.id !== id) throw changed;
  }
  return { manifest, fingerprint };
}

/** Copies the project's blobs into `store`, checking each against its name. The file is only read. */
export async function readProjectFile(
  path: string,
  name: string,
  store: BlobStore,
): Promise<OnDisk> {
  try {
    return await withEntries(path, name, (openEntry) => unpackProject(openEntry, name, store));
  } catch (thrown) {
    const error = asFileError(thrown);
    throw error instanceof InputError ? error : damaged('project', name, 'it cannot be unpacked');
  }
}
