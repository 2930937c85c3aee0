import type { ReactNode } from 'react';
import type { ExportResult, ExportTarget } from '../../../shared/api/export';
import { patchCount } from '../../../shared/words';
import { perform } from '../../common/command';
import { copy } from '../../common/notices';
import { platform } from '../../platform/service';
import { Button, Select, TextInput } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { Spinner } from '../../ui/states';
import { outboxCommands } from '../outbox/commands';
import { patchesIn, usePreview } from './previewing';
import { useExport } from './store';
import { browse, canExport, exportPath, writeExport } from './writing';

const TARGETS: Record<ExportTarget, string> = {
  files: 'Patch files',
  mbox: 'One mbox',
  mboxrd: 'One mbox (mboxrd)',
  clipboard: 'Clipboard',
  bundle: 'git bundle',
};

export function ExportFooter(): ReactNode {
  const state = useExport();
  const { target, ticked, isWriting, result } = state;
  const { preview, problem, isStale } = usePreview();
  const lacksRange = target === 'bundle' && preview?.isContiguous === false;
  const isFaulty = preview?.findings.some(({ level }) => level === 'error');
  return (
    <footer className="footer export-footer">
      <p className="grow row" role="status">
        {ticked.length === 0 ? (
          <span className="muted">No commit is ticked.</span>
        ) : isWriting || isStale ? (
          <>
            <Spinner /> <span className="muted">{isWriting ? 'Exporting…' : 'Checking the mails…'}</span>
          </>
        ) : lacksRange ? (
          <span className="bad">✕ A bundle needs commits that follow one another from the base.</span>
        ) : preview?.checkedOn && !problem && !isFaulty ? (
          <span className="good">
            ✓ Checked: these mails apply on {preview.checkedOn} and reproduce each change.
          </span>
        ) : (
          <span className="bad">✕ The check found a fault.</span>
        )}
      </p>
      <Select
        aria-label="Export as"
        choices={TARGETS}
        value={target}
        onChange={(chosen) => useExport.setState({ target: chosen, typedPath: undefined })}
      />
      {target !== 'clipboard' && (
        <>
          <TextInput
            aria-label="Export to"
            size={24}
            value={exportPath(state)}
            onChange={(typedPath) => useExport.setState({ typedPath })}
          />
          {platform.pickPath && <Button onClick={() => void browse()}>Browse…</Button>}
        </>
      )}
      <Button disabled={!canExport() || lacksRange} onClick={() => void writeExport()}>
        Export {patchCount(ticked.length > 0 ? patchesIn(preview) : 0)}
      </Button>
      <Button look="primary" disabled={!canExport()} onClick={() => perform(outboxCommands['send-series'])}>
        Send…
      </Button>
      {result && <Exported result={result} />}
    </footer>
  );
}

function Exported({ result: { count, path, command } }: { result: ExportResult }): ReactNode {
  const close = (): void => useExport.setState({ result: undefined });
  return (
    <Dialog
      title={`Exported ${patchCount(count)}`}
      description={path ? `In ${path}` : 'They are on the clipboard, as one mbox.'}
      onClose={close}
      actions={
        <>
          {path && platform.reveal && <Button onClick={() => platform.reveal?.(path)}>Show in folder</Button>}
          {command && <Button onClick={() => copy(command)}>Copy the command</Button>}
          <Button look="primary" onClick={close}>
            Done
          </Button>
        </>
      }
    >
      {command && (
        <pre className="sheet" tabIndex={0}>
          {command}
        </pre>
      )}
    </Dialog>
  );
}
