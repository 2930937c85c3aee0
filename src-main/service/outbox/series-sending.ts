/** Export's Send: first the mails and who might get them, and then what the user has seen goes into the outbox. */
import { randomUUID } from 'node:crypto';
import type { SeriesDraft } from '../../../shared/api/outbox';
import { toByteString, toText } from '../../engine/bytes';
import type { Line } from '../../engine/export/replay';
import { type Head, readHead } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { headerText } from '../../engine/mail/readings';
import { plainLetter } from '../../engine/mail/letter';
import { showPerson } from '../../engine/mail/recipients';
import { Problem } from '../../engine/problem';
import { groupBy } from '../../engine/queue/landings';
import { addressBook } from '../../engine/send/aliases';
import { maintainersOf } from '../../engine/send/maintainers';
import { type MailFile, prepareMails, senderIn, withMailFiles } from '../../engine/send/prepare';
import { type Found, foundRecipients, inFields } from '../../engine/send/recipients';
import { SendSettings } from '../../engine/send/settings';
import { takeApart } from '../../engine/send/wire';
import { type SeriesVersion, membersOf } from '../../engine/series/group';
import { summarise } from '../../engine/series/summary';
import { noteSending } from '../../engine/store/lineage';
import { recall } from '../export/memory';
import { type ExportRequest, prepareExport } from '../export/prepare';
import { keepExported, noteExport } from '../export/write';
import type { Workspace } from '../workspace';
import { earlierVersions, lineageOf, newChangeId } from './lineage';

/** Without `mail`, for all of them. The cover letter goes to everybody. */
type Candidate = Found & { mail?: number; isOptional?: boolean };

interface Seen {
  token: string;
  root: string;
  head: Head;
  request: ExportRequest;
  line: Line;
  files: MailFile[];
  candidates: Candidate[];
}

const addressOf = ({ person }: Found): string => toText(person.email).toLowerCase();

async function candidatesFor(
  repository: Repository,
  { form }: ExportRequest,
  files: MailFile[],
  last: SeriesVersion | undefined,
): Promise<Candidate[]> {
  const settings = new SendSettings(repository.config);
  const [people, sender] = [addressBook(settings, repository.root), await senderIn(repository, settings)];
  const named = (['to', 'cc'] as const).flatMap((field) => [
    ...people([form[field]]).map((person) => ({ person, field, reason: 'named by you' })),
    ...people(settings.all(field)).map((person) => ({ person, field, reason: `sendemail.${field}` })),
  ]);
  const found: Candidate[] = [];
  await withMailFiles(files, async (paths) => {
    for (const [mail, { name, content }] of files.entries())
      for (const each of await foundRecipients(
        repository,
        settings,
        sender,
        takeApart(name, content),
        paths[mail] ?? '',
      )) {
        const isForAll = mail === 0 && settings.boolean(`${each.field}Cover`);
        found.push({ ...each, mail: isForAll ? undefined : mail });
      }
  });
  const answered = (last ? membersOf(last) : [])
    .flatMap(({ replies }) => replies)
    .map(({ sender: person }): Found => ({ person, field: 'cc', reason: `answered v${last?.version}` }));
  const { stdout } = await repository.git.attempt(['cat-file', 'blob', 'HEAD:MAINTAINERS']);
  const paths = files.flatMap(({ name, content }) => summarise(plainLetter(content, name), 0).paths);
  const maintainers = maintainersOf(toByteString(stdout), paths).map((each) => ({
    ...each,
    isOptional: true,
  }));
  return [
    ...named,
    ...found,
    ...[...answered, ...maintainers].filter(({ person }) => person.email !== sender.email),
  ];
}

export class SeriesSending {
  private seen: Seen | undefined;

  constructor(private readonly workspace: Workspace) {}

  async draft(request: ExportRequest): Promise<SeriesDraft> {
    const repository = this.workspace.requireRepository();
    const { coverLetter, coverSubject, coverBody } = request.form;
    if (coverLetter && !(coverSubject.trim() && coverBody.trim()))
      throw new Problem('input', `the cover letter has no ${coverSubject.trim() ? 'text' : 'subject'} yet`);
    const [head, earlier] = await Promise.all([
      readHead(repository),
      earlierVersions(this.workspace, request.commits, request.form.version),
    ]);
    const { changeId = newChangeId(head.ref), links } = lineageOf(this.workspace, earlier);
    const unaddressed = { ...request, form: { ...request.form, to: '', cc: '' } };
    const { line, mails } = await prepareExport(repository, unaddressed, { lineage: { changeId, links } });
    if (line.commits.length === 0) throw new Problem('input', 'no commit that a mail can carry is ticked');
    const files = mails.map(({ fileName, content }) => ({ name: fileName, content }));
    const candidates = await candidatesFor(repository, request, files, earlier.at(-1));
    this.seen = { token: randomUUID(), root: repository.root, head, request, line, files, candidates };

    const patches = line.commits.length;
    const reasonOf = (own: Candidate[]): string =>
      Array.from(
        groupBy(own, ({ reason }) => reason),
        ([reason, same]) => {
          const numbers = [
            ...new Set(
              same.map(({ mail }) => (mail === undefined ? 0 : mail + 1 - (files.length - patches))),
            ),
          ];
          return numbers.includes(0) || numbers.length === patches
            ? reason
            : `${reason} (patch ${numbers.join(', ')})`;
        },
      ).join('; ');
    return {
      token: this.seen.token,
      people: Array.from(groupBy(candidates, addressOf), ([email, own]) => ({
        ...{ email, person: showPerson((own[0] as Candidate).person), reason: reasonOf(own) },
        field: own.some(({ field }) => field === 'to') ? 'to' : 'cc',
        isChosen: own.some(({ isOptional }) => !isOptional),
      })),
      mails: files.map(({ name, content }) => {
        const { headers, body } = takeApart(name, content);
        return { subject: toText(headerText(headers, 'subject')), text: toText(body) };
      }),
    };
  }

  async send({
    token,
    chosen,
    to,
    cc,
  }: {
    token: string;
    chosen: string[];
    to: string;
    cc: string;
  }): Promise<number[]> {
    const { seen, workspace } = this;
    const repository = workspace.requireRepository();
    if (seen?.token !== token || seen.root !== repository.root)
      throw new Problem('moved', 'these mails have been sent, or written anew');
    const { head, request, line, files } = seen;
    // A memory that cannot be added to must stop it before any mail goes.
    recall(repository, head.ref);
    const settings = new SendSettings(repository.config);
    const people = addressBook(settings, repository.root);
    const more = (['to', 'cc'] as const).flatMap((field) =>
      people([{ to, cc }[field]]).map((person): Candidate => ({ person, field, reason: '' })),
    );
    const taken = [...seen.candidates.filter((each) => chosen.includes(addressOf(each))), ...more];
    const isCover = (index: number): boolean => index < files.length - line.commits.length;
    const recipients = files.map((_, index) =>
      inFields(taken.filter(({ mail = index }) => mail === index || isCover(index))),
    );
    const mails = await prepareMails(repository, settings, files, { kind: 'patches', recipients });

    this.seen = undefined;
    await keepExported(repository, head, request.form.version, line);
    await noteExport(repository, head, request, line);
    const { store } = workspace.queue;
    return store.change(() => {
      noteSending(store, head.ref, mails[0]?.messageId ?? '');
      const series = { ref: head.ref, version: request.form.version };
      return [workspace.courier.post(repository, { title: mails[0]?.subject ?? '', series }, mails)];
    });
  }
}
