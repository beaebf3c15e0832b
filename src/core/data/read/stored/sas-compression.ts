// The two ways in which SAS packs a row.
import { Cursor, ensure } from '../cursor';

/** A row of known length, filled from the start. */
class Unpacked {
  private readonly row: Cursor;

  constructor(length: number) {
    this.row = new Cursor(new Uint8Array(length));
  }

  copy(bytes: Uint8Array): void {
    this.row.take(bytes.length).set(bytes);
  }

  repeat(count: number, byte: number): void {
    this.row.take(count).fill(byte);
  }

  /** Byte by byte, since the copy may overlap what it makes. */
  copyEarlier(distance: number, count: number): void {
    const { bytes } = this.row;
    const start = this.row.skip(count);
    ensure(distance <= start);
    for (let at = start; at < start + count; at++) bytes[at] = bytes[at - distance];
  }

  finish(): Uint8Array {
    ensure(this.row.left === 0);
    return this.row.bytes;
  }
}

/** The at sign, the space and zero have commands of their own. */
const COMMON_BYTES = [0x40, 0x20, 0];

/** COMPRESS=CHAR. The top half of a command byte says what to do, and the rest how often. */
export function unpackRuns(bytes: Uint8Array, length: number): Uint8Array {
  const packed = new Cursor(bytes);
  const row = new Unpacked(length);
  const next = () => packed.unsigned(1);
  while (packed.left > 0) {
    const byte = next();
    const [command, count] = [byte >> 4, byte & 15];
    ensure(command !== 3);
    if (command < 2) row.copy(packed.take(4096 * command + 256 * count + next() + 64));
    else if (command === 2) row.copy(packed.take(count + 96));
    else if (command === 4) row.repeat(256 * count + next() + 18, next());
    else if (command < 8) row.repeat(256 * count + next() + 17, COMMON_BYTES[command - 5]);
    else if (command < 12) row.copy(packed.take(16 * (command - 8) + count + 1));
    else if (command === 12) row.repeat(count + 3, next());
    else row.repeat(count + 2, COMMON_BYTES[command - 13]);
  }
  return row.finish();
}

/** COMPRESS=BINARY, Ross's method. Sixteen bits say which of the next items are commands. */
export function unpackRoss(bytes: Uint8Array, length: number): Uint8Array {
  const packed = new Cursor(bytes);
  const row = new Unpacked(length);
  const next = () => packed.unsigned(1);
  while (packed.left > 0) {
    const commands = packed.unsigned(2);
    for (let bit = 0x8000; bit > 0 && packed.left > 0; bit >>= 1) {
      const byte = next();
      const [command, count] = [byte >> 4, byte & 15];
      if (!(commands & bit)) row.repeat(1, byte);
      else if (command === 0) row.repeat(count + 3, next());
      else if (command === 1) row.repeat(count + 16 * next() + 19, next());
      else row.copyEarlier(count + 16 * next() + 3, command === 2 ? next() + 16 : command);
    }
  }
  return row.finish();
}
