// Shared by `npm run validate` and `npm run bench`.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const shown = (value) => (Number.isInteger(value) ? String(value) : value.toPrecision(4));

/** Prints a measured figure beside its target. A miss fails the suite once it has finished. */
export function report(name, value, { atLeast, atMost } = {}) {
  const target = [
    ...(atLeast === undefined ? [] : [`≥ ${atLeast}`]),
    ...(atMost === undefined ? [] : [`≤ ${atMost}`]),
  ].join(', ');
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  if (!met) process.exitCode = 1;
  console.log(
    `${name}: ${shown(value)}${target && ` (target ${target}: ${met ? 'met' : 'MISSED'})`}`,
  );
}

/** The value of `--name=VALUE` on the command line. */
export function flag(name, fallback) {
  const given = process.argv.find((word) => word.startsWith(`--${name}=`))?.split('=')[1];
  return given === undefined ? fallback : typeof fallback === 'number' ? Number(given) : given;
}

/** A public data file's path, or null (with a note) when the folder is not there. */
export function publicData(path) {
  const file = resolve(join(process.env.STRATISCOPE_DATA ?? '../shared/data', path));
  if (existsSync(file)) return file;
  console.log(`skipped: ${path} is not here; set STRATISCOPE_DATA to the public data folder`);
  return null;
}

/** Processor time, which other work on the machine disturbs far less than wall time. */
export async function cpuSeconds(work) {
  const [before, started] = [process.cpuUsage(), performance.now()];
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6, elapsed: (performance.now() - started) / 1000 };
}

export function hasRPackage(name) {
  return spawnSync('Rscript', ['-e', `library(${name})`], { stdio: 'ignore' }).status === 0;
}

/** Runs R code on one thread and returns the numbers on the last line that it prints. */
export function runR(code) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  const output = execFileSync('Rscript', ['-'], { input: code, encoding: 'utf8', env });
  return output.trim().split('\n').at(-1).trim().split(/\s+/).map(Number);
}
