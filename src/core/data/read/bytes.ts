import { Gunzip } from 'fflate';
import { InputError } from '../errors';
import { crc32 } from './checksum';
import type { Context } from './context';
import { damaged, LIMITS, tooLarge } from './limits';
import type { ByteSource } from './types';

/** Each call starts again from the first byte. */
export type Chunks = () => Iterable<Uint8Array>;

const CHUNK_BYTES = 1 << 16;
const RATIO_CHECKED_FROM = 50e6;

export function bytesSource(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) };
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function* chunksOf(
  context: Context,
  source: ByteSource,
  start = 0,
  length = source.size,
): Iterable<Uint8Array> {
  for (let done = 0; done < length; done += CHUNK_BYTES) {
    const size = Math.min(CHUNK_BYTES, length - done);
    context.advance((done + size) / length);
    yield source.read(start + done, size);
  }
}

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

/** At least `length` bytes from the start, where there are that many. */
export function firstBytes(chunks: Chunks, length: number): Uint8Array {
  const taken: Uint8Array[] = [];
  let total = 0;
  for (const chunk of chunks()) {
    taken.push(new Uint8Array(chunk));
    total += chunk.length;
    if (total >= length) break;
  }
  return concatenate(taken);
}

export function checkHeldSize(context: Context, size: number): void {
  if (size <= LIMITS.heldBytes) return;
  const unit = 'MB, unpacked, for a file that is not plain text';
  throw tooLarge(context.name, LIMITS.heldBytes / 1e6, unit, 'Save the table as CSV.');
}

export function heldWhole(context: Context, chunks: Chunks): Uint8Array {
  const bytes = firstBytes(chunks, LIMITS.heldBytes + 1);
  checkHeldSize(context, bytes.length);
  return bytes;
}

export function checkUnpackedSize(name: string, packed: number, unpacked: number): void {
  if (unpacked > LIMITS.textBytes) {
    throw tooLarge(name, LIMITS.textBytes / 1e9, 'GB of text', 'Keep fewer features or samples.');
  }
  if (unpacked < RATIO_CHECKED_FROM || unpacked < packed * LIMITS.packingRatio) return;
  throw new InputError(
    'too-large',
    `${name} is too large: it unpacks to over ${LIMITS.packingRatio} times its size, which is ` +
      'the limit. If it really holds data, unpack it yourself and open the result.',
  );
}

interface Inflater {
  push(chunk: Uint8Array, final: boolean): void;
}

/** Feeds an inflater, and yields what it has put in `output` after each piece. */
export function* inflated(
  name: string,
  packed: Iterable<Uint8Array>,
  inflater: Inflater,
  output: Uint8Array[],
): Iterable<Uint8Array> {
  let read = 0;
  let written = 0;
  function* push(chunk: Uint8Array, final: boolean) {
    try {
      inflater.push(chunk, final);
    } catch {
      throw damaged(name, 'it cannot be unpacked');
    }
    read += chunk.length;
    for (const piece of output) written += piece.length;
    checkUnpackedSize(name, read, written);
    yield* output.splice(0);
  }
  for (const chunk of packed) yield* push(new Uint8Array(chunk), false);
  yield* push(new Uint8Array(0), true);
}

/** A gzip file may hold many members, as bgzip writes; each ends with its own checksum. */
export function* gunzipped(context: Context, source: ByteSource): Iterable<Uint8Array> {
  const output: Uint8Array[] = [];
  let crc = 0;
  const endMember = (end: number) => {
    if (end < 18 || viewOf(source.read(end - 8, 4)).getUint32(0, true) !== crc) {
      throw damaged(context.name, 'its contents do not match its checksum');
    }
    crc = 0;
  };
  const inflater = new Gunzip((chunk) => {
    crc = crc32(chunk, crc);
    output.push(chunk);
  });
  inflater.onmember = endMember;
  yield* inflated(context.name, chunksOf(context, source), inflater, output);
  endMember(source.size);
}
