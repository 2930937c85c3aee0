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
const PURE = 'This layer is pure: it is given its bytes.';
const system = {
  regex:
    '^(node:)?(fs|os|net|tls|dns|dgram|https?|http2|child_process|worker_threads|process|readline|tty)(/|$)',
  message: PURE,
};
const disk = { regex: '^\\.[./]*/(files|stored)$', message: PURE };
const node = { regex: '^node:', message: 'This code runs in the page.' };

const HOSTS = ['desktop', 'serve', 'cli', 'src-renderer'];
const layer = (files, ...patterns) => ({
  files: [files],
  ignores: TESTS,
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

/** A folder of the engine imports only from the ranks before its own. */
const ENGINE_RANKS = [
  ['objects'],
  ['mail'],
  ['patch'],
  ['series'],
  ['queue'],
  ['git', 'input'],
  ['plan', 'land', 'landed', 'signatures', 'sources'],
  ['apply', 'send'],
  ['am'],
  ['export', 'review', 'checks', 'merge'],
  ['store'],
];
const PURE_FOLDERS = ['objects', 'mail', 'patch', 'series', 'queue'];

function engineLayer(name, rank) {
  const notBelow = ENGINE_RANKS.slice(rank)
    .flat()
    .filter((other) => other !== name);
  return layer(
    `src-main/engine/${name}/**`,
    folders(...HOSTS, 'service'),
    {
      ...folders(...notBelow),
      message: `In the engine, ${name}/ imports only from the ranks below its own.`,
    },
    electron,
    ...(name === 'git'
      ? [{ ...folders('patch', 'series', 'queue'), message: 'git/ knows no patch.' }]
      : [processes]),
    ...(PURE_FOLDERS.includes(name) ? [system, disk] : []),
  );
}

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
  layer('src-main/engine/*.ts', folders(...HOSTS, 'service', ...ENGINE_RANKS.flat()), electron, processes),
  layer(
    'src-main/engine/{bytes,problem}.ts',
    folders(...HOSTS, 'service', ...ENGINE_RANKS.flat()),
    electron,
    system,
    disk,
  ),
  ...ENGINE_RANKS.flatMap((names, rank) => names.map((name) => engineLayer(name, rank))),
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
