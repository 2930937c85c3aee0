import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { lacks } from '../../test/peers/programs';
import { PROJECT, Repo } from '../../test/sandbox';
import { showProgress } from './terminal';

const [MAN, COMPLETIONS] = ['man', 'completions'].map((name) => join(PROJECT, 'dist', name));

test.skipIf(lacks('groff-base'))(
  'each command has a man page that groff sets without a warning, with each flag of its help',
  () => {
    const repo = Repo.create();
    const commands = repo.patchdesk(['--help']).stdout.match(/(?<=^ {4})[a-z-]+/gm);
    expect(readdirSync(MAN).sort()).toEqual(
      ['patchdesk.1', ...commands.map((name) => `patchdesk-${name}.1`)].sort(),
    );
    for (const name of commands) {
      const { stdout, stderr } = repo.must('groff', [
        '-man',
        '-Tutf8',
        '-ww',
        '-P-cbou',
        '-rLL=400n',
        join(MAN, `patchdesk-${name}.1`),
      ]);
      const flags = repo.patchdesk([name, '--help']).stdout.match(/(?<=^ {4}|, )-[-\w[\]]+/gm) ?? [];
      expect([stderr, flags.filter((flag) => !stdout.includes(flag))]).toEqual(['', []]);
    }
  },
);

const TYPED = [
  ['patchdesk for', 'format-patch'],
  ['patchdesk am --carry', '--carry-trailers'],
  ['patchdesk am --no-3', '--no-3way'],
  ['patchdesk source rem', 'remove'],
];

test.each(TYPED)('bash completes "%s"', (line, wanted) => {
  const script = `. "$0"; COMP_WORDS=(${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _patchdesk; echo "\${COMPREPLY[@]}"`;
  expect(Repo.create().must('bash', ['-c', script, join(COMPLETIONS, 'patchdesk.bash')]).stdout).toBe(
    `${wanted}\n`,
  );
});

test.skipIf(lacks('fish')).each(TYPED)('fish completes "%s"', (line, wanted) => {
  const { stdout, stderr } = Repo.create().must('fish', [
    '-c',
    `source ${join(COMPLETIONS, 'patchdesk.fish')}; complete -C '${line}'`,
  ]);
  expect([stdout.split(/\s/)[0], stderr]).toEqual([wanted, '']);
});

test.skipIf(lacks('zsh')).each(TYPED)('zsh completes "%s"', (line, wanted) => {
  // Only its line editor completes, so a second zsh is typed into.
  const script = `zmodload zsh/zpty; zpty shell zsh -f -i
    zpty -w shell 'fpath=(${COMPLETIONS} $fpath); autoload compinit; compinit -u -D; patchdesk() { print -r "got $* end" }'
    zpty -w shell $'${line}\\t'
    zpty -r shell said '*got [a-z]* end*'; print -r $said`;
  const words = line.split(' ').slice(1, -1);
  expect(Repo.create().must('zsh', ['-f', '-c', script]).stdout).toContain(
    `got ${[...words, wanted].join(' ')} end`,
  );
});

test('progress is shown only on a terminal, with no colour or other escape code, and is wiped at the end', () => {
  const written: string[] = [];
  vi.spyOn(performance, 'now').mockReturnValue(5000);
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => written.push(String(text)) > 0);
  const { isTTY } = process.stderr;
  onTestFinished(() => {
    vi.restoreAllMocks();
    process.stderr.isTTY = isTTY;
  });
  for (const isTerminal of [false, true]) {
    process.stderr.isTTY = isTerminal;
    for (const done of [1, 2]) showProgress('Reading', done, 2);
  }
  expect(written).toEqual(['\rReading: 50%', `\r${' '.repeat(12)}\r`]);
});

test("the manual's page of config keys has each key that the source reads", () => {
  const page = readFileSync(join(PROJECT, 'docs/config.md'), 'utf8').toLowerCase();
  const sources = readdirSync(join(PROJECT, 'src-main'), { recursive: true, encoding: 'utf8' }).filter(
    (name) => /(?<!\.test)\.ts$/.test(name),
  );
  const keys = sources.flatMap(
    (name) =>
      readFileSync(join(PROJECT, 'src-main', name), 'utf8').match(
        /(?<=')(patchdesk|b4|patatt|lore)\.[\w-]+(?=')/g,
      ) ?? [],
  );
  expect(keys.length).toBeGreaterThan(20);
  expect([...new Set(keys)].filter((key) => !page.includes(`\`${key.toLowerCase()}\``))).toEqual([]);
});
