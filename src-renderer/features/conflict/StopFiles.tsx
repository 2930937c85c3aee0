import type { ReactNode } from 'react';
import type { StopFile } from '../../../shared/api/conflict';
import { useRepository } from '../repository/store';
import { openFile, useConflict } from './store';

const MOST_LISTED = 30;

export function fileStateText({ state, markers }: StopFile): string {
  if (state === 'conflict') return markers > 0 ? `${markers} left` : 'to resolve';
  return state === 'edited' ? 'changed since' : state;
}

/** Under the stopped patch. The keyboard reaches the same files by the list in the editor. */
export function StopFiles(): ReactNode {
  const files = useRepository(({ repository }) => repository?.stop?.files) ?? [];
  const openKey = useConflict(({ key }) => key);
  const byNeed = [...files].sort(
    (first, second) => Number(first.state === 'merged') - Number(second.state === 'merged'),
  );
  return (
    <div className="stop-files">
      {byNeed.slice(0, MOST_LISTED).map((file) => (
        <div
          key={file.key}
          className="row"
          data-open={file.key === openKey}
          onClick={() => void openFile(file.key)}
        >
          <code className="clipped" title={file.path}>
            {file.path}
          </code>
          <small className={file.state === 'conflict' || file.state === 'edited' ? 'bad' : 'good'}>
            {fileStateText(file)}
          </small>
        </div>
      ))}
      {files.length > MOST_LISTED && <small className="muted">and {files.length - MOST_LISTED} more</small>}
    </div>
  );
}
