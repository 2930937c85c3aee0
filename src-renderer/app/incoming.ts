/** Mail that is dropped or pasted anywhere on the window. */
import type { MailSource } from '../../shared/api/queue';
import { attempt, dismissProblems } from '../common/notices';
import { openMail } from '../features/queue/opening';
import { sourceOf } from '../platform/platform';
import { platform } from '../platform/service';
import { takesText } from './keyboard';
import { useApp } from './store';

const holdsFiles = (transfer: DataTransfer | null): boolean => transfer?.types.includes('Files') ?? false;

async function sourcesOf(transfer: DataTransfer): Promise<MailSource[]> {
  if (holdsFiles(transfer)) return platform.sourcesOf(transfer);
  const text = transfer.getData('text/plain');
  return text.trim() ? [await sourceOf('the pasted text', new Blob([text]))] : [];
}

function receive(event: Event, transfer: DataTransfer | null): void {
  if (!transfer || (takesText(event.target) && !holdsFiles(transfer))) return;
  event.preventDefault();
  event.stopPropagation();
  dismissProblems();
  const sources = sourcesOf(transfer);
  void attempt(async () => openMail(await sources));
}

export function listenForMail(): void {
  const onDragOver = (event: DragEvent): void => {
    if (!holdsFiles(event.dataTransfer)) return;
    event.preventDefault();
    event.stopPropagation();
    useApp.setState({ isDragging: true });
  };
  const onDrop = (event: DragEvent): void => {
    useApp.setState({ isDragging: false });
    if (holdsFiles(event.dataTransfer)) receive(event, event.dataTransfer);
  };
  addEventListener('dragenter', onDragOver, true);
  addEventListener('dragover', onDragOver, true);
  addEventListener(
    'dragleave',
    (event) => event.relatedTarget ?? useApp.setState({ isDragging: false }),
    true,
  );
  addEventListener('drop', onDrop, true);
  addEventListener('paste', (event) => receive(event, event.clipboardData), true);
}
