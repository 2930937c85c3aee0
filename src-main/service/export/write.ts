import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ExportResult, ExportTarget } from '../../../shared/api/export';
import { toBuffer, toText } from '../../engine/bytes';
import { joinMails } from '../../engine/export/compose';
import type { Line } from '../../engine/export/replay';
import { writeAtomically } from '../../engine/files';
import { type Head, branchName, readHead, updateRefs } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { Problem } from '../../engine/problem';
import { requireAbsent, typedPath } from '../common/typed-paths';
import { recall, remember } from './memory';
import { type ExportRequest, type Lineage, isContiguous, prepareExport } from './prepare';
import { commitsBeyond } from './setup';

export interface WriteRequest extends ExportRequest {
  target: ExportTarget;
  path: string;
  overwrite: boolean;
}

export function forShell(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

export async function writeExport(
  repository: Repository,
  request: WriteRequest,
  lineage?: Lineage,
): Promise<ExportResult> {
  const { target, overwrite, form } = request;
  if (target !== 'clipboard' && request.path.trim() === '')
    throw new Problem('input', 'there is no place to export to', ['Type one, or choose it with Browse.']);
  const path = typedPath(repository.root, request.path);
  const head = await readHead(repository);
  // A memory that cannot be added to must stop the export before anything is written.
  recall(repository, head.ref);
  const { line, mails } = await prepareExport(repository, request, { mboxrd: target === 'mboxrd', lineage });
  const tip = tipOf(line);
  if (!tip) throw new Problem('input', 'no commit that a mail can carry is ticked');
  if (target === 'bundle' && !isContiguous(line))
    throw new Problem('input', 'a bundle needs commits that follow one another, starting at the base');

  const mailbox = (): Buffer => Buffer.concat(joinMails(mails).map(toBuffer));
  const files =
    target === 'files'
      ? mails.map(({ fileName, content }) => ({ path: join(path, fileName), content: toBuffer(content) }))
      : target.startsWith('mbox')
        ? [{ path, content: mailbox() }]
        : [];
  requireAbsent(target === 'bundle' ? [path] : files.map((file) => file.path), overwrite);
  for (const file of files) writeAtomically(file.path, file.content);

  const sentRef = await keepExported(repository, head, form.version, line);
  const bundledRef =
    target === 'bundle'
      ? await writeBundle(repository, path, line, tip === head.commit ? head : { ...head, ref: sentRef })
      : '';
  await noteExport(repository, head, request, line);

  const count = line.commits.length;
  if (target === 'clipboard') return { count, clipboard: toText(mailbox()) };
  if (target === 'bundle')
    return { count, path, command: `git fetch ${forShell(path)} ${forShell(bundledRef)}` };
  // git send-email takes each file for one mail, so a mailbox of several is for git am.
  if (target !== 'files')
    return {
      count,
      path,
      command: `git am ${target === 'mboxrd' ? '--patch-format=mboxrd ' : ''}${forShell(path)}`,
    };
  const threading = form.thread === 'none' ? '' : '--no-thread ';
  return {
    count,
    path,
    command: `git send-email ${threading}${files.map((file) => forShell(file.path)).join(' ')}`,
  };
}

const tipOf = ({ commits }: Line): string => commits.at(-1)?.id ?? '';

/** Keeps this version's commits for a later range-diff, under the ref that it gives. */
export async function keepExported(
  repository: Repository,
  { ref }: Head,
  version: number,
  line: Line,
): Promise<string> {
  const sentRef = `refs/patchdesk/sent/${branchName(ref)}/v${version}`;
  await updateRefs(repository, [{ ref: sentRef, to: tipOf(line) }], 'export');
  return sentRef;
}

/** Moves the form on to the next version. */
export async function noteExport(
  repository: Repository,
  { ref }: Head,
  { form, commits }: ExportRequest,
  line: Line,
): Promise<void> {
  const offered = await commitsBeyond(repository, form.base.trim());
  remember(repository, ref, {
    form: { ...form, version: Math.max(form.version, 1) + 1, rangeDiff: true },
    sent: [
      ...(recall(repository, ref)?.sent ?? []).filter(({ version }) => version !== form.version),
      { version: form.version, base: line.base, tip: tipOf(line) },
    ].sort((first, second) => first.version - second.version),
    leftOut: offered.filter(({ id }) => !commits.includes(id)).map(({ subject }) => subject),
  });
}

async function writeBundle(
  { git }: Repository,
  path: string,
  { base }: Line,
  { ref }: Head,
): Promise<string> {
  mkdirSync(dirname(path), { recursive: true });
  await git.run(['bundle', 'create', '--quiet', path, ref, ...(base ? [`^${base}`] : [])]);
  return ref;
}
