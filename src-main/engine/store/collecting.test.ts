import { expect, test } from 'vitest';
import { add, written } from '../../../test/queue';
import { Repo, splitMails } from '../../../test/sandbox';

const REVIEWED = 'Reviewed-by: Test reviewer <reviewer@example.org>';
const TESTED = 'Tested-by: Test tester <tester@example.org>';
const FOREIGN = 'Acked-by: Test other <other@example.org>';

function reviewed() {
  const repo = Repo.create({ a: '' });
  const commits = ['one', 'two', 'three'].map((name) => [
    `Add ${name}\n\nSigned-off-by: Z <author@example.org>`,
    { [name]: `${name}\n` },
  ]);
  const mails = repo.mailsFor(commits, '--thread', '--cover-letter');
  const ids = splitMails(mails).map((mail) => /^Message-Id: (.*)/im.exec(mail)[1]);
  const reply = (number: number, by: string, text: string) =>
    written('Re: [PATCH] Add', { id: by, parent: 'it', by, on: 200 }, text).replaceAll(
      '<it@example.org>',
      ids[number],
    );
  add(repo, mails, '\n', reply(2, 'reviewer', `${REVIEWED}\n${FOREIGN}`), reply(0, 'tester', TESTED));
  repo.git('switch', '--quiet', 'sent');
  const log = (format: string) => repo.git('log', '--reverse', `--format=${format}`, 'main..');
  return { repo, log };
}

test('trailers go into the commits that were reviewed as they are, no tree changes, and it can be undone', () => {
  const { repo, log } = reviewed();
  repo.write({ three: 'changed since\n' });
  repo.git('commit', '--amend', '--no-edit', '--all');
  repo.write({ one: 'uncommitted\n' });
  const [before, kept] = [repo.state, log('%T %an %ad %s')];
  expect(repo.patchdesk(['trailers']).stdout).toContain(`+ ${REVIEWED}`);
  expect(repo.state).toEqual(before);

  expect(repo.patchdesk(['trailers', '--update']).stdout).toContain('Wrote 3 trailers');
  expect(
    log('%(trailers:key=Reviewed-by,key=Tested-by,key=Acked-by,keyonly,separator=%x20).')
      .split('\n')
      .map((line) => line.slice(0, -1).split(' ').sort().join(' ')),
  ).toEqual(['Tested-by', 'Reviewed-by Tested-by', '']);
  expect([log('%T %an %ad %s'), repo.state.status]).toEqual([kept, before.status]);
  expect(repo.patchdesk(['trailers', '--update']).stdout).toContain('No trailer is new');
  repo.patchdesk(['trailers', '--undo']);
  expect(repo.state).toEqual(before);
  repo.patchdesk(['trailers', '--update', '-S']);
  expect(log('%B')).toContain(FOREIGN);
});

test('commits that are upstream are refused', () => {
  const { repo } = reviewed();
  const { head } = repo;
  repo.git('branch', '--force', 'main', 'sent');
  expect(repo.patchdesk(['trailers', '--update'])).toMatchObject({
    status: 128,
    stderr: expect.stringContaining('already upstream'),
  });
  expect(repo.head).toBe(head);
});
