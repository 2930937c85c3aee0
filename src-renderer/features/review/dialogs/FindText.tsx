import { Command } from 'cmdk';
import { type ReactNode, useState } from 'react';
import type { VersionView } from '../../../../shared/api/queue';
import type { TextHit } from '../../../../shared/api/review';
import { useServiceQuery } from '../../../platform/queries';
import { settled } from '../../../platform/watching';
import { Dialog } from '../../../ui/Dialog';
import { ProblemText } from '../../../ui/states';
import { selectMail } from '../../queue/store';
import { useDetail } from '../detail';
import { closeDialog, useReview } from '../store';

async function show({ mailId, path, patchLine }: TextHit): Promise<void> {
  closeDialog();
  selectMail(mailId);
  await settled(useDetail);
  const files = useDetail.getState().data?.files ?? [];
  const file = files.findIndex((view) => view.path === path);
  // A repair may have renumbered the lines.
  const isThere = files[file]?.places.some((place) => place.patchLine === patchLine);
  useReview.setState({
    overview: undefined,
    goTo: file < 0 ? undefined : { file, patchLine: isThere ? patchLine : undefined },
  });
}

export function FindText({ version }: { version: VersionView }): ReactNode {
  const [text, setText] = useState('');
  const { data: hits, error } = useServiceQuery(
    'findText',
    text ? { versionId: version.id, text } : undefined,
  );
  return (
    <Dialog wide title="Find in the series" onClose={closeDialog} actions={null}>
      <Command label="Text to find" shouldFilter={false}>
        <Command.Input
          className="input"
          placeholder="Text in a message, a path or a diff"
          value={text}
          onValueChange={setText}
        />
        {error && <ProblemText problem={error} />}
        <Command.List label="Matches">
          {hits?.map((hit, index) => (
            <Command.Item key={index} value={`${text} ${index}`} onSelect={() => void show(hit)}>
              <code className="clipped grow">{hit.text}</code>
              <small className="muted clipped">
                {hit.number}/{version.total} · {hit.path ?? 'message'}
              </small>
            </Command.Item>
          ))}
        </Command.List>
        {hits?.length === 0 && <p className="muted">Nothing in this version holds “{text}”.</p>}
      </Command>
    </Dialog>
  );
}
