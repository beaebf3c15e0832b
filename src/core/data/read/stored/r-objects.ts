// R's serialisation, as "R Internals" describes it. Code is passed over, and never run.
import type { Context } from '../context';
import { storedTextDecoder, type DecodeText } from '../decode';
import { LIMITS, tooLarge } from '../limits';
import { ascii, Cursor, ensure } from '../cursor';

export type RObject = { attributes: Map<string, RObject> } & (
  | { type: 'logical' | 'integer' | 'double'; values: Float64Array }
  /** NA is ''. */
  | { type: 'text'; values: string[] }
  /** Also an environment, or a list of pairs. */
  | { type: 'list'; values: RObject[]; tags?: string[] }
  | { type: 'other'; values: never[] }
);

const TYPE = {
  symbol: 1,
  environment: 4,
  special: 7,
  builtin: 8,
  characters: 9,
  logical: 10,
  integer: 13,
  double: 14,
  complex: 15,
  text: 16,
  list: 19,
  expression: 20,
  byteCode: 21,
  pointer: 22,
  weakReference: 23,
  raw: 24,
  s4: 25,
  compact: 238,
  reference: 255,
};
/** Pairs, closures, promises, calls and dots: each an item and the rest. */
const PAIRS = [2, 3, 5, 6, 17];
/** NULL, and the environments and markers that every session has. */
const WITHOUT_CONTENT = [241, 242, 250, 251, 252, 253, 254];
const KNOWN_BY_NAME = [247, 248, 249];
const IN_CODE = { pairs: [2, 6], pairsWithAttributes: [239, 240], repeat: 243, definition: 244 };
const FLAG = { attributes: 1 << 9, tag: 1 << 10, latin1: 1 << 14, utf8: 1 << 15 };
const INTEGER_NA = -(2 ** 31);
const DEEPEST = 500;
/** Each object costs far more memory than its four bytes in the file. */
const MOST_OBJECTS = 2_000_000;

const other = (): RObject => ({ type: 'other', values: [], attributes: new Map() });

export function textsOf(object: RObject | undefined): string[] {
  return object?.type === 'text' ? object.values : [];
}

/** The items of a list, by name; those without one, by number. */
export function itemsOf(object: RObject | undefined): [name: string, item: RObject][] {
  if (object?.type !== 'list') return [];
  const names = object.tags ?? textsOf(object.attributes.get('names'));
  return object.values.map((item, at) => [names[at] || String(at + 1), item]);
}

class Unserialiser {
  private readonly seen: RObject[] = [];
  private readonly decoders: Record<'native' | 'latin1' | 'utf8', DecodeText>;
  private depth = 0;
  private objects = 0;
  private expanded = 0;

  constructor(
    private readonly context: Context,
    private readonly file: Cursor,
  ) {
    const [version] = file.expect('X\n').list(3, () => this.integer());
    ensure(version === 2 || version === 3);
    const native = version === 3 ? ascii(file.take(this.integer())) : undefined;
    this.decoders = {
      native: storedTextDecoder(context, /^(CP|ISO)/i.test(native ?? '') ? native : undefined),
      latin1: storedTextDecoder(context, 'windows-1252'),
      utf8: storedTextDecoder(context, 'utf-8'),
    };
  }

  private integer(): number {
    return this.file.signed(4);
  }

  private length(): number {
    const length = this.integer();
    return length === -1 ? this.file.unsigned(8) : length;
  }

  private characters(flags = this.integer()): string {
    ensure((flags & 0xff) === TYPE.characters);
    const length = this.integer();
    const encoding = flags & FLAG.utf8 ? 'utf8' : flags & FLAG.latin1 ? 'latin1' : 'native';
    return length === -1 ? '' : this.decoders[encoding](this.file.take(length));
  }

  private remember(object: RObject): RObject {
    this.seen.push(object);
    return object;
  }

  private nested<Content>(read: () => Content): Content {
    ensure(++this.depth < DEEPEST);
    if (++this.objects > MOST_OBJECTS) {
      const advice = 'In R, save the one table with saveRDS.';
      throw tooLarge(this.context.name, MOST_OBJECTS, 'R objects', advice);
    }
    const content = read();
    this.depth--;
    return content;
  }

  item(flags = this.integer()): RObject {
    return this.nested(() => this.structure(flags) ?? this.withAttributes(flags));
  }

  /** The kinds that have no attributes, or have them in a place of their own. */
  private structure(flags: number): RObject | null {
    const type = flags & 0xff;
    if (WITHOUT_CONTENT.includes(type)) return other();
    if (PAIRS.includes(type)) return this.pairs(flags);
    if (KNOWN_BY_NAME.includes(type)) {
      this.file.skip(4);
      this.file.list(this.integer(), () => this.characters());
      return this.remember(other());
    }
    if (type === TYPE.symbol) {
      return this.remember({ type: 'text', values: [this.characters()], attributes: new Map() });
    }
    if (type === TYPE.environment) return this.environment();
    if (type === TYPE.compact) return this.compact();
    if (type !== TYPE.reference) return null;
    const object = this.seen[(flags >>> 8 || this.integer()) - 1];
    ensure(object);
    return object;
  }

