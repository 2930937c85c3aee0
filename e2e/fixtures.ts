import { expect } from '@playwright/test';
import { Repo, numbered, scratchFile } from '../test/sandbox';
import type { App } from './window';

/** Three patches that apply. The first has two hunks. */
export function cleanSeries() {
  const repo = Repo.create({ 'src/main.c': numbered(60), 'README.md': '# Project\n' });
  const mails = repo.mailsFor(
    [
      [
        'main: change both ends\n\nThe reason is plain.',
        { 'src/main.c': numbered(60, { 5: 'int first;', 50: 'int last;' }) },
      ],
      ['docs: say more', { 'README.md': '# Project\n\nMore words.\n' }],
      ['tools: add a helper', { 'tools/helper.py': 'print("needle")\n' }],
    ],
    '--thread',
    '--to=list@example.org',
  );
  return { repo, mails, mailbox: scratchFile('series.mbox', mails) };
}

/** Three patches, of which the second conflicts in two places. The author's base is tagged v1. */
export function conflictingSeries() {
  const repo = Repo.create({ 'code.txt': numbered(40) });
  repo.git('tag', 'v1');
  const mails = repo.mailsFor([
    ['Add one', { 'one.txt': 'one\n' }],
    ['Change the code', { 'code.txt': numbered(40, { 5: 'patch five', 30: 'patch thirty' }) }],
    ['Add three', { 'three.txt': 'three\n' }],
  ]);
  repo.forgetSent();
  repo.commit('Rework five and thirty', {
    'code.txt': numbered(40, { 5: 'branch five', 30: 'branch thirty' }),
  });
  repo.commit('Touch the end', {
    'code.txt': numbered(40, { 5: 'branch five', 30: 'branch thirty', 40: 'end' }),
  });
  return { repo, mailbox: scratchFile('series.mbox', mails) };
}

export const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);

export async function stopAtConflict(app: App): Promise<void> {
  await app.button('Apply 3 patches').click();
  await expect(app.page.getByRole('heading', { name: 'Patch 2/3 conflicts with main' })).toBeVisible();
  await expect(app.page.getByText('Conflict 1 of 2')).toBeVisible();
}
