import { Inflate } from 'fflate';
import { InputError } from '../errors';
import { checkUnpackedSize, chunksOf, inflated, viewOf } from './bytes';
import { crc32 } from './checksum';
import type { Context } from './context';
import { damaged } from './limits';
import type { ByteSource } from './types';

// The directory is read here, not by fflate, which would need the whole archive in memory.
export interface ZipEntry {
  name: string;
  encrypted: boolean;
  method: number;
  crc: number;
  packedSize: number;
  size: number;
  offset: number;
}

const END_OF_DIRECTORY = 0x06054b50;
const DIRECTORY_ENTRY = 0x02014b50;
const LONGEST_END = 22 + 0xffff;
const LONGEST_DIRECTORY = 16e6;
const IN_ZIP64 = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

function directoryOf(source: ByteSource): Uint8Array {
  const tail = viewOf(source.read(Math.max(0, source.size - LONGEST_END), LONGEST_END));
  let end = tail.byteLength - 22;
  while (tail.getUint32(end, true) !== END_OF_DIRECTORY) end--;
  let length = tail.getUint32(end + 12, true);
  let start = tail.getUint32(end + 16, true);
  if (start === IN_ZIP64) {
    const record = viewOf(source.read(Number(tail.getBigUint64(end - 12, true)), 56));
    length = Number(record.getBigUint64(40, true));
    start = Number(record.getBigUint64(48, true));
  }
  return source.read(start, Math.min(length, LONGEST_DIRECTORY));
}

function readLargeSizes(entry: ZipEntry, extra: DataView): void {
  let at = 0;
  while (at < extra.byteLength && extra.getUint16(at, true) !== 1) {
    at += 4 + extra.getUint16(at + 2, true);
  }
  for (const field of ['size', 'packedSize', 'offset'] as const) {
    if (entry[field] !== IN_ZIP64) continue;
    entry[field] = Number(extra.getBigUint64(at + 4, true));
    at += 8;
  }
}

function parseDirectory(directory: Uint8Array): ZipEntry[] {
  const view = viewOf(directory);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < directory.length;) {
    if (view.getUint32(at, true) !== DIRECTORY_ENTRY) throw new RangeError('Not an entry.');
    const nameEnd = at + 46 + view.getUint16(at + 28, true);
    const extraEnd = nameEnd + view.getUint16(at + 30, true);
    const entry = {
      name: new TextDecoder().decode(directory.subarray(at + 46, nameEnd)),
      encrypted: (view.getUint16(at + 8, true) & 1) === 1,
      method: view.getUint16(at + 10, true),
      crc: view.getUint32(at + 16, true),
      packedSize: view.getUint32(at + 20, true),
      size: view.getUint32(at + 24, true),
      offset: view.getUint32(at + 42, true),
    };
    const { size, packedSize, offset } = entry;
    if ([size, packedSize, offset].includes(IN_ZIP64)) {
      readLargeSizes(entry, viewOf(directory.subarray(nameEnd, extraEnd)));
    }
    entries.push(entry);
    at = extraEnd + view.getUint16(at + 32, true);
  }
  return entries;
}

export function listZip(context: Context, source: ByteSource): ZipEntry[] {
  try {
    return parseDirectory(directoryOf(source));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw damaged(context.name, 'its list of contents cannot be read');
  }
}

export function* unzipped(
  context: Context,
  source: ByteSource,
  entry: ZipEntry,
): Iterable<Uint8Array> {
  if (entry.encrypted || (entry.method !== STORED && entry.method !== DEFLATED)) {
    throw new InputError(
      'unreadable-archive',
      `${context.name} has a password or an unusual compression. Unpack it, and open the result.`,
    );
  }
  checkUnpackedSize(context.name, entry.packedSize, entry.size);
  if (entry.offset + 30 + entry.packedSize > source.size) {
    throw damaged(context.name, 'it ends too soon');
  }
  const header = viewOf(source.read(entry.offset, 30));
  const start = entry.offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  const packed = chunksOf(context, source, start, entry.packedSize);
  const output: Uint8Array[] = [];
  const inflater = new Inflate((chunk) => output.push(chunk));
  const chunks =
    entry.method === STORED ? packed : inflated(context.name, packed, inflater, output);
  let crc = 0;
  let size = 0;
  for (const chunk of chunks) {
    crc = crc32(chunk, crc);
    size += chunk.length;
    if (size > entry.size) break;
    yield chunk;
  }
  if (crc !== entry.crc || size !== entry.size) {
    throw damaged(context.name, 'its contents do not match its checksum');
  }
}
