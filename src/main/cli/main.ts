#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { INPUT_ROLES } from '@core/data/inputs';
import { option } from '@core/data/options';
import { readingOptions } from '@core/data/read';
import { methods } from '@core/methods/registry';
import { basename } from 'node:path';
import type { Problem } from '../host/api';
import { describeMethod } from '../host/catalogue';
import { defaultJobs, homeFolder, installationAt } from '../installation';
import { nodeWorkers } from '../jobs/node-worker';
import { toProblemError } from '../problems';
import { startServer } from '../server/server';
import { VERSION } from '../version';
import {
  addEnrichCommand,
  addOutcomesCommand,
  addPredictCommand,
  addRerunCommand,
  addRunCommand,
} from './analysis-commands';
import { addFileCommands } from './file-commands';
import { addFlags, refuseRepeatedFlags } from './flags';
import { flagPrefixOf, pathsFor } from './shared-flags';
import { explain, printError } from './terminal';

const EXIT = { ourFault: 1, badInput: 2, interrupted: 130 };
const EXIT_BY_CODE: Record<string, number> = {
  internal: EXIT.ourFault,
  'worker-crashed': EXIT.ourFault,
  'out-of-memory': EXIT.ourFault,
  cancelled: EXIT.interrupted,
};

const installation = installationAt(import.meta.url);

function addMethodsCommand(program: Command): void {
  const command = program.command('methods').description('list the methods');
  command.option('--json', 'Prints JSON, with every option.').action(({ json }) => {
    if (json) return console.log(JSON.stringify(methods.map(describeMethod), null, 2));
    for (const { id, family, title } of methods)
      console.log(id.padEnd(26) + family.padEnd(14) + title);
  });
}

function addServeCommand(program: Command): void {
  const command = program.command('serve').description('offer the application to a browser');
  const port = option.number({
    label: 'The port',
    help: 'On 127.0.0.1. Default: any free one.',
    ...{ default: null, integer: true, min: 0, max: 65535 },
  });
  const given = addFlags(command, { port }, { heading: 'Options:' });
  command.action(async () => {
    const { worker, resources, screens } = installation;
    const startWorker = nodeWorkers(worker);
    const platform = { home: homeFolder(), resources, jobs: defaultJobs(), startWorker };
    const server = await startServer(platform, screens, Number(given().port ?? 0));
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => server.close());
    console.log(`Stratiscope is running at ${server.url}`);
    printError('Open that address in a browser on this computer. Press Ctrl-C to stop.');
  });
}

/** A reading choice has a flag per input file; the message says which file it is about. */
function flagPrefix({ message, remedy }: Problem, program: Command): string {
  if (!remedy || !(remedy.option in readingOptions)) return '';
  const mentions = INPUT_ROLES.flatMap(({ role }) =>
    program.commands
      .flatMap((command) => pathsFor(command, role))
      .map((path) => ({ role, at: message.indexOf(basename(path)) })),
  );
  const [first] = mentions.filter(({ at }) => at >= 0).sort((one, other) => one.at - other.at);
  return first ? flagPrefixOf(first.role) : '';
}

async function main(words: string[]): Promise<void> {
  const program = new Command('stratiscope')
    .description('Biclusters, trajectory groups and subtypes, with an honest verdict on each.')
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride();
  try {
    const [command, next] = words;
    const invocation = { installation, command, target: next?.startsWith('-') ? undefined : next };
    addMethodsCommand(program);
    addRunCommand(program, invocation);
    await addPredictCommand(program, invocation);
    addRerunCommand(program, invocation);
    addOutcomesCommand(program, invocation);
    addEnrichCommand(program, invocation);
    addFileCommands(program, installation);
    addServeCommand(program);
    refuseRepeatedFlags(program);
    await program.parseAsync(words, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
      return;
    }
    const { problem, trace } = toProblemError(error);
    printError(`Error: ${explain(problem, flagPrefix(problem, program))}`);
    if (trace) printError(trace);
    process.exitCode = EXIT_BY_CODE[problem.code] ?? EXIT.badInput;
  }
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  process.exit(error.code === 'EPIPE' ? 0 : EXIT.ourFault);
});

await main(process.argv.slice(2));
