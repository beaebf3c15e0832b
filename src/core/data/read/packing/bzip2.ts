// bzip2, from its format's description. The libraries for it need Node's deprecated Buffer
// constructor or its streams.
import { ensure } from '../cursor';

const MARK = { block: 0x314159_265359, end: 0x177245_385090 };
const SYMBOLS_A_TABLE = 50;
const LONGEST_CODE = 20;
const PIECE_BYTES = 1 << 16;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

class Bits {
  at = 0;
  constructor(readonly bytes: Uint8Array) {}

  next(): number {
    const byte = this.bytes[this.at >>> 3];
    ensure(byte !== undefined);
    return (byte >> (7 - (this.at++ & 7))) & 1;
  }

  read(count: number): number {
    let value = 0;
    while (count-- > 0) value = 2 * value + this.next();
    return value;
  }
}

function moveToFront(list: Uint8Array, at: number): number {
  ensure(at < list.length);
  const item = list[at];
  list.copyWithin(1, 0, at);
  return (list[0] = item);
}

/** Reads the lengths of a canonical Huffman code, and returns what decodes one symbol. */
function readCode(bits: Bits, size: number): () => number {
  const byLength = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => []);
  for (let symbol = 0, length = bits.read(5); symbol < size; symbol++) {
    while (bits.next()) length += bits.next() ? -1 : 1;
    ensure(length >= 1 && length <= LONGEST_CODE);
    byLength[length].push(symbol);
  }
  return () => {
    for (let length = 1, code = 0; ; length++) {
      ensure(length <= LONGEST_CODE);
      code = 2 * code + bits.next();
      if (code < byLength[length].length) return byLength[length][code];
      code -= byLength[length].length;
    }
  };
}

function readUsedBytes(bits: Bits): Uint8Array {
  const setBits = () => [...Array(16).keys()].filter(() => bits.next());
  return Uint8Array.from(setBits().flatMap((high) => setBits().map((low) => 16 * high + low)));
}

/** The last column of the block's sorted rotations. */
function readLastColumn(bits: Bits, room: Uint8Array): Uint8Array {
  const used = readUsedBytes(bits);
  const order = Uint8Array.from(Array(bits.read(3)).keys());
  const selectors = Array.from({ length: bits.read(15) }, () => {
    let at = 0;
    while (bits.next()) at++;
    return moveToFront(order, at);
  });
  const codes = Array.from(order, () => readCode(bits, used.length + 2));
  let [size, run, weight] = [0, 0, 1];
  for (let count = 0; ; count++) {
    const group = Math.floor(count / SYMBOLS_A_TABLE);
    ensure(group < selectors.length && size + run <= room.length);
    const symbol = codes[selectors[group]]();
    // Symbols 0 and 1 are the digits 1 and 2 of the length of a run.
    if (symbol < 2) {
      run += weight * (symbol + 1);
      weight *= 2;
      continue;
    }
    if (run > 0) room.fill(used[0], size, (size += run));
    run = 0;
    weight = 1;
    if (symbol > used.length) return room.subarray(0, size);
    room[size++] = moveToFront(used, symbol - 1);
  }
}

/** Undoes the sorting, and then the rule that four equal bytes are followed by a count of more. */
function* unsorted(column: Uint8Array, origin: number): Iterable<Uint8Array> {
  ensure(origin < column.length);
  const starts = new Int32Array(257);
  for (const byte of column) starts[byte + 1]++;
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
  const following = new Int32Array(column.length);
  column.forEach((byte, at) => (following[starts[byte]++] = at));
  const piece = new Uint8Array(PIECE_BYTES + 256);
  let [size, last, equal, at] = [0, 0, 0, origin];
  for (let left = column.length; left > 0; left--) {
    const byte = column[(at = following[at])];
    if (equal === 4) {
      piece.fill(last, size, (size += byte));
      equal = 0;
    } else {
      equal = byte === last ? equal + 1 : 1;
      piece[size++] = last = byte;
    }
    if (size < PIECE_BYTES && left > 1) continue;
    yield piece.slice(0, size);
    size = 0;
  }
}

/** Parallel programs write several streams, one after another. */
export function* unpackBzip2(bytes: Uint8Array): Iterable<Uint8Array> {
  const bits = new Bits(bytes);
  const room = new Uint8Array(900_000);
  while (bits.at < 8 * bytes.length) {
    ensure(bits.read(32) >>> 8 === 0x425a68);
    let combined = 0;
    for (let mark = bits.read(48); mark !== MARK.end; mark = bits.read(48)) {
      const stated = bits.read(32) | 0;
      ensure(mark === MARK.block && bits.next() === 0);
      const origin = bits.read(24);
      let crc = -1;
      for (const piece of unsorted(readLastColumn(bits, room), origin)) {
        for (const byte of piece) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ byte];
        yield piece;
      }
      ensure(~crc === stated);
      combined = ((combined << 1) | (combined >>> 31)) ^ stated;
    }
    ensure((bits.read(32) | 0) === combined);
    bits.at = 8 * Math.ceil(bits.at / 8);
  }
}
