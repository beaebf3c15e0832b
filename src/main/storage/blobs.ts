import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, existsSync, readFileSync } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { pack, unpack } from '@core/analysis/pack';
import { InputError } from '@core/data/errors';
import type { FileRef } from '../host/specs';
import { renamePatiently, writeAtomically } from './atomic';

/** A folder of unchanging files, each named by the SHA-256 of its contents. */
export class BlobStore {
  constructor(readonly folder: string) {}

  pathOf(id: string): string {
    return join(this.folder, id);
  }

  async add(
    chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  ): Promise<{ id: string; size: number }> {
    const hash = createHash('sha256');
    let size = 0;
    async function* measured() {
      for await (const chunk of chunks) {
        hash.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }
    const incoming = this.pathOf(`incoming-${randomUUID()}`);
    await writeAtomically(incoming, measured());
    const id = hash.digest('hex');
    // Windows cannot replace a file that a worker is reading, and the contents are the same.
    if (existsSync(this.pathOf(id))) await rm(incoming);
    else await renamePatiently(incoming, this.pathOf(id));
    return { id, size };
  }

  async addFile(path: string): Promise<FileRef> {
    await requireRegularFile(path);
    return { ...(await this.add(createReadStream(path))), name: basename(path) };
  }

  async put(value: unknown): Promise<string> {
    return (await this.add([pack(value)])).id;
  }

  get<Value>(id: string): Value {
    return unpack(readFileSync(this.pathOf(id))) as Value;
  }
}

async function requireRegularFile(path: string): Promise<number> {
  const status = await stat(path);
  if (status.isFile()) return status.size;
  const what = status.isDirectory() ? 'a folder' : 'not an ordinary file';
  const zip = status.isDirectory() ? ' A folder of count files can be read once it is zipped.' : '';
  throw new InputError(
    'not-a-file',
    `${path} is ${what}. Choose a file that is saved on disk.${zip}`,
  );
}

/** Identifies a file where it lies, without copying it. */
export async function describeFile(path: string): Promise<FileRef> {
  const size = await requireRegularFile(path);
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk);
  return { id: hash.digest('hex'), name: basename(path), size };
}
