import { Option, type Command } from 'commander';
import { families, type FamilyInfo } from '@core/analysis/families';
import type { Method } from '@core/analysis/method';
import { InputError } from '@core/data/errors';
import { isEmpty, overridden } from '@core/data/option-values';
import type { OptionSpecs, OptionValues } from '@core/data/options';
import { preparationOptions } from '@core/data/prepare';
import { listed } from '@core/data/text';
import { methodById, methods } from '@core/methods/registry';
import type { DataSpec } from '../host/specs';
import type { Engine } from '../jobs/engine';
import type { FilePaths } from '../jobs/operations/sources';
import { addFlags, flagOf, typedFlag } from './flags';
import { printOutcome } from './terminal';

/** The families whose wizard recommends a method. */
export const ADVISED_FAMILIES = families.filter(({ methodFirst }) => !methodFirst);

/** Settles what is to be run, given the files and the preparation's flags. */
export type Chooser = (
  spec: DataSpec,
  paths: FilePaths,
  engine: Engine,
) => Promise<{ spec: DataSpec & { method: string; options: OptionValues }; warnings: string[] }>;

export const startsIgnored = ({ title }: Method): string =>
  `${title} has no random starts, so --starts had no effect.`;

function describeChoices(
  specs: OptionSpecs,
  values: OptionValues,
  given: OptionValues,
  reasons: Record<string, string> = {},
): string[] {
  return Object.entries(values)
    .filter(([name, value]) => !(name in given) && (value === false || !isEmpty(value)))
    .map(([name, value]) => {
      const spec = specs[name];
      const how = spec.level === 'data' ? 'Guessed' : 'Suggested';
      return `${how}: ${typedFlag(name, spec, value)} (${spec.label}). ${reasons[name] ?? ''}`.trim();
    });
}

/** `run FAMILY` takes the flags of all its methods, as the data decide which one runs. */
export function addFamilyFlags(command: Command, family: FamilyInfo): Chooser {
  const members = methods.filter((method) => method.family === family.id);
  const shapes = [...new Set(members.flatMap((method) => method.shapes))];
  const shapeFlag = new Option('--shape <SHAPE>', 'What the data file holds.');
  command.addOption(shapeFlag.choices(shapes).default(family.shape));
  const taken = new Set<string>();
  const declared = members.map((method, at) => {
    const own = Object.entries(method.options).filter(([name]) => !taken.has(name));
    for (const [name] of own) taken.add(name);
    const heading = at === 0 ? `${method.title}, unless the data suit another method:` : undefined;
    return { own, given: addFlags(command, Object.fromEntries(own), { heading }) };
  });
  const givenAs = (specs: OptionSpecs): OptionValues =>
    Object.assign({}, ...declared.map(({ given }) => given(specs)));
  const dataSpecs = declared.flatMap(({ own }) => own).filter(([, spec]) => spec.level === 'data');

  return async (spec, paths, engine) => {
    const answers = givenAs(Object.fromEntries(dataSpecs));
    const advised = await engine.run('followAdvice', { spec, family: family.id, answers, paths });
    const method = methodById(advised.method);
    const given = givenAs(method.options);
    const foreign = [...taken].filter(
      (name) => !(name in method.options) && command.getOptionValue(name) !== undefined,
    );
    const refused = foreign.find((name) => name !== 'starts');
    if (refused) {
      const others = members.filter(({ options }) => refused in options).map(({ id }) => id);
      throw new InputError(
        'unknown-option',
        `The method for these data is ${method.id}, which has no ${flagOf(refused)}. Leave that flag out, or run a method that has it: ${listed(others)}.`,
      );
    }
    const { preparation, suggested, reasons } = advised;
    const options = overridden(method.options, suggested, given);
    const lines = [
      ...describeChoices(preparationOptions, preparation, spec.preparation, reasons),
      `Method: ${method.id} (${method.title}). ${advised.reason ?? ''}`.trim(),
      ...describeChoices(method.options, options, given),
    ];
    printOutcome({ lines, warnings: [] });
    const warnings = foreign.map(() => startsIgnored(method));
    return { spec: { ...spec, preparation, method: method.id, options }, warnings };
  };
}
