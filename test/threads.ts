/** Threads as a list has them, dated in the last days so that a source takes them. */
import { mail, newFileDiff, threaded } from './mails';

export const daysAgo = (days: number): string => new Date(Date.now() - days * 86_400_000).toUTCString();

export const sent = (
  subject: string,
  id: string,
  body: string,
  { parent = undefined, by = 'author', ago = 3 } = {},
): string =>
  mail(
    {
      Subject: subject,
      From: `Test ${by} <${by}@example.org>`,
      To: 'list@example.org',
      Date: daysAgo(ago),
      ...threaded(id, parent),
    },
    body,
  );

export const patchOf = (path: string, line = path): string =>
  `Why.\n>From now on.\n\nSigned-off-by: Test author <author@example.org>\n---\n${newFileDiff(path, line)}`;

/** A cover letter, two patches and a review of the first. The IDs are `NAME-0` to `NAME-2`, and `NAME-review`. */
export function thread(name: string, { version = 1, ago = 3, folder = '' } = {}): string[] {
  const [id, tag] = [version > 1 ? `${name}-v${version}` : name, version > 1 ? `PATCH v${version}` : 'PATCH'];
  const patch = (number: number) =>
    sent(
      `[${tag} ${number}/2] Add ${name}${number}`,
      `${id}-${number}`,
      patchOf(`${folder}${name}${number}`, id),
      { parent: `${id}-0`, ago },
    );
  const review = '> Why.\n\nReviewed-by: Test reviewer <reviewer@example.org>';
  return [
    sent(`[${tag} 0/2] All about ${name}`, `${id}-0`, 'A series.', { ago }),
    patch(1),
    patch(2),
    sent(`Re: [${tag} 1/2] Add ${name}1`, `${id}-review`, review, {
      parent: `${id}-1`,
      by: 'reviewer',
      ago: ago - 0.1,
    }),
  ];
}

export const single = (name: string, ago = 1): string =>
  sent(`[PATCH] Add ${name}`, name, patchOf(name), { ago });
