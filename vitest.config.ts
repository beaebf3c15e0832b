import { defineConfig } from 'vitest/config';
import { aliases } from './scripts/aliases.mjs';
import { buildKernels } from './scripts/build-kernels.mjs';

await buildKernels();

export default defineConfig({
  resolve: { alias: aliases },
  test: {
    include: ['src/**/*.test.ts', 'test/**/*.test.ts'],
    // Only a guard against hangs: no test depends on the machine's speed.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
