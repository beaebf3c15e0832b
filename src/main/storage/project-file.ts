import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { createHash } from 'node:crypto';
import yauzl from 'yauzl';
import yazl from 'yazl';
import { InputError } from '@core/data/errors';
import { asFileError } from '../problems';
import { writeAtomically } from './atomic';
import type { BlobStore } from './blobs';
import { damaged } from './formats';
import { blobsOf, manifestText, parseManifest, type Manifest } from './manifest';

const MANIFEST = 'project.json';
const MANIFEST_CHECKSUM = 'project.sha256';
const LARGEST_MANIFEST = 256 << 20;

const blobEntry = (id: string): string => `blobs/${id}`;
const sha256 = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

export async function writeProjectFile(
  path: string,
  manifest: Manifest,
  store: BlobStore,
): Promise<void> {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error) => output.destroy(error));
  const text = Buffer.from(manifestText(manifest));
  zip.addBuffer(text, MANIFEST);
  zip.addBuffer(Buffer.from(sha256(text)), MANIFEST_CHECKSUM);
  for (const id of blobsOf(manifest)) {
    zip.addFile(store.pathOf(id), blobEntry(id), { compressionLevel: 1 });
  }
  zip.end();
  await writeAtomically(path, output);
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

async function unpackProject(zip: yauzl.ZipFile, name: string, store: BlobStore) {
  const entries = await listEntries(zip);
  const openEntry = (entryName: string, largest = Infinity): Promise<Readable> => {
    const entry = entries.get(entryName);
    if (!entry || entry.uncompressedSize > largest) {
      throw damaged('project', name, 'a part of it is missing');
    }
    return promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip))(entry);
  };
  const text = await buffer(await openEntry(MANIFEST, LARGEST_MANIFEST));
  const manifest = parseManifest(name, text.toString());
  const changed = damaged('project', name, 'a part of it has changed since it was saved');
  const checksum = await buffer(await openEntry(MANIFEST_CHECKSUM, 64));
  if (checksum.toString() !== sha256(text)) throw changed;
  for (const id of blobsOf(manifest)) {
    const added = await store.add(await openEntry(blobEntry(id)));
    if (added.id !== id) throw changed;
  }
  return manifest;
}

/** Copies the project's blobs into `store`, checking each against its name. The file is only read. */
export async function readProjectFile(
  path: string,
  name: string,
  store: BlobStore,
): Promise<Manifest> {
  let zip: yauzl.ZipFile | undefined;
  try {
    const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);
    zip = await open(path, { lazyEntries: true, autoClose: false });
    return await unpackProject(zip, name, store);
  } catch (thrown) {
    const error = asFileError(thrown);
    throw error instanceof InputError ? error : damaged('project', name, 'it cannot be unpacked');
  } finally {
    zip?.close();
  }
}
