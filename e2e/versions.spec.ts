import { scratchFile } from '../test/sandbox';
import { twoVersions } from '../test/versions';
import { expect, test } from './app';

const earlier = (app, text: string) =>
  app.page.getByRole('group', { name: /^Comment on v1/ }).filter({ hasText: text });

test('comments on v1 stand at their lines in v2, and are marked done or raised again', async ({ launch }) => {
  const { repo, first, second } = twoVersions();
  const app = await launch(['--repo', repo.path, scratchFile('list.mbox', first + second)]);
  const [met, ignored] = [earlier(app, 'no slot free'), earlier(app, 'EAGAIN')];
  await expect(met).toContainText('Lines changed');
  await expect(met).toContainText('Test author: Right, I will mend that.');
  await expect(ignored).toContainText('Lines unchanged');
  for (const [card, code] of [
    [met, /used.>=.ring/],
    [ignored, /ENOSPC/],
  ]) {
    const line = app.file('ring.c').locator('.view-line').filter({ hasText: code });
    await expect
      .poll(async () => Math.abs((await card.boundingBox()).y - (await line.boundingBox()).y - 29))
      .toBeLessThan(10);
  }
  await met.getByRole('button', { name: 'Before and after' }).click();
  await expect(met.getByLabel('In v1').locator('.differs')).toHaveText('+\treturn used == ring->size;');
  await expect(met.getByLabel('Now').locator('.differs')).toHaveText('+\treturn used >= ring->size - 1;');
  await expect(app.page.getByText('No stored mail gives “Reviewed-by: Test absent')).toBeVisible();
  await app.expectAccessible();

  await app.button('3 earlier comments: 1 unchanged, 1 changed, 1 gone').click();
  await expect(app.page.getByLabel('On patches that are no longer in the series')).toContainText(
    'Nobody needs this.',
  );
  await met.getByRole('button', { name: 'Mark done' }).click();
  await ignored.getByRole('button', { name: 'Raise again' }).click();
  await expect(app.page.getByLabel('Your comment')).toBeFocused();
  await app.page.keyboard.type('Still so.');
  await app.button('Send review…').click();
  await expect(app.dialog.locator('textarea').last()).toHaveValue(
    /ENOSPC;\n\nOn v1, Test reviewer wrote:\n\n {4}Callers expect EAGAIN here.\n\nStill so./,
  );
  await app.press('Escape');
  await app.tab('Queue').click();
  await expect(app.row('Bound the ring')).toContainText('3 earlier comments: 1 gone, 1 raised again, 1 done');
});

test('an unchanged patch keeps its mark, its draft and its trailer, and only the rest is shown again', async ({
  launch,
}) => {
  const { repo, first, second } = twoVersions();
  const app = await launch(['--repo', repo.path, scratchFile('v1.mbox', first)]);
  await app.button('Mark reviewed').click();
  await app.patch('2/3').click();
  await expect(app.file('guide.txt').locator('.view-line').first()).toBeVisible();
  await app.press('m', ']', 'c');
  await app.page.getByLabel('Your comment').fill('Name the error.');

  await app.drop(scratchFile('v2.mbox', second));
  await expect(app.patch('2/3')).toContainText(/reviewed · as in v1.*1 draft/);
  await expect(app.patch('1/3')).not.toContainText('reviewed');
  await app.button('Since I last reviewed (v1)').click();
  const section = (title: string) => app.page.getByRole('region', { name: title });
  await expect(section('ring: refuse')).toContainText('Changed since v1');
  await expect(section('ring: refuse').locator('.view-lines').last()).toContainText('ring->size - 1');
  await expect(section('ring: refuse')).not.toContainText('ENOSPC');
  await expect(section('guide: say')).toContainText('Same as v1');
  await expect(section('guide: say').getByRole('group')).toHaveCount(0);
  await app.button('Show them').click();
  await expect(section('guide: say').locator('.view-lines').last()).toContainText('at its tail');
  await expect(section('test: fill')).toContainText('New');
  await expect(app.page.getByText('Gone after v1')).toBeVisible();
  await app.expectAccessible();

  await app.patch('2/3').click();
  await expect(app.page.getByLabel('Your comment')).toHaveValue('Name the error.');
  await app.page.getByLabel('Reviewed-by: Test reviewer given to v1').check();
  await app.button('Apply 3 patches').click();
  await expect(app.footer).toContainText('Applied 3 patches');
  expect(repo.git('log', '-1', '--format=%(trailers:key=Reviewed-by)', 'HEAD~')).toContain(
    'Test reviewer <reviewer@example.org>',
  );
});

test('Discussion is a tree with folded quotations, and marks what is new', async ({ launch }) => {
  const { repo, first } = twoVersions();
  const app = await launch(['--repo', repo.path, scratchFile('v1.mbox', first)]);
  await app.button('Discussion').click();
  const item = (text: string) => app.page.getByRole('listitem').filter({ hasText: text }).first();
  await expect(item('1/3 ring: refuse')).toHaveAttribute('aria-level', '1');
  await expect(item('EAGAIN')).toHaveAttribute('aria-level', '2');
  await expect(item('I will mend')).toHaveAttribute('aria-level', '3');
  await expect(item('Nobody needs').getByRole('img', { name: 'Unread' })).toBeVisible();
  await expect(item('EAGAIN')).not.toContainText('One slot stays free');
  await app.button('⋯ 4 quoted lines').click();
  await expect(item('EAGAIN')).toContainText('One slot stays free');
  await app.expectAccessible();
  await item('Nobody needs').scrollIntoViewIfNeeded();
  await app.tab('Queue').click();
  await app.view('Your turn').click();
  await expect(app.row('Bound the ring')).toHaveAttribute('data-unread', 'false');
});
