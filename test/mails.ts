let sent = 0;

/** One mail of an mbox. Each is dated a minute after the one before. */
export function mail(headers: Record<string, string | undefined>, body: string): string {
  const all = {
    From: 'Test Author <author@example.org>',
    Date: new Date(1_700_000_000_000 + 60_000 * sent++).toUTCString(),
    ...headers,
  };
  const lines = Object.entries(all).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}: ${value}\n`,
  );
  return `From mboxrd@z Thu Jan  1 00:00:00 1970\n${lines.join('')}\n${body}\n`;
}

export const threaded = (id: string, parent?: string) => ({
  'Message-ID': `<${id}@example.org>`,
  'In-Reply-To': parent && `<${parent}@example.org>`,
  References: parent && `<${parent}@example.org>`,
});

export const newFileDiff = (path: string, line: string): string =>
  `diff --git a/${path} b/${path}\nnew file mode 100644\n--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+${line}\n`;

/** A patch that adds a file named after the last word of its subject. */
export const patchMail = (subject: string, content: string, headers = {}): string =>
  mail(
    { Subject: subject, ...headers },
    `Why.\n\nSigned-off-by: Test Author <author@example.org>\n---\n${newFileDiff(subject.replace(/.* /, ''), content)}`,
  );

export const reply = (subject: string, parent: string, name: string, body: string): string =>
  mail(
    {
      From: `${name} <${name}@example.org>`,
      Subject: `Re: ${subject}`,
      ...threaded(`${name}-${parent}`, parent),
    },
    body,
  );
