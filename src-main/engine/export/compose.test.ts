import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { Repo, numbered, scratchFile, scratchFolder, splitMails } from '../../../test/sandbox';

let repo: Repo;

beforeAll(() => {
  repo = Repo.create({ a: numbered(30), b: numbered(9) });
  repo.git('switch', '-c', 'topic');
  repo.commit(`Größer: ${'a long subject '.repeat(8)}\n\nBody.\n\nFrom the start.`, {
    a: numbered(30, { 15: 'x' }),
  });
  repo.env.GIT_AUTHOR_NAME = 'Doe, J. "Q"';
  repo.commit('Rename b\nover two lines', { b: null, 'dir/c': numbered(9, { 9: 'y' }) });
  repo.commit('Add a binary =?not?= encoded', { bin: Buffer.from([0, 1, 2]) });
  repo.git('notes', 'add', '-m', 'A note');
  repo.git('config', 'branch.topic.description', 'The title\n\nThe blurb');
});

// Message-IDs and a cover letter's date come from the clock.
const timeless = (text: string) =>
  text.replace(/\.\d{10}\.git\./g, '.git.').replace(/^Date: .*(?=\nSubject: \[PATCH.* 0\/)/m, '');

test.each([
  ...['main', '-2', '--root HEAD', 'main..topic -- a', '-1 HEAD~', '--ignore-if-in-upstream main'],
  ...[
    ...[
      '-n',
      '-N',
      '-k',
      '-s',
      '-v3',
      '--rfc',
      '--subject-prefix=net',
      '--start-number=7',
      '--zero-commit',
      '--no-signature',
    ],
    ...[
      '--signature=mine',
      '--no-stat',
      '--no-binary',
      '-U1',
      '--no-renames',
      '-B -C',
      '--notes',
      '--base=main',
    ],
    ...[
      '--to=a@example.org --cc=b@example.org --cc=c@example.org --add-header=X-Own:1',
      '--from',
      '--from --force-in-body-from',
    ],
    ...[
      '--thread',
      '--thread=deep --in-reply-to=x@example.org',
      '--attach=b',
      '--inline=b',
      '--no-encode-email-headers',
      '--encoding=ISO-8859-1',
    ],
    ...['--cover-letter', '--cover-letter --cover-from-description=subject', '--pretty=mboxrd'],
    ...['--cover-letter --interdiff=HEAD~', '--cover-letter -v2 --range-diff=main..HEAD~'],
  ].map((flags) => `${flags} main`),
])("format-patch %s writes git's bytes", (flags) => {
  const args = flags.split(' ');
  const { stdout, stderr } = repo.patchdesk(['format-patch', '--stdout', ...args]);
  expect(timeless(stdout), stderr).toBe(timeless(repo.formatPatch(...args)));
});

test.each(['-v2 --cover-letter', '--numbered-files', '--suffix=.txt --filename-max-length=20'])(
  "%s gives git's file names",
  (flags) => {
    const args = ['format-patch', '-o', scratchFolder(), ...flags.split(' '), 'main'];
    expect(repo.patchdesk(args).stdout).toBe(repo.must('git', args).stdout);
  },
);

test('the format.* config is followed', () => {
  const configured = repo.copy();
  const config = {
    subjectPrefix: 'RFC',
    to: 'l@example.org',
    signOff: 'true',
    numbered: 'false',
    signature: 'bye',
    headers: 'X-A: 1',
  };
  for (const [key, value] of Object.entries(config)) configured.git('config', `format.${key}`, value);
  expect(configured.patchdesk(['format-patch', '--stdout', 'main']).stdout).toBe(
    configured.formatPatch('main'),
  );
});

test.each(['--subject-prefix', '--to', '--cc', '--in-reply-to'])(
  'a newline in %s starts no header',
  (flag) => {
    const { status, stdout } = repo.patchdesk([
      'format-patch',
      '--stdout',
      '-1',
      `${flag}=a@example.org\nBcc: spy@example.org`,
    ]);
    expect([status, stdout]).toEqual([0, expect.not.stringMatching(/^Bcc/m)]);
  },
);

test('git am, b4 am and git send-email take the series', () => {
  const folder = scratchFolder();
  const source = Repo.create({ a: '0\n' });
  source.mailsFor([
    ['Größer', { a: '1\n' }],
    ['Two', { a: '2\n' }],
  ]);
  source.patchdesk([
    'format-patch',
    '-o',
    folder,
    '--thread',
    '--cover-letter',
    '--to=l@example.org',
    'main..sent',
  ]);
  const files = readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
  const tip = source.git('rev-parse', 'sent');

  const direct = source.copy();
  direct.git('am', ...files.slice(1));
  expect(direct.head).toBe(tip);

  const mails = source.must('cat', files).stdout;
  const picked = source.b4(scratchFile('m', mails), /^Message-Id: <(.*)>/im.exec(mails)[1]);
  source.must('git', ['am'], picked);
  expect(source.git('log', '--format=%T %an %s')).toBe(direct.git('log', '--format=%T %an %s'));

  const report = source.git(
    'send-email',
    '--dry-run',
    '--force',
    '--confirm=never',
    '--smtp-server=/bin/false',
    ...files,
  );
  expect(report.match(/^Dry-OK/gm)).toHaveLength(3);
});

test('a cover letter whose only non-ASCII text is its description declares its charset', () => {
  const plain = Repo.create({ a: '0\n' });
  plain.env.GIT_AUTHOR_NAME = 'Plain';
  plain.commit('One', { a: '1\n' });
  const description = `--description-file=${scratchFile('text', 'Title\n\nGrößer\n')}`;
  const [cover] = splitMails(
    plain.patchdesk(['format-patch', '--stdout', '--cover-letter', description, '-1']).stdout,
  );
  expect(cover).toMatch(/^Content-Type: text\/plain; charset=UTF-8$[^]*Größer/m);
});

test('a patch holds the committed text, not what a filter that is gone left in the work tree', () => {
  const own = Repo.create({ start: '' });
  own.git('config', 'filter.loud.clean', 'tr A-Z a-z');
  own.write({ '.git/info/attributes': '*.txt filter=loud\n', 'a.txt': 'QUIET\n' });
  own.must('touch', ['-t', '202001010000', 'a.txt']);
  own.commit('Add a');
  own.write({ '.git/info/attributes': '' });
  const flags = ['--no-signature', '-1'];
  expect(own.formatPatch(...flags)).toContain('+quiet');
  expect(own.patchdesk(['format-patch', '--stdout', ...flags]).stdout).toBe(own.formatPatch(...flags));
});
