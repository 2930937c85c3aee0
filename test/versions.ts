/** A series in two versions, with a review of the first, and a repository on which the second applies. */
import { mail, threaded } from './mails';
import { Repo, splitMails } from './sandbox';

const SIGNED = '\n\nSigned-off-by: Zoë Author <author@example.org>';

const ring = (helpers: string, push: string, limit = 'RING_LIMIT') => `#include "ring.h"

static int ring_count(struct ring *ring)
{
	return ring->tail - ring->head;
}
${helpers}
int ring_push(struct ring *ring, void *entry)
{
	assert(ring_count(ring) <= ${limit});
${push}	ring->entries[ring->tail++] = entry;
	return 0;
}
`;
const FULL = (test: string) => `
static int ring_is_full(struct ring *ring)
{
	/* One slot stays free, so that full differs from empty. */
	unsigned used = ring_count(ring);

	trace_ring_used(ring, used);
	return ${test};
}
`;
const REFUSE = '\tif (ring_is_full(ring))\n\t\treturn -ENOSPC;\n';
const guide = (title: string, more = '') =>
  `${title}\n\nPush entries at the tail.\nPop them from the head.\n${more}`;

/** Gives each mail the ID `vN-NUMBER`, below its cover letter. */
function sent(repo: Repo, version: number, commits): string[] {
  const mails = splitMails(repo.mailsFor(commits, `-v${version}`, '--cover-letter'));
  return mails.map((text, number) => {
    const ids = Object.entries(threaded(`v${version}-${number}`, number > 0 ? `v${version}-0` : undefined));
    return text
      .replace(
        /^Date: .*\n/m,
        `Date: ${new Date((1_700_000_000 + version * 86_400 + number) * 1000).toUTCString()}\n${ids.flatMap(([name, id]) => (id ? `${name}: ${id}\n` : [])).join('')}`,
      )
      .replace(/^From: .*/m, 'From: =?UTF-8?q?Zo=C3=AB=20Author?= <author@example.org>')
      .replace('*** SUBJECT HERE ***', 'Bound the ring')
      .replace('*** BLURB HERE ***', 'A full ring overwrites its oldest entry.');
  });
}

export const answer = (by: string, id: string, parent: string, body: string, hours = 1): string =>
  mail(
    {
      From: `Test ${by} <${by}@example.org>`,
      Subject: 'Re: [PATCH v1] Bound the ring',
      Date: new Date((1_700_086_400 + hours * 3600) * 1000).toUTCString(),
      ...threaded(id, parent),
    },
    body,
  );

/**
 * In v2, patch 1 has another test in one of two commented places, and claims a review that nobody gave. Patch 2 is the
 * same but for a rebase. Patch 3 is gone, and another is new.
 */
export function twoVersions() {
  const repo = Repo.create({ 'ring.c': ring('', ''), 'guide.txt': guide('The ring') });
  const bound = 'ring: refuse an entry when full\n\nThe oldest entry was overwritten in silence.';
  const documented = `guide: say what a full ring does\n\nUsers must handle the error.${SIGNED}`;
  const full = 'A full ring refuses new entries.\n';
  const first = sent(repo, 1, [
    [bound + SIGNED, { 'ring.c': ring(FULL('used == ring->size'), REFUSE) }],
    [documented, { 'guide.txt': guide('The ring', full) }],
    [`debug: dump the ring${SIGNED}`, { 'dump.c': 'void dump_everything(struct ring *ring);\n' }],
  ]);
  repo.commit('Retitle the guide', { 'guide.txt': guide('The ring').replace('at the tail', 'at its tail') });
  const second = sent(repo, 2, [
    [
      `${bound}${SIGNED}\nReviewed-by: Test absent <absent@example.org>`,
      { 'ring.c': ring(FULL('used >= ring->size - 1'), REFUSE) },
    ],
    [documented, { 'guide.txt': guide('The ring', full).replace('at the tail', 'at its tail') }],
    [`test: fill the ring${SIGNED}`, { 'fill.sh': 'push --times 100 | grep ENOSPC\n' }],
  ]);
  repo.forgetSent();
  const review = [
    '> +static int ring_is_full(struct ring *ring)\n> +{\n> +\t/* One slot stays free, so that full differs from empty. */\n> +\tunsigned used = ring_count(ring);\n> +\n> +\ttrace_ring_used(ring, used);\n> +\treturn used == ring->size;',
    'That leaves no slot free.',
    '> +\tif (ring_is_full(ring))\n> +\t\treturn -ENOSPC;',
    'Callers expect EAGAIN here.',
    '>  \treturn 0;',
    'Thanks,\nreviewer',
  ];
  const replies = [
    answer('reviewer', 'r1', 'v1-1', review.join('\n\n')),
    answer('author', 'a1', 'r1', '> That leaves no slot free.\n\nRight, I will mend that.', 2),
    answer(
      'reviewer',
      'r2',
      'v1-2',
      '> Users must handle the error.\n\nReviewed-by: Test reviewer <reviewer@example.org>',
    ),
    answer('reviewer', 'r3', 'v1-3', '> +void dump_everything(struct ring *ring);\n\nNobody needs this.'),
  ];
  return { repo, first: [...first, ...replies].join(''), second: second.join('') };
}
