import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, PROJECT, Repo } from './sandbox';

const FOLDER = join(PROJECT, 'test/released-03ec8ea');
const recorded = (name: string): string => readFileSync(join(FOLDER, name), 'utf8');

test('a script that was written for 03ec8ea prints what it did then, and makes the same commits', () => {
  const repo = Repo.create();
  const script = `patchdesk() { "${process.execPath}" "${CLI}" "$@"; }\n${recorded('script.sh')}`;
  expect(repo.must('sh', ['-c', script]).stdout).toBe(recorded('printed.txt'));
  expect(JSON.parse(readFileSync(join(dirname(repo.path), 'inspect.json'), 'utf8'))).toMatchObject(
    JSON.parse(recorded('inspect.json')),
  );
});

test.each(
  recorded('flags.txt')
    .trim()
    .split('\n')
    .map((line) => line.split(' ')),
)('%s has each flag that it had in 03ec8ea', (command, ...flags) => {
  const words = Repo.create()
    .patchdesk([command, '--help'])
    .stdout.split(/[\s,]+|\[=/);
  expect(flags.filter((flag) => !words.includes(flag))).toEqual([]);
});
