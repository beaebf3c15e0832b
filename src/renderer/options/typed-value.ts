import type { OptionSpec, OptionValue } from '@core/data/options';

export type TypedSpec = Extract<OptionSpec, { type: 'number' | 'range' | 'text' }>;

const RANGE = /^(\d+)(?:\s*(?::|-|–|to)\s*(\d+))?$/;

export function textOf(value: OptionValue): string {
  if (Array.isArray(value)) return [...new Set<unknown>(value)].join(':');
  return value === null ? '' : String(value);
}

/** Text that cannot be understood is kept as it is, so that it is refused and not replaced. */
export function parseTyped(spec: TypedSpec, typed: string): OptionValue {
  const text = typed.trim();
  if (text === '') return null;
  if (spec.type === 'text') return text;
  if (spec.type === 'number') return Number.isFinite(Number(text)) ? Number(text) : text;
  const ends = RANGE.exec(text);
  return ends ? [Number(ends[1]), Number(ends[2] ?? ends[1])] : text;
}

/** What to type instead, or null when the value is fine. */
export function complaintAbout(spec: TypedSpec, value: OptionValue): string | null {
  if (value === null || spec.type === 'text') return null;
  const whole = spec.type === 'range' || spec.integer;
  const numbers: unknown[] = Array.isArray(value) ? value : [value];
  const allowed = (number: unknown) =>
    typeof number === 'number' &&
    number >= spec.min &&
    number <= spec.max &&
    (!whole || Number.isInteger(number));
  if (numbers.every(allowed) && Number(numbers[0]) <= Number(numbers.at(-1))) return null;
  const expected = `Type a ${whole ? 'whole ' : ''}number from ${spec.min} to ${spec.max}`;
  if (spec.type === 'range') return `${expected}, or a rising range such as 2:5.`;
  return whole ? `${expected}.` : `${expected}, with a point for decimals.`;
}
