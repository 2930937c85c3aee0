/** The sample: a small C project, and a series for it. Its people are stand-ins. */

export interface SampleCommit {
  message: string;
  /** Per file: the text to replace and its replacement. An empty text to replace creates the file. */
  edits: [path: string, from: string, to: string][];
}

export const AUTHOR = { name: 'Sample Author', email: 'author@example.org' };
export const REVIEWER = { name: 'Sample Reviewer', email: 'reviewer@example.org' };
export const MAINTAINER = { name: 'Sample Maintainer', email: 'maintainer@example.org' };

const RING_H = `#pragma once

#include <stddef.h>

struct ring {
\tint items[64];
\tsize_t head;
\tsize_t count;
\tsize_t size;
};

void ring_init(struct ring *r);
int ring_push(struct ring *r, int value);
int ring_pop(struct ring *r, int *value);
size_t ring_count(const struct ring *r);
`;

const RING_C = `/*
 * A ring of integers with a fixed size.
 */
#include <errno.h>
#include <string.h>

#include "ring.h"

void ring_init(struct ring *r)
{
\tmemset(r, 0, sizeof(*r));
\tr->size = 64;
}

size_t ring_count(const struct ring *r)
{
\treturn r->count;
}

static size_t slot(const struct ring *r, size_t offset)
{
\treturn (r->head + offset) % r->size;
}

int ring_push(struct ring *r, int value)
{
\tif (r->count > r->size)
\t\treturn -1;

\tr->items[slot(r, r->count)] = value;
\tr->count++;
\treturn 0;
}

int ring_peek(const struct ring *r)
{
\treturn r->items[r->head];
}

int ring_pop(struct ring *r, int *value)
{
\tif (r->count == 0)
\t\treturn -1;

\t*value = r->items[r->head];
\tr->head = slot(r, 1);
\tr->count--;
\treturn 0;
}
`;

const FULL_C = `#include <assert.h>
#include <errno.h>

#include "ring.h"

int main(void)
{
\tstruct ring r;

\tring_init(&r);
\tfor (int i = 0; i < RING_SIZE; i++)
\t\tassert(ring_push(&r, i) == 0);
\tassert(ring_push(&r, 0) == -ENOSPC);
\treturn 0;
}
`;

export const RELEASE: SampleCommit = {
  message: 'Release 1.4',
  edits: [
    ['include/ring.h', '', RING_H],
    ['src/ring.c', '', RING_C],
    [
      'README.md',
      '',
      '# ringbuf\n\nA ring of integers with a fixed size.\n\n## Use\n\nCall `ring_init`, then `ring_push` and `ring_pop`.\n',
    ],
  ],
};

const nameLimit: SampleCommit = {
  message: 'ring: name the size limit\n\nThe number stood in two places, which had to agree.',
  edits: [
    [
      'include/ring.h',
      'struct ring {\n\tint items[64];',
      '#define RING_SIZE 64\n\nstruct ring {\n\tint items[RING_SIZE];',
    ],
    ['src/ring.c', 'r->size = 64;', 'r->size = RING_SIZE;'],
  ],
};

const refusePush = (code: string): SampleCommit => ({
  message:
    'ring: refuse a push when full\n\nThe check let one value too many through, which overwrote the oldest entry.\nCompare with the size, and tell the caller why the push failed.',
  edits: [
    [
      'src/ring.c',
      '\tif (r->count > r->size)\n\t\treturn -1;',
      `\t/* A full ring keeps its oldest value. */\n\tif (r->count >= r->size)\n\t\treturn ${code};`,
    ],
  ],
});

const documentPop: SampleCommit = {
  message: 'docs: say what pop returns',
  edits: [
    [
      'README.md',
      '`ring_pop`.\n',
      '`ring_pop`.\n\n`ring_pop` returns 0, or a negative number if the ring is empty.\n',
    ],
  ],
};

const EMPTY_CHECK = '\tif (r->count == 0)\n\t\treturn -1;';

export const VERSIONS: SampleCommit[][] = [
  [nameLimit, refusePush('-2'), documentPop],
  [
    nameLimit,
    refusePush('-ENOSPC'),
    documentPop,
    {
      message: 'ring: say why a pop failed\n\nA push reports an errno value now, so a pop should too.',
      edits: [['src/ring.c', EMPTY_CHECK, '\tif (r->count == 0)\n\t\treturn -ENOENT;']],
    },
    { message: 'tests: cover a full ring', edits: [['tests/full.c', '', FULL_C]] },
  ],
];

/** What the maintainer has done meanwhile: taken one of the patches, and changed the lines that another changes. */
export const SINCE_RELEASE: SampleCommit[] = [
  documentPop,
  {
    message: 'ring: let pop refuse a null pointer',
    edits: [['src/ring.c', EMPTY_CHECK, '\tif (!value || r->count == 0)\n\t\treturn -1;']],
  },
];

export const COVER = {
  title: 'Bounds checks for the ring',
  body: `This is a sample series, in a scratch repository that you can do anything to.

Select a patch on the left to read it. The line below each says what will
happen to it: one needs a repair, one has landed, and one conflicts.

Press Apply, resolve the conflict, and continue. Undo takes it all back.
`,
};

export const reviewOf = (
  messageId: string,
  date: string,
): string => `From reviewer@example.org Tue Mar  5 15:00:00 2024
From: Sample Reviewer <reviewer@example.org>
Date: ${date}
Subject: Re: [PATCH v2 2/5] ring: refuse a push when full
Message-ID: <review@example.org>
In-Reply-To: ${messageId}

> +\tif (r->count >= r->size)
> +\t\treturn -ENOSPC;

Do any callers compare the result with -1?

Reviewed-by: Sample Reviewer <reviewer@example.org>

`;
