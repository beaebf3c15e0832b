import { viewOf } from './bytes';

/** Reading past the end is a RangeError too, so one handler explains every kind of damage. */
export function ensure(condition: unknown): asserts condition {
  if (!condition) throw new RangeError('The bytes do not follow the format.');
}

/** For keywords and other ASCII; at most a record's worth. */
export function ascii(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes.subarray(0, 256));
}

export function beforeZero(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** Reads a binary file in order. Nothing is allocated on the word of a count in the file. */
export class Cursor {
  at = 0;
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    public littleEndian = false,
  ) {
    this.view = viewOf(bytes);
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  seek(at: number): this {
    ensure(at >= 0 && at <= this.bytes.length);
    this.at = at;
    return this;
  }

  /** Returns where it was. */
  skip(length: number): number {
    ensure(length >= 0 && length <= this.left);
    return (this.at += length) - length;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  /** The next bytes, in the same byte order. */
  part(length: number): Cursor {
    return new Cursor(this.take(length), this.littleEndian);
  }

  /** Passes over the keyword if it comes next. */
  accept(keyword: string): boolean {
    const found = ascii(this.bytes.subarray(this.at, this.at + keyword.length)) === keyword;
    if (found) this.at += keyword.length;
    return found;
  }

  expect(keyword: string): this {
    ensure(this.accept(keyword));
    return this;
  }

  /** Of any size up to 8 bytes; exact below 2^53. */
  unsigned(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let at = 0; at < size; at++) {
      value = value * 256 + this.bytes[start + (this.littleEndian ? size - 1 - at : at)];
    }
    return value;
  }

  /** Of up to 4 bytes. */
  signed(size: number): number {
    const spare = 32 - 8 * size;
    return (this.unsigned(size) << spare) >> spare;
  }

  float(): number {
    return this.view.getFloat32(this.skip(4), this.littleEndian);
  }

  double(): number {
    return this.view.getFloat64(this.skip(8), this.littleEndian);
  }

  /** Each item must take at least a byte. */
  list<Item>(count: number, read: (index: number) => Item): Item[] {
    ensure(count >= 0 && count <= this.left);
    const items: Item[] = [];
    while (items.length < count) items.push(read(items.length));
    return items;
  }
}
