import { COVER_PLACEHOLDERS, type ExportFinding } from '../../../shared/export';
import { gitWouldCut } from '../am/stored-mail';
import { toText } from '../bytes';
import { treeOf } from '../git/refs';
import type { Repository } from '../git/repository';
import { plainLetter } from '../mail/letter';
import { configuredAmOptions } from '../plan/options';
import { readPatchMail } from '../plan/patch-mail';
import { Planner } from '../plan/planner';
import { titleOf } from './commit-text';
import type { OutgoingMail } from './compose';
import type { Line } from './replay';

/** Reads the mails back as `git am` would, and plans them on the base. */
export async function checkExport(
  repository: Repository,
  line: Line,
  mails: OutgoingMail[],
): Promise<{ reproduces: boolean; findings: ExportFinding[] }> {
  const findings: ExportFinding[] = [];
  const cover = mails.find(({ commit }) => !commit);
  if (Object.values(COVER_PLACEHOLDERS).some((placeholder) => cover?.content.includes(placeholder))) {
    findings.push({
      level: 'warning',
      text: 'The cover letter still has its placeholders: give it a subject and a text.',
    });
  }
  for (const merge of line.merges) {
    findings.push({
      level: 'note',
      text: `“${toText(titleOf(merge))}” is a merge, which a mail cannot carry. It is left out; tick the commits that it brought in.`,
    });
  }

  const options = {
    ...configuredAmOptions(repository),
    repair: 'never',
    threeWay: false,
    empty: 'keep',
    scissors: false,
  } as const;
  const apply = {
    pathRules: [],
    whitespace: 'nowarn' as const,
    strip: repository.config.boolean('format.noprefix') ? 0 : undefined,
  };
  const planner = new Planner(repository, { ...options, apply });
  const received = mails
    .filter(({ commit }) => commit)
    .map(({ content }) => readPatchMail(plainLetter(content, ''), { ...options, apply }, repository));
  const steps = await planner
    .planAll(await treeOf(repository, line.base), received)
    .finally(() => planner.close());

  let reproduces = true;
  line.commits.forEach(({ commit }, index) => {
    const name = `“${toText(titleOf(commit))}”`;
    const step = steps[index];
    const say = (level: ExportFinding['level'], text: string): number =>
      findings.push({ level, text: `${name} ${text}` });
    if (gitWouldCut(commit.message))
      say('warning', 'has a "---" or a diff in its message, where git am would cut it. Indent those lines.');
    if (step?.mail.files.some(({ binary }) => binary && !binary.forward))
      say('warning', 'changes a binary file whose data is left out, so the recipient cannot apply it.');
    if (step?.mail.files.length === 0 && !step.mail.problem)
      say('warning', 'changes nothing, so git am would stop at it.');
    if (step?.mail.info.patch.includes('\r\n'))
      say('note', 'has CRLF line ends. The recipient needs "git am --keep-cr", or patchdesk.');
    if (!reproduces || step?.tree === commit.tree) return;
    reproduces = false;
    say(
      'warning',
      step?.outcome.kind === 'failed'
        ? `does not apply when read back: ${step.outcome.problem.message}`
        : 'gives other files than the commit when read back.',
    );
  });
  return { reproduces, findings };
}
