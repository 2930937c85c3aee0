import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lacks } from '../../../test/peers/programs';
import { SmtpServer } from '../../../test/peers/smtp';
import { certificate } from '../../../test/peers/web';
import { add, bytesOf, queueOf, storeOf } from '../../../test/queue';
import { CLI, Repo, scratchFile, scratchFolder } from '../../../test/sandbox';
import { ALGORITHMS, PatattSigner, patattVerdict } from '../../../test/signers';

const TRAILERS = [
  'Reported-by: Test Reporter <reporter@example.org>',
  'Cc: stable@example.org # 6.1',
  'Reviewed-by: "Reviewer, Test" <reviewer@example.org>',
  'Signed-off-by: Test Signer <signer@example.org>',
  'Signed-off-by: Test Maintainer <maintainer@example.org>',
];
const COMMITS = [
  [`Add one\n\nWhy.\n\n${TRAILERS.join('\n')}`, { one: '1\n' }],
  ['Add two', { two: '2\n' }],
  ['Add three\n\nAcked-by: Test Acker <acker@example.org>', { three: '3\n' }],
];

function series(commits = COMMITS, ...flags: string[]) {
  const repo = Repo.create({ a: '' });
  repo.mailsFor(commits);
  const folder = scratchFolder();
  Object.assign(repo.env, { GIT_AUTHOR_NAME: 'Test Maintainer', GIT_AUTHOR_EMAIL: 'maintainer@example.org' });
  repo.git('format-patch', '-o', folder, ...flags, 'main..sent');
  const send = (...args: string[]) =>
    repo.patchdesk(['send-email', '--to=list@example.org', ...args, folder]);
  return { repo, folder, send };
}

async function serving(repo: Repo, more = {}, mode?) {
  const smtp = await SmtpServer.start(mode);
  onTestFinished(() => smtp.stop());
  smtp.configure(repo, more);
  return smtp;
}

/** With each Message-ID of the series replaced by its mail's place. */
function shapeOf(mails) {
  const placed = (value = '') =>
    mails.reduce((text, { header }, index) => text.replaceAll(header('Message-ID'), `#${index}`), value);
  const addresses = (value = '') => value.match(/[\w.+-]+@[\w.]+/g)?.sort() ?? [];
  return mails.map(({ from, to, header }) => ({
    ...{ from, envelope: [...to].sort(), subject: header('Subject'), bcc: header('Bcc') },
    ...Object.fromEntries(['From', 'To', 'Cc', 'Reply-To'].map((name) => [name, addresses(header(name))])),
    ...Object.fromEntries(['In-Reply-To', 'References'].map((name) => [name, placed(header(name))])),
  }));
}

const subjectsAt = (smtp) => smtp.received.map(({ header }) => header('Subject').replace(/.* /, ''));

