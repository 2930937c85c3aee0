import { Pencil } from 'lucide-react';
import { type ReactNode, memo, useEffect, useRef } from 'react';
import type { MailDetail } from '../../../shared/api/review';
import type { FileView } from '../../../shared/diff';
import { attempt } from '../../common/notices';
import { Button, Checkbox } from '../../ui/controls';
import { FileSection } from '../../common/diff/FileSection';
import { sentence } from '../../ui/format';
import { FixupEditor, YourFixup } from '../fixup/FixupParts';
import { beginFixup, canFixUp, endFixup, useFixing } from '../fixup/store';
import { useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { DiffOverlay } from './DiffOverlay';
import { isLeftOut, togglePart } from './moving';
import { runStates } from './plan';
import { useReview } from './store';

const CONTEXT_REMARKS = {
  branch: '',
  author: "Shown in the author's version of this file.",
  hunks: 'Only the hunks from the mail are shown.',
};

export const PatchFile = memo(function PatchFile(props: {
  mail: MailDetail;
  file: FileView;
  index: number;
  isPatch: boolean;
}): ReactNode {
  const { mail, file, index, isPatch } = props;
  const section = useRef<HTMLElement>(null);
  const isOut = useQueue(({ drafts }) => isLeftOut(drafts[mail.id] ?? {}, index));
  const hasRepository = useRepository(({ repository }) => repository !== undefined);
  const isDone = useRepository((state) => runStates(state)[mail.id]?.kind === 'applied');
  const isLocked = useRepository(({ repository }) => repository?.stop !== undefined) || isDone;
  const goTo = useReview((state) => (state.goTo?.file === index ? state.goTo : undefined));
  useEffect(() => {
    // A line is found by the editor, once the file is near enough to have one.
    const isHeader = goTo?.patchLine === undefined;
    if (!goTo || (!isHeader && section.current?.querySelector('.monaco-editor'))) return;
    section.current?.scrollIntoView();
    section.current?.focus({ preventScroll: true });
    if (isHeader) useReview.setState({ goTo: undefined });
  }, [goTo]);

  const typing = useFixing(({ open }) =>
    open?.mailId === mail.id && open.path === file.path && canFixUp(file) ? open : undefined,
  );
  const fixup = isOut || !canFixUp(file) ? undefined : mail.fixups.find(({ path }) => path === file.path);
  const mayFixUp = isPatch && hasRepository && !isLocked && !isOut && canFixUp(file);
  useEffect(() => {
    if (typing && !mayFixUp) void endFixup();
  }, [typing, mayFixUp]);

  const remark = isOut
    ? 'Left out: the commit will not change this file.'
    : hasRepository && !isDone && CONTEXT_REMARKS[file.context];
  return (
    <FileSection
      ref={section}
      file={file}
      isFirst={index === 0}
      tick={
        isPatch &&
        !isLocked && (
          <Checkbox label={`Take ${file.path}`} value={!isOut} onChange={() => togglePart(mail.id, index)} />
        )
      }
      action={
        typing ? (
          <Button look="link" onClick={() => void endFixup()}>
            Done
          </Button>
        ) : (
          mayFixUp && (
            <Button
              look="quiet"
              title="Type in the new side, before applying"
              onClick={() => void attempt(() => beginFixup(mail, index))}
            >
              <Pencil size={13} aria-hidden /> Fix up
            </Button>
          )
        )
      }
      body={typing && <FixupEditor open={typing} file={file} />}
      below={!typing && fixup && <YourFixup mailId={mail.id} fixup={fixup} isLocked={isLocked} />}
      overlay={(surface) =>
        isPatch && (
          <DiffOverlay
            surface={surface}
            mail={mail}
            file={file}
            index={index}
            isLocked={isLocked || fixup !== undefined}
          />
        )
      }
    >
      {remark && <p className="file-remark muted">{remark}</p>}
      {file.checks
        .filter(({ patchLine }) => patchLine === undefined)
        .map(({ text }) => (
          <p key={text} className="file-remark warn">
            ! {sentence(text)}
          </p>
        ))}
    </FileSection>
  );
});
