import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '@core/data/errors';
import { matchingOptions } from '@core/data/load';
import { option, type OptionValues } from '@core/data/options';
import { readingOptions } from '@core/data/read';
import { resolveOptions } from '@core/data/resolve-options';
import { type ExportRequest, FIGURE_WIDTHS } from '@core/report/document';
import { parseFigureLabels } from '@core/report/figure-labels';
import { INPUT_ROLES, type DataSpec, type InputRole } from '../host/specs';
import type { Output } from '../jobs/operations/command-line';
import type { FilePaths } from '../jobs/operations/sources';
import { describeFile } from '../storage/blobs';
import { addFlags } from './flags';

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

type Fallback = Partial<Record<InputRole, { path: string; choices: OptionValues }>>;

export interface Inputs {
  spec: Pick<DataSpec, InputRole | 'matching'>;
  paths: FilePaths;
}

/** The function returned opens the files that the flags name or, failing that, those of `fallback`. */
export function addInputFlags(command: Command): (fallback?: Fallback) => Promise<Inputs> {
  command
    .option('--data <FILE>', 'The matrix or table to analyse.')
    .option('--clinical <FILE>', 'A sample sheet or clinical table, matched by id.')
    .option('--platform <FILE>', 'A table that maps probes to gene symbols.');
  const heading = 'Reading (for the clinical file, put clinical- first: --clinical-sheet):';
  const choices = {
    data: addFlags(command, readingOptions, { heading }),
    clinical: addFlags(command, readingOptions, { prefix: 'clinical-' }),
    platform: addFlags(command, readingOptions, { prefix: 'platform-' }),
  };
  const matching = addFlags(command, matchingOptions, { heading: 'Matching the two files:' });
  return async (fallback = {}) => {
    const inputs: Partial<Inputs['spec']> = {};
    const paths: FilePaths = {};
    for (const role of INPUT_ROLES) {
      const path: string | undefined = command.getOptionValue(role) ?? fallback[role]?.path;
      if (path === undefined) continue;
      const file = await describeFile(path);
      paths[file.id] = resolve(path);
      inputs[role] = { file, choices: { ...fallback[role]?.choices, ...choices[role]() } };
    }
    const { data } = inputs;
    if (!data) throw new InputError('no-data', 'No data file was named.', { option: 'data' });
    return { spec: { ...inputs, data, matching: matching() }, paths };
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
