// LZMA, from its specification: literals and copies, coded bit by bit with adaptive probabilities.
import { ensure } from '../cursor';

const CERTAIN = 2048;
/** In states below this, the last thing written was a literal. */
const AFTER_COPY = 7;

const even = (size: number) => new Uint16Array(size).fill(CERTAIN / 2);

class RangeDecoder {
  private range = 2 ** 32 - 1;
  private code = 0;
  private at = 1;

  constructor(private readonly bytes: Uint8Array) {
    while (this.at < 5) this.code = this.code * 256 + bytes[this.at++];
  }

  private refill(): void {
    if (this.range >= 2 ** 24) return;
    ensure(this.at < this.bytes.length);
    this.range *= 256;
    this.code = this.code * 256 + this.bytes[this.at++];
  }

  bit(chances: Uint16Array, at: number): number {
    this.refill();
    const chance = chances[at];
    const bound = (this.range >>> 11) * chance;
    if (this.code < bound) {
      this.range = bound;
      chances[at] += (CERTAIN - chance) >> 5;
      return 0;
    }
    this.range -= bound;
    this.code -= bound;
    chances[at] -= chance >> 5;
    return 1;
  }

  /** A number whose bits each have chances that depend on those before. */
  tree(chances: Uint16Array, start: number, bits: number): number {
    let node = 1;
    while (node < 1 << bits) node = 2 * node + this.bit(chances, start + node);
    return node - (1 << bits);
  }

  reversedTree(chances: Uint16Array, start: number, bits: number): number {
    const forward = this.tree(chances, start, bits);
    let value = 0;
    for (let bit = 0; bit < bits; bit++) value = 2 * value + ((forward >> bit) & 1);
    return value;
  }

  evenBits(count: number): number {
    let value = 0;
    while (count-- > 0) {
      this.refill();
      this.range >>>= 1;
      const bit = this.code >= this.range ? 1 : 0;
      this.code -= bit * this.range;
      value = 2 * value + bit;
    }
    return value;
  }
}

/** Two choices, then trees for short and middling lengths by position, and one for long ones. */
const lengthChances = () => even(2 + 3 * 256);

function readLength(coder: RangeDecoder, chances: Uint16Array, position: number): number {
  if (!coder.bit(chances, 0)) return 2 + coder.tree(chances, 2 + 8 * position, 3);
  if (!coder.bit(chances, 1)) return 10 + coder.tree(chances, 258 + 8 * position, 3);
  return 18 + coder.tree(chances, 514, 8);
}

/** What is learnt while decoding, and carried from one chunk to the next. */
export class LzmaModel {
  private state = 0;
  /** The last four distances, the latest first. */
  private readonly distances = [1, 1, 1, 1];
  private readonly contextBits: number;
  private readonly literalMask: number;
  private readonly positionMask: number;
  private readonly literals: Uint16Array;
  private readonly isCopy = even(12 * 16);
  private readonly isRepeat = even(12);
  private readonly isOlder = [even(12), even(12), even(12)];
  private readonly isLong = even(12 * 16);
  private readonly slots = even(4 * 64);
  private readonly nearBits = even(128);
  private readonly lowBits = even(16);
  private readonly newLengths = lengthChances();
  private readonly repeatLengths = lengthChances();

  constructor(readonly properties: number) {
    this.contextBits = properties % 9;
    const literalBits = Math.floor(properties / 9) % 5;
    ensure(properties < 225 && this.contextBits + literalBits <= 4);
    this.literalMask = (1 << literalBits) - 1;
    this.positionMask = (1 << Math.floor(properties / 45)) - 1;
    this.literals = even(0x300 << (this.contextBits + literalBits));
  }

  private literal(coder: RangeDecoder, output: Uint8Array, at: number): number {
    const before = at > 0 ? output[at - 1] >> (8 - this.contextBits) : 0;
    const start = 0x300 * (((at & this.literalMask) << this.contextBits) + before);
    let node = 1;
    // After a copy, the byte that would have come next guides the bits until one differs.
    if (this.state >= AFTER_COPY) {
      for (let shift = 7; shift >= 0; shift--) {
        const expected = (output[at - this.distances[0]] >> shift) & 1;
        const bit = coder.bit(this.literals, start + 256 * (1 + expected) + node);
        node = 2 * node + bit;
        if (bit !== expected) break;
      }
    }
    while (node < 256) node = 2 * node + coder.bit(this.literals, start + node);
    this.state = this.state < 4 ? 0 : this.state - (this.state < 10 ? 3 : 6);
    return node - 256;
  }

  private newDistance(coder: RangeDecoder, length: number): number {
    const slot = coder.tree(this.slots, 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot + 1;
    const bits = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) * 2 ** bits;
    if (slot < 14) return 1 + base + coder.reversedTree(this.nearBits, base - slot, bits);
    return 1 + base + 16 * coder.evenBits(bits - 4) + coder.reversedTree(this.lowBits, 0, 4);
  }

  /** Returns the length, and puts the distance first among `distances`. */
  private copy(coder: RangeDecoder, position: number): number {
    const { state, distances } = this;
    const afterLiteral = state < AFTER_COPY;
    if (!coder.bit(this.isRepeat, state)) {
      const length = readLength(coder, this.newLengths, position);
      distances.pop();
      distances.unshift(this.newDistance(coder, length));
      this.state = afterLiteral ? 7 : 10;
      return length;
    }
    let age = 0;
    while (age < 3 && coder.bit(this.isOlder[age], state)) age++;
    if (age === 0 && !coder.bit(this.isLong, 16 * state + position)) {
      this.state = afterLiteral ? 9 : 11;
      return 1;
    }
    if (age > 0) distances.unshift(...distances.splice(age, 1));
    this.state = afterLiteral ? 8 : 11;
    return readLength(coder, this.repeatLengths, position);
  }

  /** Fills `output` from `start` to its end. What lies before may be copied. */
  decode(packed: Uint8Array, output: Uint8Array, start: number): void {
    const coder = new RangeDecoder(packed);
    for (let at = start; at < output.length;) {
      const position = at & this.positionMask;
      if (!coder.bit(this.isCopy, 16 * this.state + position)) {
        output[at] = this.literal(coder, output, at);
        at++;
        continue;
      }
      const end = at + this.copy(coder, position);
      const distance = this.distances[0];
      ensure(distance <= at && end <= output.length);
      for (; at < end; at++) output[at] = output[at - distance];
    }
  }
}
