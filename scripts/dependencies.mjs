// Uses only Node's own modules, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Runs a command line, and ends this process if it fails. */
export function runOrExit(command) {
  const { status } = spawnSync(command, { shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

export function ensureDependencies() {
  const { packages } = readJson('package-lock.json');
  const isCurrent = (name) => {
    const folder = `node_modules/${name}`;
    const manifest = `${folder}/package.json`;
    return existsSync(manifest) && readJson(manifest).version === packages[folder].version;
  };
  if (Object.keys(packages[''].devDependencies).every(isCurrent)) return;
  console.log('Installing dependencies.');
  runOrExit('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error');
}