describe.skipIf(lacks('python3-aiosmtpd'))('an SMTP server', () => {
  test.each([
    ['the defaults', {}, [], []],
    [
      'a cover letter, Cc and Bcc',
      { cc: 'Test Copy <copy@example.org>' },
      ['--force', '--bcc=blind@example.org'],
      ['--cover-letter'],
    ],
    ['a chain below another mail', { chainReplyTo: 'true' }, ['--in-reply-to=<top@example.org>'], []],
    [
      'a thread below another mail',
      { envelopeSender: 'bounce@example.org' },
      ['--in-reply-to=top@example.org'],
      [],
    ],
    ['files that are threaded', { thread: 'false' }, [], ['--thread=deep', '--cc=file@example.org']],
    [
      'no thread, and no copy from the body',
      { suppressCc: 'body' },
      ['--no-thread', '--reply-to=other@example.org'],
      [],
    ],
    ['no copy to the author or the sender', {}, ['--suppress-cc=author', '--suppress-cc=self'], []],
    [
      'commands',
      { toCmd: 'echo to-cmd@example.org #', ccCmd: 'sed -n "s/^Subject.* \\(.*\\)/\\1@example.org/p"' },
      [],
      [],
    ],
    [
      'an identity',
      {
        identity: 'work',
        cc: 'home@example.org',
        'work.cc': 'work@example.org',
        'work.from': 'Test Work <w@example.org>',
      },
      [],
      [],
    ],
  ])('envelopes and threading are those of git send-email: %s', async (_, config, flags, formatFlags) => {
    const { repo, folder, send } = series(COMMITS, ...formatFlags);
    const smtp = await serving(repo, config);
    if (flags.includes('--force')) repo.env.GIT_AUTHOR_EMAIL = 'writer@example.org';
    repo.git('send-email', '--8bit-encoding=UTF-8', '--to=list@example.org', ...flags, folder);
    const { length } = smtp.received;
    expect(send(...flags)).toMatchObject({ status: 0, stderr: '' });
    expect(length).toBe(readdirSync(folder).length);
    expect(shapeOf(smtp.received.slice(length))).toEqual(shapeOf(smtp.received.slice(0, length)));
  });

  test('what arrives gives the same trees, authors and messages, over TLS from the start', async () => {
    const { repo, send } = series([
      [
        'Größer: a subject that is not ASCII, and long enough to be folded when it is encoded\n\n.\nFrom here on.',
        { dos: 'a\r\nb \r\n' },
      ],
      ['Add a long line', { long: `${'é= '.repeat(900)}\n.\n`, open: 'no line end' }],
      ['Add dots\n\n.\n..', { dots: '.\n..\n', binary: Buffer.from([0, 1, 2, 255]) }],
    ]);
    const smtp = await serving(repo, { from: '"Sénder, Test" <sender@example.org>' }, 'tls');
    expect(send().status).toBe(0);
    repo.must('git', ['am', '--patch-format=mboxrd', '--quoted-cr=nowarn'], smtp.mailbox());
    const log = (ref: string) => repo.git('log', '--format=%T %an <%ae>%n%B', ref);
    expect(log('main')).toBe(log('sent'));
    expect(smtp.received.map(({ from }) => from)).toEqual(Array(3).fill('sender@example.org'));
  });

  test("the password comes from git's helper, which forgets a wrong one, and the store has neither", async () => {
    const { repo, send } = series();
    const smtp = await serving(repo, { smtpPass: '' });
    const keep = (password: string) => {
      const file = scratchFile('credentials', `smtp://user:${password}@localhost%3a${smtp.port}\n`);
      repo.git('config', 'credential.helper', `store --file=${file}`);
      return file;
    };
    const wrong = keep('mistaken');
    expect(send()).toMatchObject({
      status: 128,
      stderr: expect.stringMatching(/refused the login.*Nothing was sent/s),
    });
    expect([bytesOf(wrong), smtp.received]).toEqual(['', []]);
    keep('token');
    expect(send('--smtp-auth=XOAUTH2').status).toBe(0);
    expect(send('--smtp-pass=secret').status).toBe(0);
    expect(smtp.received).toHaveLength(6);
    expect(bytesOf(storeOf(repo))).not.toMatch(/secret|mistaken/);
  });

  test('a bad certificate, a refused recipient, a hook or a no stops it before any mail goes', async () => {
    const { repo, send } = series([...COMMITS, ['Add four\n\nCc: nobody@example.org', { four: '4\n' }]]);
    const smtp = await serving(repo);
    const failure = (...args: string[]) => (({ status, stderr }) => status !== 0 && stderr)(send(...args));
    expect(failure(`--smtp-ssl-cert-path=${certificate().certFile}`)).toMatch(/certificate/);
    expect(failure('--smtp-ssl-cert-path=')).toMatch(/certificate/);
    expect(failure()).toMatch(/refused the recipient nobody@example.org: 550/);
    expect(failure('--suppress-cc=all', '--confirm=always')).toMatch(/Send 4 mails\?.*Nothing was sent/s);
    expect(failure('--cc=a@example.org\nBcc: b@example.org')).toMatch(/line end/);
    expect(failure('--cc=colleague')).toMatch(/"colleague" is no address/);
    expect(send('--dry-run').stdout).toContain('RCPT TO:<nobody@example.org>');
    repo.hook('sendemail-validate', '! grep -q "Add three" "$1" || { echo not three; exit 1; }');
    expect(failure('--suppress-cc=all')).toMatch(/hook rejected.*Add three.*not three/s);
    expect(smtp.received).toEqual([]);
  });

  test.each([
    ['later', /for now: 451/],
    ['drop-before', /was dropped/],
  ])('a series that fails at its second mail goes on there, in its thread: %s', async (kind, cause) => {
    const { repo, send } = series();
    const smtp = await serving(repo);
    smtp.failAt(2, kind);
    expect(send().stderr).toMatch(new RegExp(`${cause.source}.*1 of 3 mails have gone`, 's'));
    expect(send().status).toBe(0);
    expect(subjectsAt(smtp)).toEqual(['one', 'two', 'three']);
    expect(shapeOf(smtp.received).map((mail) => mail['In-Reply-To'])).toEqual(['', '#0', '#0']);
  });

  test.each(['drop-after', 'hang'])(
    'a mail that was cut off after its data is not sent again unasked: %s',
    async (kind) => {
      const { repo, folder, send } = series();
      const smtp = await serving(repo);
      smtp.failAt(2, kind);
      const child = spawn(process.execPath, [CLI, 'send-email', '--to=list@example.org', folder], {
        cwd: repo.path,
        env: repo.env,
        stdio: 'ignore',
      });
      const ended = once(child, 'exit');
      await expect.poll(() => smtp.received.length, { timeout: 30_000 }).toBe(2);
      if (kind === 'hang') {
        expect(send().stderr).toMatch(/is being sent/);
        child.kill('SIGKILL');
      }
      await ended;
      expect(send()).toMatchObject({ status: 1, stderr: expect.stringMatching(/unknown whether.*Add two/) });
      expect(subjectsAt(smtp)).toEqual(['one', 'two', 'three']);
      expect(send(kind === 'hang' ? '--unknown=sent' : '--unknown=resend').status).toBe(0);
      expect(subjectsAt(smtp).slice(3)).toEqual(kind === 'hang' ? [] : ['two']);
    },
  );

  test("sent mail joins the queue, and the list's copy is the same mail", async () => {
    const { repo, send } = series();
    const smtp = await serving(repo);
    send();
    const before = queueOf(repo, 'is:mine');
    expect(before).toMatchObject([{ state: 'waiting', unread: 0, versions: [{ total: 3, missing: [] }] }]);
    add(
      repo,
      smtp
        .mailbox()
        .replace(/^Date: /gm, 'List-Id: <list.example.org>\nReceived: by list.example.org\nDate: '),
    );
    expect(queueOf(repo, '--all')).toEqual(before);
  });

  test.skipIf(lacks('patatt')).each(ALGORITHMS)('patatt accepts our %s signatures', async (algorithm) => {
    const { repo, send } = series([COMMITS[0], ['Größer', { dos: 'é\r\n' }]]);
    const smtp = await serving(repo);
    const signer = new PatattSigner(algorithm, 'maintainer@example.org');
    signer.lendTo(repo);
    onTestFinished(() => signer.endAgent());
    expect(send()).toMatchObject({ status: 0, stderr: '' });
    const texts = smtp.received.map(({ text }) => text);
    expect(texts.map((text) => patattVerdict(repo, text))).toEqual(['good', 'good']);
    expect(patattVerdict(repo, texts[0].replace('+1\n', '+2\n'))).toBe('bad');
  });
});

