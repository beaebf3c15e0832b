// The xz container and its LZMA2 chunks. The libraries for it are asynchronous or native.
import { sha256 } from '@noble/hashes/sha2.js';
import { crc32 } from '../checksum';
import { Cursor, ensure } from '../cursor';
import { LzmaModel } from './lzma';

const CHECK = { none: 0, crc32: 1, crc64: 4, sha256: 10 };
/** A chunk's first byte: from each value on, it does this and all that come before. */
const CHUNK = { packed: 0x80, newModel: 0xa0, newProperties: 0xc0, newHistory: 0xe0 };
const STORED_WITH_NEW_HISTORY = 1;
/** In halves, since BigInt is slow. */
const CRC64_TABLE = Array.from({ length: 256 }, (_, byte) => {
  let crc = BigInt(byte);
  for (let bit = 0; bit < 8; bit++) crc = (crc >> 1n) ^ (crc & 1n ? 0xc96c5795d7870f42n : 0n);
  return Int32Array.of(Number(crc & 0xffffffffn), Number(crc >> 32n));
});

interface Chunk {
  control: number;
  size: number;
  properties?: number;
  bytes: Uint8Array;
}

function readChunks(file: Cursor): Chunk[] {
  const chunks: Chunk[] = [];
  const readSize = () => 256 * file.unsigned(1) + file.unsigned(1) + 1;
  for (let control = file.unsigned(1); control !== 0; control = file.unsigned(1)) {
    const isPacked = control >= CHUNK.packed;
    ensure(isPacked || control <= 2);
    const size = readSize() + (isPacked ? (control & 0x1f) << 16 : 0);
    const length = isPacked ? readSize() : size;
    const properties = control >= CHUNK.newProperties ? file.unsigned(1) : undefined;
    chunks.push({ control, size, properties, bytes: file.take(length) });
  }
  return chunks;
}

function decodeChunks(chunks: Chunk[], output: Uint8Array): void {
  let model: LzmaModel | undefined;
  let [at, history] = [0, 0];
  for (const { control, size, properties = model?.properties, bytes } of chunks) {
    if (control >= CHUNK.newHistory || control === STORED_WITH_NEW_HISTORY) history = at;
    if (control >= CHUNK.newModel && properties !== undefined) model = new LzmaModel(properties);
    if (control < CHUNK.packed) output.set(bytes, at);
    else {
      ensure(model);
      model.decode(bytes, output.subarray(history, at + size), at - history);
    }
    at += size;
  }
}

function matchesCheck(file: Cursor, kind: number, bytes: Uint8Array): boolean {
  if (kind === CHECK.crc32) return file.unsigned(4) === crc32(bytes);
  if (kind === CHECK.sha256) return file.take(32).join() === sha256(bytes).join();
  if (kind !== CHECK.crc64) return kind === CHECK.none;
  let [low, high] = [-1, -1];
  for (let at = 0; at < bytes.length; at++) {
    const entry = CRC64_TABLE[(low ^ bytes[at]) & 0xff];
    low = entry[0] ^ ((low >>> 8) | (high << 24));
    high = entry[1] ^ (high >>> 8);
  }
  return file.signed(4) === ~low && file.signed(4) === ~high;
}

function readVariableNumber(file: Cursor): number {
  let value = 0;
  for (let weight = 1; ; weight *= 128) {
    const byte = file.unsigned(1);
    value += (byte & 0x7f) * weight;
    if (byte < 0x80) return value;
  }
}

/** `allow` is told the size of each block before any memory is taken for it. */
export function* unpackXz(bytes: Uint8Array, allow: (size: number) => void): Iterable<Uint8Array> {
  const file = new Cursor(bytes, true);
  const align = () => file.skip(-file.at & 3);
  while (file.left > 0) {
    const check = file.expect('\xfd7zXZ\0\0').part(5).unsigned(1);
    let blocks = 0;
    for (let words = file.unsigned(1); words !== 0; words = file.unsigned(1), blocks++) {
      // A lone filter is LZMA2. The others are for programs, not for tables.
      ensure((file.take(4 * words + 3)[0] & 3) === 0);
      const chunks = readChunks(file);
      const size = chunks.reduce((total, chunk) => total + chunk.size, 0);
      allow(size);
      const output = new Uint8Array(size);
      decodeChunks(chunks, output);
      align();
      ensure(matchesCheck(file, check, output));
      yield output;
    }
    ensure(readVariableNumber(file) === blocks);
    file.list(2 * blocks, () => readVariableNumber(file));
    align();
    file.skip(14);
    file.expect('YZ');
    while (file.accept('\0\0\0\0'));
  }
}
