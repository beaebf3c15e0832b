import { once } from 'node:events';
import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { readingOptions } from '@core/data/read';
import { counted } from '@core/data/text';
import { methodById } from '@core/methods/registry';
import type { FileSummary } from '../host/api';
import type { Installation } from '../installation';
import type { ReadFileRequest } from '../jobs/operations/wizard';
import { describeFile } from '../storage/blobs';
import { addSeedFlag } from './analysis-commands';
import { addFlags, flagOf } from './flags';
import { printOutcome, printWarnings, withEngine } from './terminal';

function addReadingFlags(command: Command): (path: string) => Promise<ReadFileRequest> {
  const shapeFlag = new Option(
    '--shape <SHAPE>',
    'What the file holds, when detection is not wanted.',
  );
  command.argument('<FILE>').addOption(shapeFlag.choices(['matrix', 'table']));
  const choices = addFlags(command, readingOptions, { heading: 'Reading:' });
  return async (path) => {
    const file = await describeFile(path);
    const input = { file, choices: choices() };
    const as = command.getOptionValue('shape') ?? (input.choices.samplesIn ? 'matrix' : 'auto');
    return { input, as, paths: { [file.id]: resolve(path) } };
  };
}

function describeSummary(summary: FileSummary): string[] {
  const [row, column] = summary.shape === 'matrix' ? ['feature', 'sample'] : ['row', 'column'];
  const understood = Object.entries(summary.understood).filter(([, value]) => value !== null);
  return [
    `${summary.description}: ${counted(summary.rows, row)} × ${counted(summary.columns, column)}`,
    ...understood.map(([name, value]) => `  ${flagOf(name)} ${value}`),
    ...summary.labels.map(([name, label]) => `Column ${name}: ${label}`),
  ];
}

export function addFileCommands(program: Command, installation: Installation): void {
  const inspect = program
    .command('inspect')
    .description('say what was understood of a file')
    .option('--json', 'Prints JSON.');
  const inspected = addReadingFlags(inspect);
  inspect.action(async (path: string, { json }) => {
    const request = await inspected(path);
    const summary = await withEngine(installation, 1, (engine) => engine.run('readFile', request));
    if (json) console.log(JSON.stringify(summary, null, 2));
    printOutcome({ lines: json ? [] : describeSummary(summary), warnings: summary.warnings });
  });

  const convert = program.command('convert').description('print a file as clean TSV');
  const converted = addReadingFlags(convert);
  convert.action(async (path: string) => {
    const request = await converted(path);
    await withEngine(installation, 1, async (engine) => {
      printWarnings(await engine.run('startConverting', request));
      for (let piece; (piece = await engine.run('nextConverted', undefined));) {
        if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
      }
    });
  });

  const sizeFlag = new Option('--size <SIZE>', "The paper's design, or a small and clear one.");
  const simulate = program
    .command('simulate')
    .description("write a method's simulated data, its truth and a recipe")
    .argument('<METHOD>')
    .requiredOption('--out <DIR>', 'The folder for the files.')
    .addOption(sizeFlag.choices(['paper', 'quick']).default('paper'));
  const seed = addSeedFlag(simulate);
  simulate.action(async (id: string, { out, size }) => {
    const request = { method: methodById(id).id, seed: seed(), size, folder: resolve(out) };
    printOutcome(
      await withEngine(installation, 1, (engine) => engine.run('simulateToFolder', request)),
    );
  });
}
