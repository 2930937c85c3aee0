import type { ExportForm, ExportPreview } from '../../../shared/api/export';
import { COVER_PLACEHOLDERS, type ExportFinding } from '../../../shared/export';
import { shortId } from '../../../shared/words';
import { type ByteString, fromText, toText } from '../../engine/bytes';
import { checkExport } from '../../engine/export/check';
import { titleOf } from '../../engine/export/commit-text';
import { type OutgoingMail, composeSeries } from '../../engine/export/compose';
import { type Line, lineUp } from '../../engine/export/replay';
import { readHead, resolveCommit } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { inScratchObjects } from '../../engine/git/scratch';
import { trailerLines } from '../../engine/mail/message';
import { distinctPeople, showPerson } from '../../engine/mail/recipients';
import { wrapProse } from '../../engine/mail/wrap';
import { orProblem, Problem } from '../../engine/problem';
import { senderIn } from '../../engine/send/prepare';
import { peopleInTrailers } from '../../engine/send/recipients';
import { SendSettings } from '../../engine/send/settings';
import { formatOptionsFor } from './form';
import { recall } from './memory';

export interface ExportRequest {
  commits: string[];
  form: ExportForm;
}

/** What ties a version to those that were sent. */
export interface Lineage {
  changeId?: string;
  links: string[];
}

const LONGEST_PREVIEW = 2 * 2 ** 20;

export const isContiguous = ({ commits }: Line): boolean => commits.every(({ id, picked }) => id === picked);

/** Replayed commits are written to `repository`. */
export async function prepareExport(
  repository: Repository,
  { commits, form }: ExportRequest,
  { mboxrd = false, lineage }: { mboxrd?: boolean; lineage?: Lineage } = {},
): Promise<{ line: Line; mails: OutgoingMail[]; findings: ExportFinding[] }> {
  const line = await lineUp(repository, commits, form.base.trim());
  const options = {
    ...formatOptionsFor(form, repository),
    mboxrd,
    base: form.recordBase ? line.base : undefined,
  };
  const findings: ExportFinding[] = [];

  const { ref } = await readHead(repository);
  const memory = orProblem(() => recall(repository, ref));
  const previous =
    memory instanceof Problem ? undefined : memory?.sent.findLast(({ version }) => version < form.version);
  if (previous && (form.rangeDiff || form.interdiff)) {
    const hasRoom = form.coverLetter || line.commits.length === 1;
    if (!hasRoom)
      findings.push({
        level: 'note',
        text: `The comparison with v${previous.version} needs a cover letter, so it is left out.`,
      });
    if (hasRoom && form.interdiff) options.interdiff = previous.tip;
    if (hasRoom && form.rangeDiff && line.base && previous.base)
      options.rangeDiff = `${previous.base}..${previous.tip}`;
  }
  const withLinks = (text: string, carries: boolean): ByteString =>
    fromText([text, carries ? lineage?.links.join('\n') : ''].filter(Boolean).join('\n\n'));
  const mails = await composeSeries(
    repository,
    { commits: line.commits.map(({ id }) => id), origin: line.base, paths: [] },
    options,
    {
      cover: {
        title: fromText(form.coverSubject.trim()) || COVER_PLACEHOLDERS.subject,
        body: withLinks(wrapProse(form.coverBody.trim()) || COVER_PLACEHOLDERS.body, true),
      },
      notes: line.commits.map(({ commit }, index) =>
        withLinks(wrapProse(notesFor(form, toText(titleOf(commit)))), index === 0 && !form.coverLetter),
      ),
      changeId: lineage?.changeId,
    },
  );
  return { line, mails, findings };
}

const notesFor = ({ notes }: ExportForm, subject: string): string =>
  Object.hasOwn(notes, subject) ? (notes[subject] ?? '') : '';

/** Writes nothing to the repository. */
export function previewExport(
  repository: Repository,
  request: ExportRequest,
  lineage?: Lineage,
): Promise<ExportPreview> {
  return inScratchObjects(repository, async (scratch) => {
    const { line, mails, findings } = await prepareExport(scratch, request, { lineage });
    const check = await checkExport(scratch, line, mails);
    const upstream = request.form.base.trim();
    const baseName = !line.base
      ? 'an empty repository'
      : (await resolveCommit(repository, upstream)) === line.base
        ? upstream
        : shortId(line.base);
    if (!isContiguous(line))
      findings.push({
        level: 'note',
        text: `The ticked commits were replayed on ${baseName}. Your branch is untouched.`,
      });
    return {
      mails: mails.map(({ commit, fileName, content }) => {
        const source = line.commits.find(({ id }) => id === commit);
        return {
          subject: source && toText(titleOf(source.commit)),
          fileName,
          tag: toText(/^Subject: (\[[^\]\n]*\])?/m.exec(content)?.[1] ?? ''),
          text: toText(
            content.length > LONGEST_PREVIEW
              ? `${content.slice(0, content.lastIndexOf('\n', LONGEST_PREVIEW))}\n[The preview ends here; the export is whole.]`
              : content,
          ),
        };
      }),
      findings: [...check.findings, ...findings],
      checkedOn: check.reproduces && mails.length > 0 ? baseName : undefined,
      isContiguous: isContiguous(line),
      suggestedCc: await othersInTrailers(repository, line),
    };
  });
}

async function othersInTrailers(repository: Repository, { commits }: Line): Promise<string[]> {
  const sender = await senderIn(repository, new SendSettings(repository.config)).catch(() => undefined);
  const named = peopleInTrailers(commits.flatMap(({ commit }) => trailerLines(commit.message)).join('\n'));
  return distinctPeople(
    named.map(({ person }) => person),
    sender && [sender],
  ).map(showPerson);
}
