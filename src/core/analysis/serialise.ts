const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Uint16Array,
  Int16Array,
  Int8Array,
  Uint8Array,
};

type ArrayTypeName = keyof typeof ARRAY_TYPES;

function tag(_key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
  if (value instanceof Map || value instanceof Set) throw new Error('Only plain data is saved.');
  if (!ArrayBuffer.isView(value)) return value;
  return { $array: value.constructor.name, values: Array.from(value as Float64Array) };
}

function untag(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if ('$number' in value) return Number(value.$number);
  if ('$array' in value && 'values' in value && Object.hasOwn(ARRAY_TYPES, String(value.$array))) {
    return new ARRAY_TYPES[value.$array as ArrayTypeName](value.values as number[]);
  }
  return value;
}

/** JSON that also keeps typed arrays, NaN and infinities. */
export function toJson(value: unknown, indent = 0): string {
  return JSON.stringify(value, tag, indent);
}

export function fromJson(text: string): unknown {
  return JSON.parse(text, untag);
}
