import { Command as List } from 'cmdk';
import { type ReactNode, useState } from 'react';
import type { FileView } from '../../../shared/diff';
import { counted } from '../../../shared/words';
import { Counts } from '../../common/diff/FileSection';
import { Button } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { useGradually } from '../../ui/useGradually';
import { goToFile } from './moving';
import { closeDialog, openDialog } from './store';

const FEWEST_LISTED = 4;
const MOST_LISTED = 8;

/** Above the diffs of a patch that has several. */
export function FileIndex({ files }: { files: FileView[] }): ReactNode {
  if (files.length < FEWEST_LISTED) return null;
  return (
    <nav className="file-index" aria-label="Files of this patch">
      {files.slice(0, MOST_LISTED).map((file, index) => (
        <button key={index} type="button" className="row" onClick={() => goToFile(index)}>
          <code className="clipped">{file.path}</code> <Counts {...file} />
        </button>
      ))}
      {files.length > MOST_LISTED && (
        <Button look="link" onClick={() => openDialog('files')}>
          All {files.length} files…
        </Button>
      )}
    </nav>
  );
}

export function FileChooser({ files }: { files: FileView[] }): ReactNode {
  const [typed, setTyped] = useState('');
  const words = typed.toLowerCase().split(' ');
  const found = useGradually(
    [...files.entries()].filter(([, { path }]) => words.every((word) => path.toLowerCase().includes(word))),
  );
  const choose = (index: number): void => {
    closeDialog();
    // Once the dialog has given the focus back.
    setTimeout(() => goToFile(index));
  };
  return (
    <Dialog
      wide
      title={`${counted(files.length, 'file')} in this patch`}
      onClose={closeDialog}
      actions={null}
    >
      <List label="File" shouldFilter={false} loop>
        <List.Input className="input" placeholder="Part of a path" value={typed} onValueChange={setTyped} />
        <List.List label="Files">
          <List.Empty>No path has that in it.</List.Empty>
          {found.map(([index, file]) => (
            <List.Item key={index} value={String(index)} onSelect={() => choose(index)}>
              <code className="clipped">{file.path}</code> <Counts {...file} />
            </List.Item>
          ))}
        </List.List>
      </List>
    </Dialog>
  );
}
