import { existsSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import type { Method } from '@core/analysis/method';
import { DEFAULT_SEED } from '@core/analysis/run';
import type { Shape } from '@core/data/dataset';
import { InputError } from '@core/data/errors';
import { INPUT_ROLES, inputsIn, mapInputs, type Inputs } from '@core/data/inputs';
import { preparationOptions } from '@core/data/prepare';
import { resolveOptions } from '@core/data/resolve-options';
import { technicalOptions } from '@core/data/technical-columns';
import { methodById } from '@core/methods/registry';
import type { InputSpec } from '../host/specs';
import { bundledSetsIn, defaultJobs, type Installation } from '../installation';
import { asFileError } from '../problems';
import { describeFile } from '../storage/blobs';
import { parseModel } from '../storage/model';
import { parseRecipe, type Recipe } from '../storage/recipe';
import { VERSION } from '../version';
import { addComparisonFlags } from './comparison-flags';
import { addFlags } from './flags';
import { addFamilyFlags, ADVISED_FAMILIES, startsIgnored, type Chooser } from './run-family';
import { addInputFlags, addOutputFlags, jobsOption, seedOption } from './shared-flags';
import { printOutcome, progressPrinter, withEngine } from './terminal';
import { addWhereFlag } from './where-flag';

/** A command's flags depend on its first argument, so that is looked at before parsing. */
export interface Invocation {
  installation: Installation;
  command?: string;
  target?: string;
}

const readText = (path: string): Promise<string> =>
  readFile(path, 'utf8').catch((error) => Promise.reject(asFileError(error, path)));

function addJobsFlag(command: Command): () => number {
  const given = addFlags(command, { jobs: jobsOption }, { heading: 'Options:' });
  return () => (given().jobs as number | undefined) ?? defaultJobs();
}

export function addSeedFlag(command: Command): () => number {
  const given = addFlags(command, { seed: seedOption }, { heading: 'Options:' });
  return () => (given().seed as number | undefined) ?? DEFAULT_SEED;
}

/** A table of visits needs --value, so a sample sheet without it stands beside a matrix. */
function shapeOfRun(command: Command, method: Method, { value }: Record<string, unknown>): Shape {
  const lacksValues = 'value' in method.options && !(Array.isArray(value) && value.length > 0);
  const isOpen =
    command.getOptionValueSource('shape') === 'default' && method.shapes.includes('matrix');
  return isOpen && lacksValues && command.getOptionValue('clinical')
    ? 'matrix'
    : command.getOptionValue('shape');
}

function addMethodFlags(command: Command, method: Method): Chooser {
  const shapeFlag = new Option('--shape <SHAPE>', 'What the data file holds.');
  command.addOption(shapeFlag.choices(method.shapes).default(method.shapes[0]));
  const given = addFlags(command, method.options, { heading: `${method.title}:` });
  // A script that passes --starts to every method keeps working, and is told where it does nothing.
  const lacksStarts = !('starts' in method.options);
  if (lacksStarts) command.addOption(new Option('--starts <N>').hideHelp());
  return async (spec) => {
    const options = given();
    return {
      spec: { ...spec, shape: shapeOfRun(command, method, options), method: method.id, options },
      warnings: lacksStarts && command.getOptionValue('starts') ? [startsIgnored(method)] : [],
    };
  };
}

export function addRunCommand(program: Command, { installation, ...call }: Invocation): void {
  const command = program
    .command('run')
    .summary('fit a method and write its results')
    .description('Fits a method. "stratiscope run METHOD --help" lists that method\'s options.')
    .argument(
      '<METHOD>',
      `an id from "stratiscope methods" or, for the wizard's choices, one of ${ADVISED_FAMILIES.map(({ id }) => id).join(', ')}`,
    );
  const inputs = addInputFlags(command);
  const output = addOutputFlags(command);
  const [seed, jobs] = [addSeedFlag(command), addJobsFlag(command)];
  command.option('--no-checks', 'Skips the resampling checks.');
  const where = addWhereFlag(command);
  const marked = addFlags(command, technicalOptions, { heading: 'Options:' });
  const preparation = addFlags(command, preparationOptions, { heading: 'Preparation:' });
  if (call.command !== 'run' || call.target === undefined) {
    command.action(() => command.error('Name the method straight after "run".'));
    return;
  }
  const family = ADVISED_FAMILIES.find(({ id }) => id === call.target);
  const choose = family
    ? addFamilyFlags(command, family)
    : addMethodFlags(command, methodById(call.target));
  const comparison = addComparisonFlags(command, family?.id ?? methodById(call.target).family);
  command.action(async (_id, { checks, shape }) => {
    const given = { preparation: preparation(), shape, addedColumns: [], where: where() };
    const { technical } = resolveOptions(technicalOptions, marked());
    const settings = { seed: seed(), checks, technical, comparison: comparison() };
    const destination = output();
    const { spec: files, paths } = await inputs();
    const outcome = await withEngine(installation, jobs(), async (engine) => {
      const { spec, warnings } = await choose({ ...files, ...given }, paths, engine);
      const request = { spec: { ...spec, ...settings }, paths, output: destination, warnings };
      return engine.run('runToFolder', request, progressPrinter());
    });
    printOutcome(outcome);
  });
}

function recipeInputs(recipe: Recipe, recipePath: string, command: Command) {
  return mapInputs(recipe, (input, role) => {
    const path = resolve(dirname(recipePath), input.path);
    if (command.getOptionValue(role) === undefined && !existsSync(path)) {
      const message = `The recipe's ${role} file is not at ${path}. Say where it is now.`;
      throw new InputError('input-moved', message, { option: role });
    }
    return { path, choices: input.choices };
  });
}

function differences(recipe: Recipe, spec: Inputs<InputSpec>): string[] {
  const changed = INPUT_ROLES.flatMap(({ role }) =>
    inputsIn(spec, role)
      // Symbols that are added afterwards change no result.
      .filter(() => role !== 'platform' || recipe.platform)
      .filter(({ file }, at) => file.id !== inputsIn(recipe, role)[at]?.sha256)
      .map(
        ({ file }) =>
          `${file.name} differs from the ${role} file that the recipe was made with ` +
          '(its SHA-256 hash has changed), so the result may differ too.',
      ),
  );
  if (recipe.version === VERSION) return changed;
  const versions = `The recipe was made with Stratiscope version ${recipe.version} and this is ${VERSION}`;
  return [...changed, `${versions}, so the result may differ.`];
}

/** A recipe's analysis, on its own files or those that the flags name. */
async function followRecipe(
  path: string,
  command: Command,
  inputs: ReturnType<typeof addInputFlags>,
) {
  const recipe = parseRecipe(path, await readText(path));
  const { method, options, seed, shape, addedColumns, preparation, checks, comparison } = recipe;
  const { spec: files, paths } = await inputs(recipeInputs(recipe, path, command));
  const spec = {
    ...files,
    ...{ method, options, seed, shape, addedColumns, preparation, checks, comparison },
    technical: recipe.technical,
    where: recipe.where,
    matching: { ...recipe.matching, ...files.matching },
  };
  return { spec, paths, warnings: differences(recipe, files) };
}

const recipeAt = (given: string): string =>
  statSync(given, { throwIfNoEntry: false })?.isDirectory() ? join(given, 'recipe.json') : given;

export function addEnrichCommand(program: Command, { installation }: Invocation): void {
  const command = program
    .command('enrich')
    .description('find the gene sets that go with the result of a finished run')
    .argument('<RECIPE>', 'the recipe.json in the folder of that run')
    .option('--gene-sets <FILE>', 'A GMT file. Default: the bundled human Gene Ontology.');
  const inputs = addInputFlags(command);
  const output = addOutputFlags(command);
  addJobsFlag(command);
  command.action(async (given: string, flags: { geneSets?: string }) => {
    const path = recipeAt(given);
    const read = await followRecipe(path, command, inputs);
    const geneSets = flags.geneSets === undefined ? undefined : await describeFile(flags.geneSets);
    if (geneSets && flags.geneSets) read.paths[geneSets.id] = resolve(flags.geneSets);
    const request = {
      ...read,
      geneSets,
      bundledSets: bundledSetsIn(installation.resources),
      folder: resolve(dirname(path)),
      output: output(),
    };
    printOutcome(
      await withEngine(installation, 1, (engine) => engine.run('enrichToFolder', request)),
    );
  });
}

export function addOutcomesCommand(program: Command, { installation }: Invocation): void {
  const command = program
    .command('outcomes')
    .description('compare an outcome between the groups of a finished run')
    .argument('<RECIPE>', 'the recipe.json in the folder of that run');
  const inputs = addInputFlags(command);
  const output = addOutputFlags(command);
  addJobsFlag(command);
  const comparison = addComparisonFlags(command);
  command.action(async (given: string) => {
    const path = recipeAt(given);
    const { spec, ...read } = await followRecipe(path, command, inputs);
    const request = {
      ...read,
      spec: { ...spec, comparison: comparison() ?? spec.comparison },
      folder: resolve(dirname(path)),
      output: output(),
    };
    printOutcome(
      await withEngine(installation, 1, (engine) => engine.run('compareToFolder', request)),
    );
  });
}

export function addRerunCommand(program: Command, { installation }: Invocation): void {
  const command = program
    .command('rerun')
    .description('repeat an analysis from its recipe')
    .argument('<RECIPE>', 'a recipe.json');
  const inputs = addInputFlags(command);
  const output = addOutputFlags(command);
  const jobs = addJobsFlag(command);
  command.option('--no-checks', 'Skips the resampling checks.');
  command.action(async (recipePath: string, flags: { checks: boolean }) => {
    const { spec, ...read } = await followRecipe(recipePath, command, inputs);
    const request = {
      ...read,
      spec: { ...spec, checks: spec.checks && flags.checks },
      output: output(),
    };
    printOutcome(
      await withEngine(installation, jobs(), (engine) =>
        engine.run('runToFolder', request, progressPrinter()),
      ),
    );
  });
}

export async function addPredictCommand(program: Command, call: Invocation): Promise<void> {
  const command = program
    .command('predict')
    .description('apply a saved model to new data')
    .argument('<MODEL>', 'a model.json')
    .option(
      '--rescale',
      'Brings each feature to its training mean and spread, for another platform.',
    );
  const inputs = addInputFlags(command);
  const output = addOutputFlags(command);
  addJobsFlag(command);
  const where = addWhereFlag(command, { ofModel: true });
  if (call.command !== 'predict' || call.target === undefined) {
    command.action(() => command.error('Name the model straight after "predict".'));
    return;
  }
  const model = parseModel(call.target, await readText(call.target));
  const columnOptions = Object.entries(methodById(model.method).options).filter(
    ([, spec]) => spec.level === 'data' || spec.askedAgain,
  );
  const heading = 'Columns and visits, where they differ from those of the fit:';
  const options = addFlags(command, Object.fromEntries(columnOptions), { heading });
  const comparison = addComparisonFlags(command, methodById(model.method).family);
  command.action(async (path: string, { rescale = false }) => {
    const { spec, paths } = await inputs();
    const data = { ...spec, shape: model.shape, addedColumns: [], where: where() };
    const request = {
      model,
      modelPath: resolve(path),
      data,
      options: options(),
      rescale,
      comparison: comparison(),
      paths,
      output: output(),
    };
    printOutcome(
      await withEngine(call.installation, 1, (engine) => engine.run('predictToFolder', request)),
    );
  });
}
