import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageNotices } from '../scripts/notices.js';
import { PROJECT, scratchFolder } from './sandbox';

const read = (path: string) => readFileSync(join(PROJECT, path), 'utf8');

function installed(manifest: object, code: string): string {
  const folder = join(scratchFolder(), 'node_modules', 'library');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'library', version: '1', ...manifest }));
  writeFileSync(join(folder, 'index.js'), code);
  return join(folder, 'index.js');
}

test('the notices name what each kind of bundle holds, and no tool', () => {
  const names = JSON.parse(read('dist/notices.json')).map(({ name }) => name);
  const page = ['react-dom', 'scheduler', 'monaco-editor', 'dompurify'];
  const fonts = ['@fontsource-variable/inter', '@fontsource-variable/jetbrains-mono'];
  const node = ['ws', 'imapflow', 'iconv-lite', 'xz-decompress', '@photostructure/sqlite', 'SQLite'];
  expect(names).toEqual(expect.arrayContaining([...page, ...fonts, ...node]));
  for (const absent of ['typescript', 'vitest', 'pino', 'node-gyp-build'])
    expect(names).not.toContain(absent);
});

test('the shipped text holds each licence word for word', () => {
  const text = read('dist/THIRD-PARTY-NOTICES.txt');
  for (const file of ['react/LICENSE', 'monaco-editor/ThirdPartyNotices.txt'])
    expect(text).toContain(read(`node_modules/${file}`).replaceAll('\r\n', '\n').trim());
});

test('a package with no licence file is credited from its manifest and its comments', () => {
  const file = installed({ license: 'MIT' }, '/** Adds. */ add(); /*! Copyright its makers */');
  expect(packageNotices([file])[0].text).toMatch(/says MIT\.\n\n\/\*! Copyright its makers \*\/$/);
});

test('a package that states no licence stops the build', () => {
  expect(() => packageNotices([installed({}, '')])).toThrow('library is bundled, but states no licence');
});
