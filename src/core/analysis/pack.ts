import { Decoder, Encoder, ExtensionCodec } from '@msgpack/msgpack';

// A type's position here is its MessagePack extension number in saved projects: only append.
const ARRAY_TYPES = [
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Uint16Array,
  Int8Array,
  Int16Array,
];

const extensionCodec = new ExtensionCodec();
ARRAY_TYPES.forEach((ArrayType, type) =>
  extensionCodec.register({
    type,
    encode: (value) =>
      value instanceof ArrayType
        ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
        : null,
    // The copy starts on a boundary that any element size can use.
    decode: (bytes) => new ArrayType(new Uint8Array(bytes).buffer),
  }),
);

/** Plain data, typed arrays included, as MessagePack. */
export function pack(value: unknown): Uint8Array {
  return new Encoder({ extensionCodec, ignoreUndefined: true }).encodeSharedRef(value);
}

export function unpack(bytes: Uint8Array): unknown {
  return new Decoder({ extensionCodec }).decode(bytes);
}
