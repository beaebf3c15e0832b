// Records, from the types, the layout of each saved thing that has none yet. It never replaces
// one, since files of that layout exist.   node scripts/write-layouts.mjs
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import ts from 'typescript';

const FILE = 'src/main/storage/layouts.json';
const STORED = {
  result: ['src/main/jobs/operations/stored-result.ts', 'StoredResult'],
  checks: ['src/core/analysis/run.ts', 'Checks'],
  section: ['src/core/analysis/sections.ts', 'Section'],
  preparation: ['src/core/data/prepare/types.ts', 'FittedPreparation'],
};
/** Later versions add kinds of block, and the other two are checked where they are used. */
const OUTLINED = { Block: { type: 'string' }, FittedPreparation: {}, OptionValues: {} };

const { options, fileNames } = ts.getParsedCommandLineOfConfigFile('tsconfig.json', {}, ts.sys);
const program = ts.createProgram(fileNames, options);
const checker = program.getTypeChecker();

function exported(file, name) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(file));
  return checker.tryGetMemberInModuleExports(name, module);
}

function anyOf(layouts) {
  const distinct = [...new Set(layouts.map((one) => JSON.stringify(one)))].map(JSON.parse);
  return distinct.length === 1 ? distinct[0] : { '|': distinct };
}

function layoutOf(type, within = []) {
  const is = (flag) => type.flags & ts.TypeFlags[flag];
  const name = (type.aliasSymbol ?? type.symbol)?.name ?? '';
  const inner = (part) => layoutOf(part, [...within, type]);
  if (within.length > 0 && Object.hasOwn(OUTLINED, name)) return OUTLINED[name];
  if (is('Unknown') || within.includes(type)) return 'anything';
  if (is('Null') || is('Undefined')) return 'nothing';
  if (is('NumberLike')) return 'number';
  if (is('StringLike')) return 'string';
  if (is('BooleanLike')) return 'boolean';
  if (type.isUnion()) return anyOf(type.types.map(inner));
  if (name === 'Matrix') return name;
  if (type.getProperty('BYTES_PER_ELEMENT')) return type.symbol.name;
  if (checker.isArrayLikeType(type)) return [anyOf(checker.getTypeArguments(type).map(inner))];
  if (type.getStringIndexType()) return { '*': inner(type.getStringIndexType()) };
  const fields = type.getProperties();
  return Object.fromEntries(fields.map((one) => [one.name, inner(checker.getTypeOfSymbol(one))]));
}

const layouts = existsSync(FILE) ? JSON.parse(readFileSync(FILE, 'utf8')) : {};
for (const [key, [file, name]] of Object.entries(STORED)) {
  layouts[key] ??= layoutOf(checker.getDeclaredTypeOfSymbol(exported(file, name)));
}
for (const file of fileNames.filter((name) => /methods\/[^/]+\/[^/]+\/index\.ts$/.test(name))) {
  const declaration = exported(file, 'default').valueDeclaration.expression;
  const members = declaration.arguments[0].properties;
  const member = (name) => members.find((one) => one.name?.text === name);
  if (!member('predict')) continue;
  const predict = checker.getTypeAtLocation(declaration).getProperty('predict');
  const [call] = checker.getTypeOfSymbol(predict).getNonNullableType().getCallSignatures();
  const version = 1 + (member('modelUpgrades')?.initializer.elements.length ?? 0);
  layouts[`${basename(dirname(file))} ${version}`] ??= layoutOf(
    checker.getTypeOfSymbol(call.parameters[0]),
  );
}
const lines = Object.entries(layouts).map((entry) => entry.map((part) => JSON.stringify(part)));
writeFileSync(FILE, `{\n${lines.map((line) => `  ${line.join(': ')}`).join(',\n')}\n}\n`);
