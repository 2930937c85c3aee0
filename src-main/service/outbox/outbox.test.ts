import { describe, expect, onTestFinished, test } from 'vitest';
import { mail, threaded } from '../../../test/mails';
import { lacks } from '../../../test/peers/programs';
import { SmtpServer } from '../../../test/peers/smtp';
import { add, posted, written } from '../../../test/queue';
import { Repo, scratchFile } from '../../../test/sandbox';
import { openService, rowsIn } from '../../../test/service';
import { createService } from '../service';

const withList = (text: string) =>
  text.replace('Subject:', 'To: list@example.org\nCc: maintainer@example.org\nSubject:');
const SERIES = [
  written('[PATCH 0/2] Both', { id: 'cover' }),
  posted('[PATCH 1/2] Add one', { id: 'one', parent: 'cover' }),
  posted('[PATCH 2/2] Add two', { id: 'two', parent: 'cover' }),
].map(withList);
const QUESTION = mail(
  {
    ...{
      From: 'Test reviewer <reviewer@example.org>',
      To: 'author@example.org',
      Cc: 'list@example.org, maintainer@example.org',
    },
    ...{ 'Reply-To': 'list@example.org', Subject: 'Re: [PATCH 1/2] Add one', ...threaded('question', 'one') },
  },
  'Somebody wrote:\n> +the text of one\n\nIs this right?\n\n> Why.\n\nAnd a second thing.\n',
);
const comment = (text: string, line = 1) => ({ comments: [{ anchor: { part: 'message', line }, text }] });
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

async function desk(delay: number, repo = Repo.create({ a: '' })) {
  const smtp = await SmtpServer.start();
  onTestFinished(() => smtp.stop());
  smtp.configure(repo);
  repo.git('config', 'patchdesk.sendDelay', String(delay));
  return { smtp, repo, ...(await openService(repo)) };
}

async function reviewing(delay: number) {
  const opened = await desk(delay);
  const { ask } = opened;
  const dropped = await opened.drop(SERIES.join('') + QUESTION);
  const draft = async (wanted = { kind: 'review', choice: dropped.choice }) =>
    (await ask('draftAnswers', wanted)).drafts;
  const send = (answers, kind = 'reply', hold = false) => ask('sendAnswers', { kind, answers, hold });
  const stored = () => ask('openSeries', { seriesId: dropped.seriesId });
  return { ...opened, ...dropped, draft, send, stored };
}

