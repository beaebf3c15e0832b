import { Option, type Command } from 'commander';
import { InputError } from '@core/data/errors';
import type { OptionSpec, OptionSpecs, OptionValue, OptionValues } from '@core/data/options';
import { resolveOptions } from '@core/data/resolve-options';

export function flagOf(name: string, prefix = ''): string {
  return `--${prefix}${name.replace(/[A-Z]/g, (upper) => `-${upper.toLowerCase()}`)}`;
}

export function placeholderOf(spec: OptionSpec): string {
  switch (spec.type) {
    case 'boolean':
      return '';
    case 'number':
      return spec.integer ? 'N' : 'X';
    case 'range':
      return 'N[:M]';
    case 'choice':
      return spec.choices.map((choice) => choice.value).join('|');
    case 'column':
      return 'COL';
    case 'columns':
      return spec.parts?.map(() => 'COL').join(',') ?? 'COL[,COL]';
    default:
      return spec.type === 'text' ? 'TEXT' : 'VALUE[,VALUE]';
  }
}

/** Text that is not a number stays text, for `resolveOptions` to refuse by name. */
const toNumber = (text: string): number | string =>
  text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);

/** `uses` holds the text after each use of the flag. */
function parseValue(spec: OptionSpec, uses: string[]): unknown {
  const text = uses.join(',');
  if (spec.type === 'number') return toNumber(text);
  if (spec.type === 'range') {
    const ends = text.split(':').map(toNumber);
    return ends.length === 1 ? [ends[0], ends[0]] : ends;
  }
  if (!Array.isArray(spec.default)) return text;
  // A backslash keeps a comma that belongs to a name.
  const names = text.split(/(?<!\\),/).map((name) => name.replaceAll('\\,', ',').trim());
  return names.filter(Boolean);
}

/** A flag whose uses add up, as those of a list do. */
export class RepeatableOption extends Option {}

/** Commander would keep the last use without a word. Call this once every flag has been added. */
export function refuseRepeatedFlags(command: Command): void {
  const used = new Map<string, Option>();
  for (const option of command.options) {
    if (option instanceof RepeatableOption) continue;
    command.on(`option:${option.name()}`, () => {
      const earlier = used.get(option.attributeName());
      used.set(option.attributeName(), option);
      if (!earlier) return;
      const message =
        earlier === option
          ? `${option.long} is given more than once. Give it once.`
          : `${earlier.long} and ${option.long} contradict each other. Give one of them.`;
      throw new InputError('repeated-flag', message);
    });
  }
  command.commands.forEach(refuseRepeatedFlags);
}

/** An option as it would be typed. */
export function typedFlag(name: string, spec: OptionSpec, value: OptionValue): string {
  if (typeof value === 'boolean') return flagOf(name, value ? '' : 'no-');
  const parts = Array.isArray(value)
    ? value.map((part) => `${part}`.replaceAll(',', '\\,'))
    : [value];
  const text = parts.join(spec.type === 'range' ? ':' : ',');
  return `${flagOf(name)} ${/^[\w.,:+-]+$/.test(text) ? text : `"${text}"`}`;
}

/**
 * Adds a flag per option. The function returned gives the values of those that were used, checked.
 * Where it is not yet known whose flags they are, it reads only those of `declared`, as declared there.
 */
export function addFlags(
  command: Command,
  specs: OptionSpecs,
  { heading, prefix = '' }: { heading?: string; prefix?: string },
): (declared?: OptionSpecs) => OptionValues {
  const keys = Object.entries(specs).map(([name, spec]) => {
    const flag = flagOf(name, prefix);
    const isSet = spec.default !== null && !Array.isArray(spec.default);
    const help = isSet ? `${spec.help} Default: ${spec.default}.` : spec.help;
    const Flag = Array.isArray(spec.default) ? RepeatableOption : Option;
    const option =
      spec.type === 'boolean'
        ? new Option(flag, help)
        : new Flag(`${flag} <${placeholderOf(spec)}>`, help).argParser(
            (text, earlier: string[] = []) => [...earlier, text],
          );
    command.addOption(heading ? option.helpGroup(heading) : option.hideHelp());
    if (spec.type === 'boolean') {
      const negated = new Option(`--no-${flag.slice(2)}`, `Turns ${flag} off.`);
      command.addOption(heading && spec.default ? negated.helpGroup(heading) : negated.hideHelp());
    }
    return [name, option.attributeName()];
  });
  return (declared = specs) => {
    const values = keys.flatMap(([name, key]) => {
      const used: string[] | boolean | undefined = command.getOptionValue(key);
      if (used === undefined || !(name in declared)) return [];
      return [[name, Array.isArray(used) ? parseValue(declared[name], used) : used]];
    });
    const given = Object.fromEntries(values);
    resolveOptions(declared, given);
    return given;
  };
}
