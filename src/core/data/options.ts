import type { Choice } from './errors';
import type { ColumnType } from './table';

export type OptionValue = number | string | boolean | null | string[] | [number, number];
export type OptionValues = Record<string, OptionValue>;

/** `Other` stands for the options that this one names, which must be declared beside it. */
interface Described<Other extends string> {
  label: string;
  /** A sentence in the analyst's words. */
  help: string;
  /** `data` options say which columns hold what, and are asked first. The default is `advanced`. */
  level?: 'data' | 'basic' | 'advanced';
  /** New files can raise this question again, so it can be answered when a model is applied. */
  askedAgain?: boolean;
  /** The columns that it names are related to the result afterwards, and play no part in making it. */
  afterFit?: boolean;
  /** The analysis cannot start while this is empty (and shown). */
  required?: boolean;
  /** Shown only while another option has one of these values or, without `is`, any value. */
  shownWhen?: { option: Other; is?: OptionValue[] };
  /** An alternative to this option, which the wizard empties when this one is answered. */
  replaces?: Other;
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
export type OptionSpec<Other extends string = string> = Described<Other> &
  (
    | ({ type: 'number'; integer?: boolean; default: number | null } & Bounds)
    | ({ type: 'range'; default: [number, number] | null } & Bounds)
    | { type: 'boolean'; default: boolean }
    | { type: 'choice'; choices: Choice[]; default: string | null }
    | { type: 'text'; default: string | null }
    | { type: 'list'; default: string[] }
    | ({ type: 'column'; default: string | null } & ColumnFilter)
    | ({ type: 'columns'; default: string[] } & ColumnFilter)
    | { type: 'levels'; of: Other; default: string[] }
  );

/** Keys are camelCase; the command line's flag is the same name in kebab case. */
export type OptionSpecs = Record<string, OptionSpec>;
/** Specs in which every `shownWhen`, `replaces` and `of` names one of their own options. */
export type Closed<Specs> = Specs & NoInfer<Record<keyof Specs, OptionSpec<keyof Specs & string>>>;
export type ValuesOf<Specs extends OptionSpecs> = { [Name in keyof Specs]: Specs[Name]['default'] };

type Kind = OptionSpec['type'];
type Fields<Type extends Kind, Other extends string> = Omit<
  Extract<OptionSpec<Other>, { type: Type }>,
  'type' | 'default'
>;
export type Typed<Type extends Kind, Value, Other extends string = never> = Fields<Type, Other> & {
  type: Type;
  default: Value;
};

/** The builder of a type of option that always starts empty. */
function emptyAs<Type extends Kind, Value>(type: Type, empty: Value) {
  return <Other extends string = never>(
    spec: Described<Other> & Fields<Type, Other>,
  ): Typed<Type, Value, Other> => ({ ...spec, type, default: empty });
}

/** Builders, so that the type of a method's options follows from their declaration. */
export const option = {
  number<Default extends number | null, Other extends string = never>(
    spec: Fields<'number', Other> & { default: Default },
  ): Typed<'number', number | Default, Other> {
    return { ...spec, type: 'number' };
  },
  /** One whole number or a span such as 1:5, held as [from, to]. */
  range: emptyAs<'range', [number, number] | null>('range', null),
  boolean<Other extends string = never>(
    spec: Described<Other> & { default: boolean },
  ): Typed<'boolean', boolean, Other> {
    return { ...spec, type: 'boolean' };
  },
  /** `choices` maps each value to its label. */
  choice<Value extends string, Default extends NoInfer<Value> | null, Other extends string = never>(
    spec: Described<Other> & { choices: Record<Value, string>; default: Default },
  ): Typed<'choice', Value | Default, Other> {
    const choices = Object.entries<string>(spec.choices).map(([value, label]) => ({
      value,
      label,
    }));
    return { ...spec, type: 'choice', choices };
  },
  text: emptyAs<'text', string | null>('text', null),
  list: emptyAs<'list', string[]>('list', []),
  /** A column of the table being analysed or, beside a matrix, of the clinical table. */
  column: emptyAs<'column', string | null>('column', null),
  columns: emptyAs<'columns', string[]>('columns', []),
  /** Values found in the (last) column that the option named by `of` picks. */
  levels: emptyAs<'levels', string[]>('levels', []),
};

/** For `shownWhen`, where several options share a condition: it keeps the name checkable. */
export function when<Other extends string>(
  option: Other,
  ...is: OptionValue[]
): { option: Other; is?: OptionValue[] } {
  return is.length > 0 ? { option, is } : { option };
}
