import { appendFileSync } from 'node:fs';
import { scratchFile } from '../test/sandbox';
import { below, codeLines, prose } from './text';

const RELAYS =
  'Received: from relay.example.org (relay.example.org [192.0.2.1])\n\tby list.example.org with ESMTPS id 4F2A; Mon, 1 Jan 2024 00:00:00 +0000\n'.repeat(
    20,
  );

function diff(path: string): string {
  const signed = (sign: string, count: number): string =>
    codeLines(count)
      .map((line) => sign + line)
      .join('');
  const hunks = Array.from({ length: 1 + below(16) }, (_, index) => {
    const start = 1 + index * 100;
    return `@@ -${start},16 +${start},30 @@\n${signed(' ', 3)}${signed('-', 10)}${signed('+', 24)}${signed(' ', 3)}`;
  });
  return `diff --git a/${path} b/${path}\nindex 1234567..89abcde 100644\n--- a/${path}\n+++ b/${path}\n${hunks.join('')}`;
}

/** A list's archive, at 26 kB a mail: series with cover letters, second versions and reviews. */
export function generatedArchive(count: number): string {
  const file = scratchFile('list.mbox', '');
  let written = 0;
  const post = (subject: string, sender: number, parent: number | undefined, body: string): number => {
    const headers = [
      `From: Sender ${sender} <s${sender}@example.org>`,
      `Subject: ${subject}`,
      `Date: ${new Date(1_700_000_000_000 + written * 60_000).toUTCString()}`,
      `Message-ID: <${written}@example.org>`,
      ...(parent === undefined ? [] : [`In-Reply-To: <${parent}@example.org>`]),
    ];
    if (written < count)
      appendFileSync(
        file,
        `From mboxrd@z Thu Jan  1 00:00:00 1970\n${RELAYS}${headers.join('\n')}\n\n${body}\n`,
      );
    return written++;
  };
  for (let topic = 0; written < count; topic++) {
    const [total, sender] = [1 + below(9), below(200)];
    for (const tag of below(3) === 0 ? ['PATCH', 'PATCH v2'] : ['PATCH']) {
      const cover = post(`[${tag} 0/${total}] Topic ${topic}`, sender, undefined, prose(30));
      for (let number = 1; number <= total; number++) {
        const subject = `[${tag} ${number}/${total}] topic ${topic}: step ${number}`;
        const patch = ['a', 'b', 'c'].map((name) => diff(`dir${topic}/${name}${number}.c`)).join('');
        const id = post(
          subject,
          sender,
          cover,
          `${prose(8)}---\n 3 files changed, 24 insertions(+), 10 deletions(-)\n\n${patch}`,
        );
        const review = `${patch.slice(0, 7000).replace(/^/gm, '> ')}\n\n${prose(5)}\nReviewed-by: Sender 999 <s999@example.org>\n`;
        if (below(2) === 0) post(`Re: ${subject}`, 999, id, review);
      }
    }
  }
  return file;
}
