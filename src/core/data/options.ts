import type { ColumnType } from './table';

export interface Choice<Value extends string = string> {
  value: Value;
  label: string;
}

export type OptionValue = number | string | boolean | null | string[] | [number, number];
export type OptionValues = Record<string, OptionValue>;

interface Described {
  label: string;
  /** A sentence in the analyst's words. */
  help: string;
  /** `data` options say which columns hold what, and are asked first. The default is `advanced`. */
  level?: 'data' | 'basic' | 'advanced';
  /** The analysis cannot start while this is empty (and shown). */
  required?: boolean;
  /** Shown only while another option has one of these values or, without `is`, any value. */
  shownWhen?: { option: string; is?: OptionValue[] };
  /** An alternative to this option, which the wizard empties when this one is answered. */
  replaces?: string;
}

interface Bounds {
  min: number;
  max: number;
}

interface ColumnFilter {
  /** The column types on offer; all when absent. */
  accepts?: ColumnType[];
  /** With `columns`: one single-column picker per label, in this order. */
  parts?: string[];
}

/** A default of null means "automatic" or "not set". */
export type OptionSpec = Described &
  (
    | ({ type: 'number'; integer?: boolean; default: number | null } & Bounds)
    | ({ type: 'range'; default: [number, number] | null } & Bounds)
    | { type: 'boolean'; default: boolean }
    | { type: 'choice'; choices: Choice[]; default: string | null }
    | { type: 'text'; default: string | null }
    | { type: 'list'; default: string[] }
    | ({ type: 'column'; default: string | null } & ColumnFilter)
    | ({ type: 'columns'; default: string[] } & ColumnFilter)
    | { type: 'levels'; of: string; default: string[] }
  );

/** Keys are camelCase; the command line's flag is the same name in kebab case. */
export type OptionSpecs = Record<string, OptionSpec>;
export type ValuesOf<Specs extends OptionSpecs> = { [Name in keyof Specs]: Specs[Name]['default'] };

export type Typed<Type extends OptionSpec['type'], Value> = Omit<
  Extract<OptionSpec, { type: Type }>,
  'default'
> & { default: Value };
type Fields<Type extends OptionSpec['type']> = Omit<Typed<Type, never>, 'type' | 'default'>;
type OrNull<Default, Value> = Default extends null ? Value | null : Value;

/** Builders, so that the type of a method's options follows from their declaration. */
export const option = {
  number<Default extends number | null>(
    spec: Fields<'number'> & { default: Default },
  ): Typed<'number', OrNull<Default, number>> {
    return { ...spec, type: 'number' } as Typed<'number', OrNull<Default, number>>;
  },
  /** One whole number or a span such as 1:5, held as [from, to]. */
  range(spec: Fields<'range'>): Typed<'range', [number, number] | null> {
    return { ...spec, type: 'range', default: null };
  },
  boolean(spec: Fields<'boolean'> & { default: boolean }): Typed<'boolean', boolean> {
    return { ...spec, type: 'boolean' };
  },
  /** `choices` maps each value to its label. */
  choice<Value extends string, Default extends NoInfer<Value> | null>(
    spec: Described & { choices: Record<Value, string>; default: Default },
  ): Typed<'choice', OrNull<Default, Value>> {
    const choices = Object.entries<string>(spec.choices).map(([value, label]) => ({
      value,
      label,
    }));
    return { ...spec, type: 'choice', choices } as Typed<'choice', OrNull<Default, Value>>;
  },
  text(spec: Described): Typed<'text', string | null> {
    return { ...spec, type: 'text', default: null };
  },
  list(spec: Described): Typed<'list', string[]> {
    return { ...spec, type: 'list', default: [] };
  },
  /** A column of the table being analysed or, beside a matrix, of the clinical table. */
  column(spec: Fields<'column'>): Typed<'column', string | null> {
    return { ...spec, type: 'column', default: null };
  },
  columns(spec: Fields<'columns'>): Typed<'columns', string[]> {
    return { ...spec, type: 'columns', default: [] };
  },
  /** Values found in the (last) column that the option named by `of` picks. */
  levels(spec: Fields<'levels'>): Typed<'levels', string[]> {
    return { ...spec, type: 'levels', default: [] };
  },
};
