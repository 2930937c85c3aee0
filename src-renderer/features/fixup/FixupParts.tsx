import { type KeyboardEvent, type ReactNode, useEffect, useState } from 'react';
import type { FixupView, MailDetail } from '../../../shared/api/review';
import type { FileView } from '../../../shared/diff';
import { FileBody } from '../../common/diff/FileBody';
import { Counts } from '../../common/diff/FileSection';
import { useServiceQuery } from '../../platform/queries';
import { Button, TextInput } from '../../ui/controls';
import { revealLine } from '../../ui/diff/fit';
import type { Surface } from '../../ui/diff/surface';
import { TextDiff } from '../../ui/diff/TextDiff';
import { Banner, ProblemBanner } from '../../ui/states';
import { changeDraft, useDraft } from '../queue/drafts';
import { type Typing, dropFixup, endFixup, suggestInstead, typeFixup, useFixing } from './store';
import './fixup.css';

function leave(event: KeyboardEvent<HTMLElement>): void {
  if (event.key !== 'Escape' && !(event.key === 'Enter' && (event.ctrlKey || event.metaKey))) return;
  if ((event.target as Element).closest('.find-widget')) return;
  event.preventDefault();
  event.stopPropagation();
  event.currentTarget.closest<HTMLElement>('.file')?.focus({ preventScroll: true });
  void endFixup();
}

/** In place of the file's diff. */
export function FixupEditor({ open, file }: { open: Typing; file: FileView }): ReactNode {
  const problem = useFixing((state) => state.problem);
  const [contents] = useState({ kind: 'text' as const, before: open.before, after: open.after });
  return (
    <div className="fixing" onKeyDownCapture={leave}>
      <p className="file-remark muted">Type in the new side. The forecast follows, and Esc leaves it.</p>
      {open.warning && <Banner tone="warn">{open.warning}</Banner>}
      {problem && <ProblemBanner problem={problem} />}
      <TextDiff
        contents={contents}
        path={file.path}
        isOneWay={file.added === 0 || file.removed === 0}
        tabWidth={file.tabWidth}
        expectedHeight={200}
        overlay={(surface) => <Editable surface={surface} open={open} />}
      />
    </div>
  );
}

function Editable({ surface, open }: { surface: Surface; open: Typing }): ReactNode {
  useEffect(() => {
    const { main, library } = surface;
    surface.allowTyping?.();
    const listener = main.onDidChangeModelContent(() =>
      typeFixup(open, main.getModel()?.getValue(library.EndOfLinePreference.LF) ?? ''),
    );
    const following = main.onDidChangeCursorPosition(({ position }) =>
      revealLine(main, position.lineNumber, true),
    );
    main.setPosition({ lineNumber: open.line, column: 1 });
    main.focus();
    return () => [listener, following].forEach((each) => each.dispose());
  }, [surface, open]);
  return null;
}

/** Below the file's own diff. */
export function YourFixup({
  mailId,
  fixup,
  isLocked,
}: {
  mailId: string;
  fixup: FixupView;
  isLocked: boolean;
}): ReactNode {
  const { path, file, fits, suggestion } = fixup;
  return (
    <section className="fixup" aria-label={`Your fix-up of ${path}`}>
      <div className="row fixup-bar">
        <strong>Your fix-up</strong>
        <Counts {...file} />
        <span className={`grow clipped ${fits || isLocked ? 'muted' : 'bad'}`}>
          {fits
            ? 'on top of the above'
            : isLocked
              ? 'in place of the above'
              : '✕ The file as you left it no longer fits the branch'}
        </span>
        {!isLocked && suggestion && (
          <Button look="link" onClick={() => suggestInstead(mailId, fixup)}>
            Suggest it in the reply instead
          </Button>
        )}
        {!isLocked && (
          <Button look="link" onClick={() => void dropFixup(mailId, path)}>
            Drop…
          </Button>
        )}
      </div>
      <FileBody file={file} />
    </section>
  );
}

/** Offers the line that tells readers of the commit which changes are not the author's. */
export function FixupNote({ mail }: { mail: MailDetail }): ReactNode {
  const { fixups, fixupNote = '' } = useDraft(mail.id);
  const me = useServiceQuery('identity', undefined, fixups !== undefined).data;
  if (!fixups) return null;
  return (
    <label className="banner fixup-note">
      <span>
        <strong>Fixed up.</strong> The author stays {mail.author.name}. Above your sign-off:
      </span>
      <span className="row grow mono">
        <span>[{me?.name || 'you'}:</span>
        <TextInput
          className="input mono grow"
          aria-label="What you changed"
          placeholder="what you changed"
          value={fixupNote}
          onChange={(text) => changeDraft(mail.id, () => ({ fixupNote: text || undefined }))}
        />
        ]
      </span>
    </label>
  );
}
