import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { InputError } from '@core/data/errors';
import {
  gatherInputs,
  INPUT_ROLES,
  inputsIn,
  type InputRole,
  type Inputs,
} from '@core/data/inputs';
import { matchingOptions } from '@core/data/load';
import { option, type OptionValues } from '@core/data/options';
import { readingOptions } from '@core/data/read';
import { resolveOptions } from '@core/data/resolve-options';
import { type ExportRequest, FIGURE_WIDTHS } from '@core/report/document';
import { parseFigureLabels } from '@core/report/figure-labels';
import type { DataSpec, InputSpec } from '../host/specs';
import type { Output } from '../jobs/operations/command-line';
import type { FilePaths } from '../jobs/operations/sources';
import { describeFile } from '../storage/blobs';
import { addFlags, RepeatableOption } from './flags';

export const seedOption = option.number({
  label: 'The seed',
  help: 'The same seed gives the same result. Default: 1.',
  ...{ default: null, integer: true, min: 0, max: Number.MAX_SAFE_INTEGER },
});

export const jobsOption = option.number({
  label: 'The number of jobs',
  help: 'How many processes share the work; it never changes the result. Default: one per core, up to 8.',
  ...{ default: null, integer: true, min: 1, max: 256 },
});

type Fallback = Partial<Inputs<{ path: string; choices: OptionValues }>>;

interface Opened {
  spec: Pick<DataSpec, InputRole | 'matching'>;
  paths: FilePaths;
}

/** What the reading flags of a role start with. */
export const flagPrefixOf = (role: InputRole): string => (role === 'data' ? '' : `${role}-`);

/** The files that the command line names for a role. */
export const pathsFor = (command: Command, role: InputRole): string[] =>
  command.getOptionValue(role) ?? [];

/** The function returned opens the files that the flags name or, failing that, those of `fallback`. */
export function addInputFlags(command: Command): (fallback?: Fallback) => Promise<Opened> {
  for (const { role, help, several } of INPUT_ROLES) {
    const flag = new (several ? RepeatableOption : Option)(`--${role} <FILE>`, help);
    command.addOption(flag.argParser((path, earlier: string[] = []) => [...earlier, path]));
  }
  const heading = 'Reading (for the clinical file, put clinical- first: --clinical-sheet):';
  const roles = INPUT_ROLES.map(({ role }) => {
    const prefix = flagPrefixOf(role);
    return { role, choices: addFlags(command, readingOptions, prefix ? { prefix } : { heading }) };
  });
  const matching = addFlags(command, matchingOptions, { heading: 'Matching the two files:' });
  return async (fallback = {}) => {
    const opened: { role: InputRole; input: InputSpec }[] = [];
    const paths: FilePaths = {};
    for (const { role, choices } of roles) {
      const [named, saved] = [pathsFor(command, role), inputsIn(fallback, role)];
      for (const [at, path] of (named.length ? named : saved.map(({ path }) => path)).entries()) {
        const file = await describeFile(path);
        paths[file.id] = resolve(path);
        opened.push({ role, input: { file, choices: { ...saved[at]?.choices, ...choices() } } });
      }
    }
    if (!opened.some(({ role }) => role === 'data')) {
      throw new InputError('no-data', 'No data file was named.', { option: 'data' });
    }
    const inputs = gatherInputs((role) =>
      opened.flatMap((one) => (one.role === role ? [one.input] : [])),
    );
    return { spec: { ...inputs, matching: matching() }, paths };
  };
}

const outputOptions = {
  format: option.list({
    label: 'Further formats',
    help: 'Any of pdf, docx, xlsx and figures, written beside report.html.',
  }),
  paper: option.choice({
    label: 'The paper size',
    help: 'For pdf and docx.',
    choices: { A4: 'A4', Letter: 'Letter' },
    default: 'A4',
  }),
  figureWidth: option.number({
    label: 'The figure width',
    help: 'In millimetres, for figures; a journal column is about 85 or 170.',
    ...{ default: 170, ...FIGURE_WIDTHS },
  }),
  dpi: option.choice({
    label: 'The resolution',
    help: 'For the PNG files among the figures.',
    choices: { '300': '300', '600': '600' },
    default: '300',
  }),
  figureLabels: option.list({
    label: 'Figure labels',
    help: 'Your own wording, as FIGURE.title=TEXT, FIGURE.x=TEXT or FIGURE.y=TEXT.',
  }),
  maskIds: option.boolean({
    label: 'Replace ids',
    help: 'Replaces sample and subject ids by numbers in every file, and leaves out model.json.',
    default: false,
  }),
};

export function addOutputFlags(command: Command): () => Output {
  command.requiredOption('--out <DIR>', 'The folder for the results.');
  const given = addFlags(command, outputOptions, { heading: 'Output:' });
  return () => {
    const { format, paper, figureWidth, dpi, figureLabels, maskIds } = resolveOptions(
      outputOptions,
      given(),
    );
    const requestFor = (name: string): ExportRequest[] => {
      if (name === 'html') return [];
      if (name === 'xlsx') return [{ format: name }];
      if (name === 'pdf' || name === 'docx') return [{ format: name, paper }];
      if (name === 'figures') {
        return [{ format: name, widthMm: figureWidth, dpi: dpi === '600' ? 600 : 300 }];
      }
      const message = `There is no format "${name}". Choose from pdf, docx, xlsx and figures.`;
      throw new InputError('bad-option', message, { option: 'format' });
    };
    const folder = resolve(command.getOptionValue('out'));
    return {
      folder,
      exports: format.flatMap(requestFor),
      figureLabels: parseFigureLabels(figureLabels),
      maskIds,
    };
  };
}