  private pairs(first: number): RObject {
    const values: RObject[] = [];
    const tags: string[] = [];
    let flags = first;
    for (; PAIRS.includes(flags & 0xff); flags = this.integer()) {
      if (flags & FLAG.attributes) this.item();
      tags.push(flags & FLAG.tag ? (textsOf(this.item())[0] ?? '') : '');
      values.push(this.item());
    }
    this.item(flags);
    return (first & 0xff) === PAIRS[0]
      ? { type: 'list', values, tags, attributes: new Map() }
      : other();
  }

  private environment(): RObject {
    const values: RObject[] = [];
    const tags: string[] = [];
    const environment = this.remember({ type: 'list', values, tags, attributes: new Map() });
    this.file.skip(4);
    const [, frame, hashed] = this.file.list(4, () => this.item());
    const buckets = [frame, ...itemsOf(hashed).map(([, bucket]) => bucket)];
    // A bucket is a list of pairs, never an environment that was seen before.
    ensure(new Set(buckets).size === buckets.length && !buckets.includes(environment));
    for (const [name, item] of buckets.flatMap(itemsOf)) {
      tags.push(name);
      values.push(item);
    }
    return environment;
  }

  /** What R stores as a recipe: 1:n, numbers to be turned into text, and wrapped vectors. */
  private compact(): RObject {
    const [about, state, attributeList] = this.file.list(3, () => this.item());
    const [kind = ''] = textsOf(itemsOf(about)[0]?.[1]);
    const attributes = new Map(itemsOf(attributeList));
    const inner = itemsOf(state)[0]?.[1] ?? other();
    if (kind.startsWith('wrap_')) return { ...inner, attributes };
    if (kind === 'deferred_string' && (inner.type === 'integer' || inner.type === 'double')) {
      const spell = (value: number) => String(Number(value.toPrecision(15))).replace('NaN', '');
      return { type: 'text', values: Array.from(inner.values, spell), attributes };
    }
    if (!/^compact_(int|real)seq$/.test(kind) || state.type !== 'double') return other();
    const [length, start, step] = state.values;
    ensure(Number.isInteger(length) && length >= 0);
    // No table has so long a column, and a few bytes must not ask for gigabytes.
    if (length > LIMITS.rows || (this.expanded += length) > LIMITS.tableCells) return other();
    const values = new Float64Array(length).map((_, at) => start + at * step);
    return { type: kind === 'compact_intseq' ? 'integer' : 'double', values, attributes };
  }

  private numbers(size: 4 | 8): Float64Array {
    const length = this.length();
    const data = this.file.part(length * size);
    const values = new Float64Array(length);
    for (let at = 0; at < length; at++) {
      const value = size === 8 ? data.double() : data.signed(4);
      values[at] = size === 4 && value === INTEGER_NA ? NaN : value;
    }
    return values;
  }

  private withAttributes(flags: number): RObject {
    const object = this.content(flags);
    if (flags & FLAG.attributes) object.attributes = new Map(itemsOf(this.item()));
    return object;
  }

  private content(flags: number): RObject {
    const { file } = this;
    const attributes = new Map<string, RObject>();
    switch (flags & 0xff) {
      case TYPE.logical:
        return { type: 'logical', values: this.numbers(4), attributes };
      case TYPE.integer:
        return { type: 'integer', values: this.numbers(4), attributes };
      case TYPE.double:
        return { type: 'double', values: this.numbers(8), attributes };
      case TYPE.text:
        return {
          type: 'text',
          values: file.list(this.length(), () => this.characters()),
          attributes,
        };
      case TYPE.list:
      case TYPE.expression:
        return { type: 'list', values: file.list(this.length(), () => this.item()), attributes };
      default:
        return this.passOver(flags);
    }
  }

  private passOver(flags: number): RObject {
    const type = flags & 0xff;
    const object = other();
    if (type === TYPE.pointer || type === TYPE.weakReference) this.remember(object);
    if (type === TYPE.pointer) this.file.list(2, () => this.item());
    else if (type === TYPE.complex) this.file.skip(16 * this.length());
    else if ([TYPE.raw, TYPE.special, TYPE.builtin].includes(type)) this.file.skip(this.length());
    else if (type === TYPE.characters) this.characters(flags);
    else if (type === TYPE.byteCode) {
      this.file.skip(4);
      this.passCode();
    } else ensure(type === TYPE.s4 || type === TYPE.weakReference);
    return object;
  }

  private passCode(): void {
    this.item();
    this.file.list(this.integer(), () => {
      const type = this.integer();
      this.nested(() => (type === TYPE.byteCode ? this.passCode() : this.passCall(type)));
    });
  }

  /** Compiled code has its own way of writing calls, so that they can be shared. */
  private passCall(first: number): void {
    for (let type = first; ; type = this.integer()) {
      if (type === IN_CODE.repeat || type === IN_CODE.definition) this.file.skip(4);
      if (type === IN_CODE.repeat) return;
      if (type === IN_CODE.definition) type = this.integer();
      if (IN_CODE.pairsWithAttributes.includes(type)) this.item();
      else if (!IN_CODE.pairs.includes(type)) return void this.item();
      this.item();
      this.nested(() => this.passCall(this.integer()));
    }
  }
}

/** The one object of an .rds file, or the list of those in an .RData file. */
export function unserialise(context: Context, bytes: Uint8Array): RObject {
  const file = new Cursor(bytes);
  if (file.accept('RDX')) file.skip(2);
  return new Unserialiser(context, file).item();
}
