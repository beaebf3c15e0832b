import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'electron-vite';
import vuetify from 'vite-plugin-vuetify';
import { aliases } from './scripts/aliases.mjs';
import { buildKernels } from './scripts/build-kernels.mjs';

await buildKernels();

const resolve = {
  alias: {
    ...aliases,
    // fflate's Node build declares its own `require`, which clashes with the one electron-vite adds.
    fflate: 'fflate/browser',
    // The PDF writer's Unicode tables: the Node build reads them from a file that a bundle lacks.
    '#binary-trie': './binaryTrie.browser.js',
  },
};

const license = { fileName: 'THIRD-PARTY-NOTICES.md' };

export default defineConfig({
  main: {
    resolve,
    build: {
      // The same bundles run under plain Node, with every library inside them.
      target: 'node20.19',
      license,
      externalizeDeps: false,
      rolldownOptions: {
        input: {
          desktop: 'src/main/desktop/main.ts',
          cli: 'src/main/cli/main.ts',
          worker: 'src/main/jobs/worker.ts',
        },
      },
    },
  },
  preload: {
    resolve,
    build: {
      externalizeDeps: false,
      rolldownOptions: {
        input: { preload: 'src/main/desktop/preload.ts' },
        // A sandboxed preload script must be CommonJS.
        output: { format: 'cjs', entryFileNames: '[name].cjs' },
      },
    },
  },
  renderer: {
    resolve,
    plugins: [vue(), vuetify()],
    build: { license, minify: true, assetsInlineLimit: 0 },
  },
});
