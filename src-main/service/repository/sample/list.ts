/** The rest of the sample's mailing list: a series in each state, and a discussion. Its people are stand-ins. */
import type { Triage } from '../../../../shared/api/queue';
import { formatMailDate } from '../../../engine/mail/date';
import type { Person } from '../../../engine/objects/person';
import { AUTHOR, REVIEWER, type SampleCommit } from './story';

interface SampleTopic {
  title: string;
  /** Without one, the user. */
  from?: Person;
  daysAgo: number;
  tag?: string;
  /** The file that its patch adds. Without one it is a discussion. */
  file?: [path: string, content: string];
  text: string;
  reply?: string;
  hasLanded?: boolean;
  triage?: (now: number) => Triage;
}

const DAY = 86_400;
const CONTRIBUTOR = { name: 'Sample Contributor', email: 'contributor@example.org' };

const TOPICS: SampleTopic[] = [
  {
    ...{ title: 'docs: explain the size limit', from: CONTRIBUTOR, daysAgo: 1, tag: 'PATCH for-1.5' },
    file: ['docs/limits.md', '# Limits\n\nA ring holds 64 values.\n'],
    text: 'Users keep asking how many values fit.',
    reply: `Reads well.\n\nReviewed-by: ${REVIEWER.name} <${REVIEWER.email}>`,
  },
  {
    ...{ title: 'Lock-free readers', from: AUTHOR, daysAgo: 2, tag: 'RFC PATCH' },
    file: [
      'docs/readers.md',
      '# Readers\n\nA reader takes no lock, and tries again if the count has changed.\n',
    ],
    text: 'A sketch, before any code.',
  },
  {
    ...{ title: 'Build with meson', from: CONTRIBUTOR, daysAgo: 4 },
    file: ['meson.build', "project('ringbuf', 'c')\nlibrary('ring', 'src/ring.c')\n"],
    text: 'So far everybody compiles it by hand.',
    reply: 'This does not find include/ring.h. Could you add the folder?',
  },
  {
    ...{ title: 'docs: say how to send a patch', daysAgo: 3 },
    file: ['CONTRIBUTING.md', 'Send patches to devel@example.org.\n'],
    text: 'In the sample, this one is yours.',
  },
  {
    ...{ title: 'Ignore object files', from: CONTRIBUTOR, daysAgo: 6, hasLanded: true },
    file: ['.gitignore', '*.o\n*.so\n'],
    text: 'They clutter the status.',
  },
  {
    ...{ title: 'bench: measure push and pop', from: AUTHOR, daysAgo: 8 },
    file: ['bench/README.md', 'Run each loop a million times.\n'],
    text: 'For after the release.',
    triage: (now) => ({ action: 'snooze', until: now + 7 * DAY }),
  },
  {
    ...{ title: 'Add a logo', from: CONTRIBUTOR, daysAgo: 20 },
    file: ['logo.txt', '( o )\n'],
    text: 'Every project needs one.',
    triage: () => ({ action: 'archive', on: true }),
  },
  {
    ...{ title: 'Bindings for Python', from: AUTHOR, daysAgo: 120 },
    file: ['python/ring.py', 'import ctypes\n\nring = ctypes.CDLL("libring.so")\n'],
    text: 'A first step.',
  },
  {
    ...{ title: 'Plans for 1.5', from: CONTRIBUTOR, daysAgo: 5 },
    text: 'What should go into the next release?',
    reply: 'The bounds checks, at least.',
  },
];

function mail(
  { name, email }: Person,
  seconds: number,
  subject: string,
  headers: string,
  body: string,
): string {
  const date = formatMailDate({ seconds, zone: '+0000' });
  return `From mboxrd@z Thu Jan  1 00:00:00 1970\nFrom: ${name} <${email}>\nDate: ${date}\nSubject: ${subject}\n${headers}\n\n${body}\n\n`;
}

function newFileDiff([path, content]: [string, string]): string {
  const lines = content.split('\n').slice(0, -1);
  const header = `diff --git a/${path} b/${path}\nnew file mode 100644\n--- /dev/null\n+++ b/${path}`;
  return `${header}\n@@ -0,0 +1,${lines.length} @@\n${lines.map((line) => `+${line}`).join('\n')}`;
}

/** Each topic's mails, and what the user is to have done with it. */
export function listMail(user: Person, now: number): { mails: string; triage?: Triage }[] {
  return TOPICS.map(({ title, from = user, daysAgo, tag = 'PATCH', file, text, reply, triage }, index) => {
    const [sent, id, subject] = [
      now - daysAgo * DAY,
      `<topic-${index}@example.org>`,
      file ? `[${tag}] ${title}` : title,
    ];
    const body = file
      ? `${text}\n\nSigned-off-by: ${from.name} <${from.email}>\n---\n${newFileDiff(file)}`
      : text;
    const threading = `Message-ID: <reply-${index}@example.org>\nIn-Reply-To: ${id}`;
    const answer = reply
      ? mail(REVIEWER, sent + DAY / 2, `Re: ${subject}`, threading, `> ${text}\n\n${reply}`)
      : '';
    return { mails: mail(from, sent, subject, `Message-ID: ${id}`, body) + answer, triage: triage?.(now) };
  });
}

export const LANDED: SampleCommit[] = TOPICS.flatMap(({ title, text, file, hasLanded }) =>
  hasLanded && file ? [{ message: `${title}\n\n${text}`, edits: [[file[0], '', file[1]]] }] : [],
);