describe.skipIf(lacks('python3-aiosmtpd'))('an SMTP server', () => {
  test('a review is one mail for each patch, its series trailer goes to the cover, and an answer to who asked', async () => {
    const { ask, smtp, choice, ids, draft, send, stored } = await reviewing(0);
    const [reply] = (await ask('mailDetail', { mailId: ids[0], choice })).replies;
    const drafts = {
      [ids[0]]: { ownTrailer: 'Acked-by' },
      [ids[1]]: { ownTrailer: 'Acked-by', ...comment('Größer?') },
      [reply.id]: comment('It is.', reply.comments[0].line),
    };
    await ask('saveDrafts', { drafts });
    const answers = await draft();
    answers[2].heading.cc += ', "Other, Tést" <other@example.org>';
    await send(answers);
    await eventually(() => ask('outbox')).toEqual([]);
    const [cover, answer, second] = smtp.received;
    expect(smtp.received.map(({ header }) => header('In-Reply-To'))).toEqual(
      ['cover', 'question', 'two'].map((id) => `<${id}@example.org>`),
    );
    expect(cover.text).toContain('\nAcked-by: Test Maintainer <maintainer@example.org>\n');
    expect(answer.text).toMatch(
      /Test reviewer wrote:\n> Somebody wrote:\n>> \+the text of one\n>\n> Is this right\?\n\nIt is\.\n+$/,
    );
    expect([answer.header('To'), answer.to]).toEqual([
      'Test reviewer <reviewer@example.org>',
      ['reviewer', 'list', 'author'].map((name) => `${name}@example.org`),
    ]);
    expect(second.text).toMatch(/> Why\.\n\nGrößer\?\n+$/);
    expect(second.to).toEqual(['author@example.org', 'list@example.org', 'other@example.org']);
    expect(await stored()).toEqual({});
    expect((await ask('mailDetail', { mailId: ids[1], choice })).trailers).toMatchObject([
      { origin: 'series' },
    ]);
    await expect(send(answers)).rejects.toThrow(/another window/);
  });

  test('Undo gives the drafts back, and a comment that is not in a typed mail stays', async () => {
    const { ask, smtp, ids, choice, draft, send, stored } = await reviewing(600);
    const { text } = await ask('draftReply', { mailId: ids[0], choice, draft: {} });
    const drafts = { [ids[0]]: { reply: `${text}Typed.\n`, ...comment('Made later') } };
    await ask('saveDrafts', { drafts });
    const [answer] = await draft();
    await expect(
      send([{ ...answer, heading: { ...answer.heading, cc: 'a@example.org\nBcc: b@example.org' } }]),
    ).rejects.toThrow(/line end/);
    const batches = await send([answer]);
    expect(await stored()).toEqual({ [ids[0]]: comment('Made later') });
    await ask('takeBack', { ids: batches });
    expect([await stored(), await ask('outbox'), smtp.received]).toEqual([drafts, [], []]);
  });

  test('offline it waits, and of two windows only one sends it', async () => {
    const { ask, smtp, repo, ids, draft, send } = await reviewing(0);
    const other = await openService(repo);
    await smtp.stop();
    await ask('saveDrafts', { drafts: { [ids[0]]: comment('One'), [ids[1]]: comment('Two') } });
    const [id] = await send(await draft());
    await eventually(() => other.ask('outbox')).toMatchObject([
      { isSending: false, problem: { kind: 'offline' }, dueAt: expect.any(Number) },
    ]);
    await smtp.listen();
    await Promise.allSettled([ask, other.ask].map((each) => each('sendNow', { id })));
    await eventually(() => ask('outbox')).toEqual([]);
    expect(smtp.received).toHaveLength(2);
  });

  test('what waits for an Undo goes when the window closes', async () => {
    const { smtp, repo, ids, choice, ask } = await reviewing(600);
    await ask('saveDrafts', { drafts: { [ids[0]]: comment('One') } });
    const { drafts: answers } = await ask('draftAnswers', { kind: 'review', choice });
    const closing = createService({ files: [] }, () => undefined);
    await closing.call('openRepository', { path: repo.path });
    await closing.call('sendAnswers', { kind: 'reply', answers, hold: false });
    await closing.close();
    expect(smtp.received).toHaveLength(1);
  });

  test('thanks are due once for what the user has applied, and wait until it is pushed', async () => {
    const { ask, smtp, repo, choice, draft, send } = await reviewing(0);
    repo.git('remote', 'add', 'origin', Repo.create(undefined, '--bare').path);
    repo.git('push', '--quiet', '--set-upstream', 'origin', 'main');
    repo.git('config', 'b4.thanks-commit-url-mask', 'https://git.example.org/c/%.12s');
    const [thanked, foreign, old] = ['thanked', 'foreign', 'old'].map((id) =>
      posted(`[PATCH] Add ${id}`, { id }),
    );
    add(
      repo,
      thanked,
      foreign,
      old,
      written('Much later', { id: 'later', on: 100 }),
      written(
        'Re: [PATCH] Add thanked',
        { id: 't', parent: 'thanked', by: 'maintainer', on: 1 },
        'Applied, thanks.',
      ),
    );
    repo.must('git', ['am'], thanked);
    repo.must('env', ['GIT_COMMITTER_EMAIL=other@example.org', 'git', 'am'], foreign);
    repo.must('env', ['GIT_COMMITTER_DATE=1700000000 +0000', 'git', 'am'], old);
    await ask('repository');
    await ask('apply', { choice, commit: true });
    await ask('repository');
    await eventually(() => rowsIn(ask, 'landed')).toHaveLength(4);
    expect(await ask('thanksDue')).toBe(1);
    await send(await draft({ kind: 'thanks' }), 'thanks', true);
    expect([await ask('thanksDue'), await ask('outbox')]).toMatchObject([
      0,
      [{ heldFor: 'refs/remotes/origin/main' }],
    ]);

    await ask('saveDrafts', { drafts: { [choice.versionId]: comment('This passes it') } });
    await send(await draft({ kind: 'reply', mailId: choice.versionId }));
    await eventually(() => ask('outbox')).toHaveLength(1);
    expect(smtp.received).toHaveLength(1);
    repo.git('push', '--quiet');
    await eventually(() => smtp.received).toHaveLength(2);
    expect(smtp.received[1].text).toContain(
      `[2/2] Add two\n      https://git.example.org/c/${repo.head.slice(0, 12)}\n`,
    );
  });

  test('a series goes to those who were chosen, and its next version links back, under one change-id that b4 reads', async () => {
    const entry = (name: string, lines: string) =>
      `${name.toUpperCase()}\nM:\tTest ${name} <${name}@example.org>\n${lines}\n\n`;
    const repo = Repo.create({
      MAINTAINERS:
        entry('net', 'L:\tnetdev@example.org (open list)\nF:\tnet/') +
        entry('disk', 'F:\tnet/*.h\nX:\tnet/') +
        entry('rest', 'F:\t*\nF:\t*/'),
    });
    repo.git('switch', '--quiet', '--create', 'work');
    repo.git('config', 'sendemail.ccCmd', 'echo found@example.org #');
    repo.commit('Add one', { 'net/one.h': '1\n' });
    repo.env.GIT_COMMITTER_EMAIL = 'helper@example.org';
    repo.commit('Add two\n\nCo-developed-by: Test helper <helper@example.org>', { 'net/two.c': '2\n' });
    repo.env.GIT_COMMITTER_EMAIL = 'maintainer@example.org';
    const { ask, smtp } = await desk(0, repo);
    async function send(fields, left: string[]) {
      const { form, ticked: commits } = await ask('exportSetup');
      const request = { commits, form: { ...form, coverLetter: true, coverBody: 'Why.', ...fields } };
      expect((await ask('previewExport', request)).suggestedCc).toEqual(['Test helper <helper@example.org>']);
      await expect(
        ask('draftSeries', { commits, form: { ...request.form, coverBody: ' ' } }),
      ).rejects.toThrow(/has no text/);
      const { token, people } = await ask('draftSeries', request);
      const chosen = people.map(({ email }) => email).filter((email) => !left.includes(email));
      await ask('sendSeries', { token, chosen, to: '', cc: '' });
      await expect(ask('sendSeries', { token, chosen, to: '', cc: '' })).rejects.toThrow(/have been sent/);
      await eventually(() => ask('outbox')).toEqual([]);
      return Object.fromEntries(
        people.map(({ email, field, reason }) => [email.split('@')[0], `${field}: ${reason}`]),
      );
    }
    expect(await send({ coverSubject: 'Both', to: 'list@example.org' }, ['found@example.org'])).toEqual({
      ...{
        list: 'to: named by you',
        found: 'cc: sendemail.ccCmd',
        author: 'cc: the author',
        maintainer: 'cc: the author',
      },
      ...{ helper: 'cc: Co-developed-by (patch 2)', net: 'to: maintains NET', netdev: 'cc: the list of NET' },
    });
    const goesTo = (name: string) => smtp.received.map(({ to }) => to.includes(`${name}@example.org`));
    expect(['helper', 'net', 'found'].map(goesTo)).toEqual([
      [true, false, true],
      [true, true, true],
      [false, false, false],
    ]);

    const [first, patch] = smtp.received.map(({ header }) => header('Message-ID'));
    const remarks =
      'Hi Zoë,\n\nOn Monday, Zoë wrote:\n> +1\n\nSay why.\n\nAcked-by: R <reviewer@example.org>\n';
    add(
      repo,
      written('Re: [PATCH 1/2] Add one', { id: 'r', parent: 'it', by: 'reviewer' }, remarks).replaceAll(
        '<it@example.org>',
        patch,
      ),
    );
    const last = () => ask('lastComments', { commits: [repo.head], version: 2 });
    const { comments } = await last();
    expect(comments).toMatchObject([
      { sender: 'Test reviewer', patch: '1/2', quoted: '+1', text: 'Say why.', isDone: false },
    ]);
    await ask('tickComment', { ...comments[0], isDone: true });
    expect((await last()).comments[0].isDone).toBe(true);

    expect(await send({ coverSubject: 'Another title' }, [])).toMatchObject({ reviewer: 'cc: answered v1' });
    const [changeId] = /^change-id: \d{8}-work-[0-9a-f]{12}$/m.exec(smtp.received[0].text);
    const cover = smtp.received[3];
    expect(cover.text).toContain(`Link to v1: https://lore.kernel.org/r/${first.slice(1, -1)}\n`);
    expect(cover.text).toContain(`base-commit: ${repo.git('rev-parse', 'main')}\n${changeId}\n`);
    expect(await rowsIn(ask, 'mine')).toMatchObject([{ version: 2, state: 'waiting' }]);
    const picked = repo.b4(
      scratchFile('sent.mbox', smtp.mailbox(3)),
      cover.header('Message-ID').slice(1, -1),
    );
    repo.git('switch', '--quiet', 'main');
    repo.must('git', ['am'], picked);
    expect(repo.git('diff', 'work')).toBe('');
  });

  test('the form tests an account, and writes what git send-email then works with', async () => {
    const repo = Repo.create({ a: '' });
    const smtp = await SmtpServer.start();
    onTestFinished(() => smtp.stop());
    repo.git('config', 'sendemail.smtpSSLCertPath', smtp.certificate.certFile);
    repo.git('config', 'credential.helper', `store --file=${scratchFile('credentials', '')}`);
    const { ask } = await openService(repo);
    const fields = {
      server: 'localhost',
      port: String(smtp.port),
      encryption: 'tls',
      user: 'user',
      password: 'secret',
      isLocal: true,
    };
    const account = { ...(await ask('sendingSetup')).account, ...fields };
    await expect(ask('testAccount', { ...account, password: 'wrong' })).rejects.toThrow(/refused the login/);
    await expect(ask('saveAccount', { ...account, server: '/bin/sh' })).rejects.toThrow(
      /no name of a server/,
    );
    expect(await ask('testAccount', account)).toEqual({ sentTo: 'maintainer@example.org' });
    await ask('saveAccount', account);
    expect(repo.read('.git/config')).not.toContain('secret');
    repo.git('send-email', '--confirm=never', '--to=list@example.org', '--suppress-cc=all', '-1');
    expect(smtp.received.map(({ to }) => to)).toEqual([['maintainer@example.org'], ['list@example.org']]);
  });
});
