import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const TESTS = ['**/*.test.ts', 'test/**', 'e2e/**'];

const folders = (...names) => ({
  regex: `^\\..*/(${names.join('|')})/`,
  message: 'Imports point one way: hosts → service → engine → shared, and src-renderer → shared.',
});
const electron = { regex: '^electron$', message: 'Only src-main/desktop knows Electron.' };
const processes = { regex: 'child_process$', message: 'Only engine/git starts programs.' };
const system = { regex: '^node:(fs|os|net|http|child_process)', message: 'This layer is pure.' };
const node = { regex: '^node:', message: 'This code runs in the page.' };

const HOSTS = ['desktop', 'serve', 'cli', 'src-renderer'];
const layer = (files, ...patterns) => ({
  files: [files],
  ignores: TESTS,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const appState = { regex: '^(zustand|@tanstack/react-query)', message: 'A control is given its state.' };
const pageLayer = (name, above, ...patterns) =>
  layer(
    `src-renderer/${name}/**`,
    { ...folders(above), message: 'In the page: app → features → common → ui and platform.' },
    folders('src-main'),
    electron,
    node,
    ...patterns,
  );

export default defineConfig(
  { ignores: ['dist', 'release', 'test-results'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    // Mail and patches are bytes, control characters included.
    rules: { 'no-control-regex': 'off', eqeqeq: 'error' },
  },
  {
    files: ['{src-main,src-renderer,shared}/**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [tseslint.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-deprecated': 'error',
      'no-console': 'error',
    },
  },
  {
    files: ['src-renderer/**'],
    plugins: { 'react-hooks': reactHooks },
    languageOptions: { globals: globals.browser },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },

  layer('shared/**', folders('src-main', 'src-renderer'), electron, node),
  layer('src-renderer/**', folders('src-main'), electron, node),
  pageLayer('features', 'app'),
  pageLayer('common', 'app|features'),
  pageLayer('platform', 'app|features|common|ui'),
  pageLayer('ui', 'app|features|common|platform', appState),
  layer('src-main/desktop/**', folders('serve', 'cli', 'src-renderer')),
  layer('src-main/{cli,serve}/**', folders('desktop', 'src-renderer'), electron),
  layer('src-main/service/**', folders(...HOSTS), electron, processes),
  layer('src-main/engine/**', folders(...HOSTS, 'service'), electron, processes),
  layer('src-main/engine/git/**', folders(...HOSTS, 'service', 'am', 'export'), electron),
  layer(
    'src-main/engine/{mail,series,patch,objects}/**',
    folders(...HOSTS, 'service', 'git', 'am', 'export'),
    electron,
    system,
  ),
  {
    files: ['src-main/engine/**'],
    ignores: TESTS,
    rules: {
      'no-restricted-properties': [
        'error',
        ...['exit', 'stdout', 'stderr'].map((property) => ({
          object: 'process',
          property,
          message: 'The engine neither prints nor exits.',
        })),
      ],
    },
  },
);
