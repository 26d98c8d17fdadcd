import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const NODE = '^node:';
const VSCODE = '^vscode$';
const LANGIUM = '^(langium|vscode-language)';
const ours = (...folders) => `^\\.\\.?/(.*/)?(${folders.join('|')})/`;
const LAYERS = ['engine', 'formats', 'study', 'figures', 'export', 'language-server', 'cli', 'extension', 'webview'];
const above = (name) => ours(...LAYERS.slice(LAYERS.indexOf(name) + 1));

/** One row of the table of layers in docs/architecture.md. */
function layer(folder, { forbidden, typesOnly = [] }) {
  const message = `${folder} may not import this; see the layers in docs/architecture.md.`;
  const patterns = [
    ...forbidden.map((regex) => ({ regex, message })),
    ...typesOnly.map((regex) => ({ regex, message, allowTypeImports: true })),
  ];
  return { files: [`${folder}/**`], rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', 'out', '.cache', 'language-server/generated'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
  layer('src/engine', { forbidden: [NODE, VSCODE, LANGIUM, above('engine')] }),
  { files: ['src/engine/**'], rules: { 'no-restricted-globals': ['error', 'process', 'Buffer', 'require'] } },
  ...['formats', 'study', 'figures', 'export'].map((name) =>
    layer(`src/${name}`, { forbidden: [VSCODE, LANGIUM, above(name)] }),
  ),
  layer('language-server', { forbidden: [VSCODE, above('language-server')] }),
  layer('src/cli', { forbidden: [VSCODE, ours('extension')], typesOnly: [ours('webview')] }),
  layer('src/extension', {
    forbidden: ['^langium', ours('engine', 'cli', 'export')],
    typesOnly: [ours('formats', 'study', 'figures', 'language-server', 'webview')],
  }),
  layer('webview', {
    forbidden: [NODE, VSCODE, LANGIUM, ours('engine', 'cli', 'extension', 'export', 'draw')],
    typesOnly: [ours('formats', 'study', 'language-server')],
  }),
);
