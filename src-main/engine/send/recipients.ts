/** Who gets a patch. send.test.ts holds the rules against git send-email. */
import { type ByteString, toByteString } from '../bytes';
import type { Surroundings } from '../git/repository';
import { gitComplaint } from '../git/runner';
import { runCommand } from '../git/shell';
import { type Header, readHeaders } from '../mail/headers';
import { parseRecipient, peopleIn } from '../mail/recipients';
import type { Person } from '../objects/person';
import { Problem } from '../problem';
import type { SendSettings, Suppressible } from './settings';
import { type Unsent, isSamePerson } from './wire';

/** One person a line: what follows the address is a remark. */
function personOnLine(line: ByteString): Person | undefined {
  const [entry = ''] = /^[ \t]*(?:(?:"[^"]*"|[^",<])*<[^>]*>|[^"#,\s]+)/.exec(line) ?? [];
  return parseRecipient(entry);
}

export function peopleInTrailers(text: ByteString): { token: string; person: Person }[] {
  return Array.from(text.matchAll(/^([a-z][a-z-]*-by|cc): (.*)$/gim)).flatMap(([, token = '', line = '']) => {
    const person = personOnLine(line);
    return person ? { token, person } : [];
  });
}

/** What the command of that key prints for a patch file. */
async function outputOf(
  { git }: Surroundings,
  settings: SendSettings,
  key: string,
  file: string,
): Promise<ByteString> {
  const command = settings.string(key);
  if (!command) return '';
  const result = await runCommand(git, command, [file]);
  if (result.code === 0) return toByteString(result.stdout);
  throw new Problem('hook', `sendemail.${key} failed: ${gitComplaint(result)}`, ['Nothing was sent.']);
}

export const peopleFrom = async (...command: Parameters<typeof outputOf>): Promise<Person[]> =>
  (await outputOf(...command))
    .split('\n')
    .flatMap((line) => parseRecipient(line) ?? personOnLine(line) ?? []);

export const headersFrom = async (
  where: Surroundings,
  settings: SendSettings,
  file: string,
): Promise<Header[]> => readHeaders(await outputOf(where, settings, 'headerCmd', file)).headers;

export interface Found {
  person: Person;
  field: 'to' | 'cc';
  reason: string;
}

export type Recipients = Record<Found['field'], Person[]>;

export function inFields(found: Found[]): Recipients {
  const under = (wanted: string): Person[] =>
    found.filter(({ field }) => field === wanted).map(({ person }) => person);
  return { to: under('to'), cc: under('cc') };
}

/** Those whom the mail itself names, or a command finds for it. */
export async function foundRecipients(
  where: Surroundings,
  settings: SendSettings,
  sender: Person,
  { headers, body, author }: Unsent,
  file: string,
): Promise<Found[]> {
  const { suppressed } = settings;
  const isSender = (person: Person): boolean => isSamePerson(person, sender);
  const copied = (kind: Suppressible, person: Person, reason: string): Found[] =>
    suppressed.has(isSender(person) ? 'self' : kind) ? [] : [{ person, field: 'cc', reason }];
  const kindOf = (token: string): Suppressible =>
    /^cc$/i.test(token) ? 'bodycc' : /^signed-off-by$/i.test(token) ? 'sob' : 'misc-by';
  const printed = async (field: Found['field']): Promise<Found[]> =>
    (await peopleFrom(where, settings, `${field}Cmd`, file))
      .filter((person) => !(isSender(person) && suppressed.has('self')))
      .map((person) => ({ person, field, reason: `sendemail.${field}Cmd` }));
  return [
    ...peopleIn(headers, 'to').map((person): Found => ({ person, field: 'to', reason: 'in a header' })),
    ...(await printed('to')),
    ...(author && !suppressed.has('author') ? copied('author', author, 'the author') : []),
    ...peopleIn(headers, 'cc').flatMap((person) => copied('cc', person, 'in a header')),
    ...peopleInTrailers(body).flatMap(({ token, person }) => copied(kindOf(token), person, token)),
    ...(suppressed.has('cccmd') ? [] : await printed('cc')),
  ];
}
