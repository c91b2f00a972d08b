/** The rules of style, and the direction of imports. No rule needs types, so a run takes seconds. */
import javascript from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** Each folder of `src/`, with those that it may import. */
const LAYERS = {
  source: [],
  host: [],
  editing: ['source', 'low'],
  low: ['source'],
  goal: ['source', 'low'],
  languages: ['source', 'editing', 'low', 'goal'],
  profile: ['source', 'low', 'goal'],
  link: ['low'],
  backend: ['low', 'link'],
  targets: ['low', 'link', 'backend'],
  driver: ['source', 'editing', 'profile', 'low', 'goal', 'languages', 'link', 'backend', 'targets', 'host'],
  library: ['source', 'low', 'link', 'driver', 'host'],
  lsp: ['source', 'editing', 'driver'],
  cli: ['lsp', 'languages', 'source', 'driver', 'host'],
};

/** Each language, with those whose tree it builds. */
const LANGUAGES = { sno: [], snobol4: [], snocone: ['snobol4'], icon: [], summer: [], y: [], cmm: [] };

/** Forbids relative imports that climb out of a folder and into one of `folders`. */
function forbid(folders, message) {
  return { regex: `^(\\.\\./)+(${folders.join('|')})/`, message };
}

function others(table, name) {
  return Object.keys(table).filter((other) => other !== name && !table[name].includes(other));
}

function layerPatterns(layer) {
  const outside = ['generators', 'scripts', 'tests'];
  return [forbid([...others(LAYERS, layer), ...outside], `src/${layer} comes before that in the pipeline.`)];
}

function restrict(folder, patterns) {
  return { files: [`${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['build/'] },
  javascript.configs.recommended,
  typescript.configs.recommended,
  {
    linterOptions: { noInlineConfig: true },
    rules: {
      'max-len': ['error', { code: 120 }],
      'max-lines': ['error', 700],
      'no-trailing-spaces': 'error',
      'no-warning-comments': 'error',
      quotes: ['error', 'single', { avoidEscape: true, allowTemplateLiterals: true }],
      semi: 'error',
      eqeqeq: 'error',
      // Source text and data are bytes, so patterns name control characters.
      'no-control-regex': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.js'], languageOptions: { globals: { console: 'readonly', process: 'readonly' } } },
  {
    files: ['bin/*.js', 'editors/vscode/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: { __dirname: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  Object.keys(LAYERS).map((layer) => restrict(`src/${layer}`, layerPatterns(layer))),
  Object.keys(LANGUAGES).map((language) =>
    restrict(`src/languages/${language}`, [
      ...layerPatterns('languages'),
      forbid(others(LANGUAGES, language), 'No language imports another.'),
    ]),
  ),
  restrict('runtime', [
    { regex: '^(?!\\.)', message: 'The runtime uses no package.' },
    { regex: '^(\\.\\./)+(generators/|src/(?!low/layout\\.ts$))', message: 'The runtime shares only the layouts.' },
  ]),
  {
    // In the subset, a generator may give its only result by `return`, and a local takes its initializer's type.
    files: ['runtime/**'],
    rules: { 'require-yield': 'off', 'no-useless-assignment': 'off' },
  },
);