test('a sendmail program gets the arguments that git gives it, aliases too, and no line of a mail adds a header', () => {
  const { repo, folder, send } = series([COMMITS[1]]);
  const log = join(scratchFolder(), 'log');
  repo.write({
    '.git/sendmail': { executable: `#!/bin/sh\necho "$@" >>${log}\ncat >${log}.mail\n` },
    '.git/aliases': 'alias team a@example.org, B <b@example.org>\n',
  });
  const keys = {
    smtpServer: join(repo.path, '.git/sendmail'),
    envelopeSender: 'auto',
    smtpServerOption: '-v',
    confirm: 'never',
    cc: 'team',
  };
  for (const [key, value] of Object.entries({
    ...keys,
    aliasesFile: join(repo.path, '.git/aliases'),
    aliasFileType: 'mutt',
  }))
    repo.git('config', `sendemail.${key}`, value);
  repo.git('send-email', '--8bit-encoding=UTF-8', '--to=list@example.org', folder);
  send();
  const [theirs, ours] = bytesOf(log).split('\n');
  expect(ours).toBe(theirs);

  const hostile =
    'From: =?utf-8?q?A=0ABcc=3A_x=40example=2Enet?= <author@example.org>\nBcc: y@example.net\nSubject: S\rCc: z@example.net\n\nText\n';
  repo.patchdesk(['send-email', '--to=list@example.org', scratchFile('mail', hostile)]);
  expect(bytesOf(log)).not.toContain('example.net');
  expect(bytesOf(`${log}.mail`).split('\n\n')[0]).not.toMatch(/^(Bcc:|Cc: z)/m);
});
