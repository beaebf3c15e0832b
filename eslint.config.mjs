import javascript from '@eslint/js';
import prettier from 'eslint-config-prettier';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import typescript from 'typescript-eslint';

const SHARED = ['numeric', 'data', 'models', 'analysis'];
const LAYERS = [...SHARED, 'families', 'methods', 'evidence', 'report'];
const MAY_IMPORT = {
  numeric: ['numeric'],
  data: ['numeric', 'data'],
  models: ['numeric', 'data', 'models'],
  analysis: SHARED,
  families: [...SHARED, 'families'],
  // A method reaches its own files by relative path, and no other method's at all.
  methods: [...SHARED, 'families'],
  evidence: [...SHARED, 'evidence'],
  report: [...SHARED, 'report'],
};

function layerRule(layer) {
  const closed = LAYERS.filter((other) => !MAY_IMPORT[layer].includes(other));
  const patterns = [
    {
      regex: '^(node:|electron|vue|@main/)|/(main|renderer)/',
      message: 'The core is pure TypeScript.',
    },
    {
      regex: `^(@core/|(\\.\\./)+(core/)?)(${closed.join('|')})/`,
      message: `${layer} may import only ${MAY_IMPORT[layer].join(', ')}.`,
    },
  ];
  if (layer === 'methods') {
    patterns.push({
      regex: '^\\.\\./(?!.*numeric/kernels/)',
      message: 'Move what two methods need into models or families.',
    });
  }
  return {
    files: [`src/core/${layer}/**/*.ts`],
    ignores: ['**/*.test.ts'],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', 'window', 'document', 'process', 'Buffer', 'fetch'],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: "Draw from the task's random stream." },
      ],
    },
  };
}

const restrictImports = (...patterns) => ({
  '@typescript-eslint/no-restricted-imports': ['error', { patterns }],
});

export default typescript.config(
  { ignores: ['out', 'dist', '.cache', 'test-results', '**/*.wasm.ts'] },
  javascript.configs.recommended,
  typescript.configs.strict,
  vue.configs['flat/recommended'],
  prettier,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['**/*.vue'],
    languageOptions: { parserOptions: { parser: typescript.parser } },
    rules: { 'vue/no-v-html': 'error' },
  },
  {
    files: ['src/**/*.{ts,vue}'],
    ignores: ['**/*.test.ts'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'max-lines': ['error', { max: 400, skipBlankLines: true }],
    },
  },
  LAYERS.map(layerRule),
  {
    files: ['src/main/**/*.ts'],
    ignores: ['src/main/desktop/**'],
    rules: restrictImports({
      regex: '^(electron|vue)|/renderer/',
      message: 'Only src/main/desktop uses Electron, and only the renderer uses Vue.',
    }),
  },
  {
    files: ['src/renderer/**/*.{ts,vue}'],
    rules: restrictImports({
      regex:
        '^(node:|electron|(@|(\\.\\./)+)(main/|core/(?!report/view/|data/(inputs|option-values)$|analysis/answer-wording$)))',
      allowTypeImports: true,
      message:
        'The renderer imports types, the input roles, option values, the verdict’s words, and the view helpers in @core/report/view.',
    }),
  },
);
