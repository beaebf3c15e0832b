// Runs each test/FOLDER/NAME.SUFFIX.ts, or only those whose name is given:
//   node scripts/run-suite.mjs FOLDER SUFFIX [NAME...] [--FLAG...]
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { buildApplication } from './build.mjs';
import { ensureDependencies } from './dependencies.mjs';

const [folder, suffix, ...words] = process.argv.slice(2);
const flags = words.filter((word) => word.startsWith('--'));
const wanted = words.filter((word) => !word.startsWith('--'));
const ending = `.${suffix}.ts`;
const available = readdirSync(join('test', folder))
  .filter((name) => name.endsWith(ending))
  .map((name) => name.slice(0, -ending.length));

const unknown = wanted.filter((name) => !available.includes(name));
if (unknown.length > 0) {
  console.error(`No such suite: ${unknown.join(', ')}. Choose from: ${available.join(', ')}.`);
  process.exit(2);
}

ensureDependencies();
// Some suites measure the built command line.
if (flags.includes('--build') || wanted.length === 0) await buildApplication();
const { runScript } = await import('./run.mjs');

const missed = [];
for (const name of wanted.length > 0 ? wanted : available) {
  console.log(`\n## ${name}`);
  if ((await runScript(join('test', folder, name + ending), flags)) !== 0) missed.push(name);
}
if (missed.length > 0) {
  console.log(`\nTargets were missed in: ${missed.join(', ')}`);
  process.exitCode = 1;
}
