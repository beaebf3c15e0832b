import CRC32 from 'crc-32';

/**
 * The CRC-32 of gzip, zip and PNG, unsigned, continued from that of the bytes before. The inflater
 * checks none, and a flipped bit can unpack to other, plausible digits.
 */
export function crc32(bytes: Uint8Array, before = 0): number {
  return CRC32.buf(bytes, before) >>> 0;
}

/** The checksum of zlib, continued likewise. */
export function adler32(bytes: Uint8Array, before = 1): number {
  let [low, high] = [before & 0xffff, before >>> 16];
  for (const byte of bytes) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}
