/** Mails in which one place holds one piece of text very many times. A parser that looks back or ahead too far takes minutes on them. */
const PLACES = [
  'FROM',
  'SUBJECT',
  'DATE',
  'HEADER',
  'TYPE',
  'TOP',
  'BODY',
  'STAT',
  'PATH',
  'META',
  'HUNK',
  'END',
];

const TEMPLATE = `From x Mon Sep 17 00:00:00 2001
From: A {FROM}<a@example.org>
Subject: {SUBJECT}[PATCH] Edit
Date: {DATE}Mon, 1 Jan 2001 00:00:00 +0000
References: {HEADER}<r@example.org>
Content-Type: text/plain; {TYPE}charset=utf-8

{TOP}Why.
{BODY}
Signed-off-by: A <a@example.org>
---
{STAT}
diff --git a/a{PATH} b/a{PATH}
{META}index 7898192..6178079 100644
--- a/a
+++ b/a
@@ -1 +1 @@
-a
+b{HUNK}
{END}`;

const PIECES = [
  ...[
    'a',
    ' ',
    '\n',
    '\t',
    '\r',
    '\\',
    '"',
    '(',
    '<',
    '[',
    '-',
    '>',
    '=',
    '@',
    '/a',
    ' b/',
    'a ',
    'a.',
    '1',
    '\xa0',
    '&amp;',
    '=?a?q?',
    'Re: ',
  ],
  ...[
    '\n ',
    '> a\n',
    '--- a\n',
    '-- \n',
    'From: a\n',
    'A-by: a\n',
    '@@ -1 +1 @@\n',
    'diff --git a/a b/a\n',
    '+a\n',
    '@@\n+a\n',
    '--- a/b\n+++ a/b\n@@\n',
    'Description: a\n',
    '```\n',
    '\nFrom ',
  ],
];

export function* hostileMails(size: number): Generator<{ name: string; text: string }> {
  for (const piece of PIECES) {
    const filler = piece.repeat(size / piece.length);
    yield { name: `only ${JSON.stringify(piece)}`, text: filler };
    for (const place of PLACES)
      yield {
        name: `${JSON.stringify(piece)} in ${place}`,
        text: TEMPLATE.replace(/\{(\w+)\}/g, (_, own) => (own === place ? filler : '')),
      };
  }
}
