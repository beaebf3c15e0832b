// Builds the application into out/, unless nothing has changed since the last build.
// `--main` builds only the command line, the workers and the desktop's main process.
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ensureDependencies } from './dependencies.mjs';

const STAMP = 'out/built-from';
const SETTINGS = ['package.json', 'package-lock.json', 'electron.vite.config.ts'];

function fingerprint() {
  const sources = readdirSync('src', { recursive: true })
    .filter((name) => /\.\w+$/.test(name) && !/\.(test|wasm)\.ts$/.test(name))
    .map((name) => join('src', name));
  const hash = createHash('sha256');
  for (const file of [...SETTINGS, ...sources.sort()].filter(existsSync)) {
    hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

export async function buildApplication(mainOnly = false) {
  const current = fingerprint();
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === current) return;
  rmSync(STAMP, { force: true });
  process.env.NODE_ENV = 'production';
  const { resolveConfig } = await import('electron-vite');
  const { build } = await import('vite');
  const { config } = await resolveConfig({ logLevel: 'warn' }, 'build', 'production');
  for (const part of mainOnly ? ['main'] : ['main', 'preload', 'renderer'])
    await build(config[part]);
  chmodSync('out/main/cli.js', 0o755);
  if (!mainOnly) writeFileSync(STAMP, current);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  ensureDependencies();
  await buildApplication(process.argv.includes('--main'));
}
