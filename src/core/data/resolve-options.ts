import { z } from 'zod';
import { InputError } from './errors';
import type { OptionSpec, OptionSpecs, OptionValue, ValuesOf, Closed } from './options';

function schemaOf(spec: OptionSpec): { schema: z.ZodType<OptionValue>; expected: string } {
  switch (spec.type) {
    case 'number':
      return {
        schema: (spec.integer ? z.int() : z.number()).min(spec.min).max(spec.max),
        expected: `a ${spec.integer ? 'whole ' : ''}number from ${spec.min} to ${spec.max}`,
      };
    case 'range': {
      const end = z.int().min(spec.min).max(spec.max);
      return {
        schema: z.tuple([end, end]).refine(([from, to]) => from <= to),
        expected: `a whole number from ${spec.min} to ${spec.max}, or a rising range of them such as 2:5`,
      };
    }
    case 'boolean':
      return { schema: z.boolean(), expected: 'yes or no' };
    case 'choice': {
      const values = spec.choices.map((choice) => choice.value);
      return { schema: z.enum(values), expected: `one of ${values.join(', ')}` };
    }
    case 'text':
    case 'column':
      return { schema: z.string(), expected: 'a name' };
    default: {
      const parts = spec.type === 'columns' ? spec.parts : undefined;
      const complete = (names: string[]) => !parts || [0, parts.length].includes(names.length);
      return {
        schema: z.array(z.string()).refine(complete),
        expected: parts ? `${parts.length} columns (${parts.join(', ')})` : 'a list of names',
      };
    }
  }
}

/** Fills in defaults and refuses values that are unknown or out of range. */
export function resolveOptions<Specs extends OptionSpecs>(
  specs: Closed<Specs>,
  given: Record<string, unknown> = {},
): ValuesOf<Specs> {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(specs, name));
  if (unknown !== undefined) {
    throw new InputError('unknown-option', `There is no option called "${unknown}" here.`);
  }
  const entries = Object.entries<OptionSpec>(specs).map(([name, spec]) => {
    const value = given[name];
    if (value === undefined || value === null) return [name, spec.default];
    const { schema, expected } = schemaOf(spec);
    const parsed = schema.safeParse(value);
    if (parsed.success) return [name, parsed.data];
    const message = `${spec.label} must be ${expected}, but it is "${String(value)}".`;
    throw new InputError('bad-option', message, { option: name });
  });
  return Object.fromEntries(entries) as ValuesOf<Specs>;
}
