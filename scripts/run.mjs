// Bundles one TypeScript file as the application is bundled, then runs it:
//   node scripts/run.mjs FILE.ts [ARGUMENTS]
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { aliases } from './aliases.mjs';
import { buildKernels } from './build-kernels.mjs';

const CACHE = fileURLToPath(new URL('../.cache', import.meta.url));

export async function runScript(file, args) {
  await buildKernels();
  mkdirSync(CACHE, { recursive: true });
  const outDir = mkdtempSync(join(CACHE, 'run-'));
  try {
    await build({
      configFile: false,
      logLevel: 'error',
      resolve: { alias: aliases },
      build: {
        ssr: resolve(file),
        outDir,
        target: 'node20',
        rolldownOptions: { output: { entryFileNames: 'script.js' } },
      },
    });
    const script = join(outDir, 'script.js');
    return spawnSync(process.execPath, [script, ...args], { stdio: 'inherit' }).status ?? 1;
  } finally {
    rmSync(outDir, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  process.exitCode = await runScript(process.argv[2], process.argv.slice(3));
}
