/** Mail and links that are dropped or pasted anywhere on the window. */
import { addressesIn } from '../../shared/address';
import type { MailSource } from '../../shared/api/queue';
import { attempt, dismissProblems } from '../common/notices';
import { started } from '../common/startup';
import { openMail } from '../features/queue/opening';
import { fetchLinks } from '../features/sources/fetching';
import { sourceOf } from '../platform/platform';
import { platform } from '../platform/service';
import { takesText } from './keyboard';
import { useApp } from './store';

const holdsFiles = (transfer: DataTransfer | null): boolean => transfer?.types.includes('Files') ?? false;

/** What a browser gives for a link or an address bar that is dragged. */
const holdsLink = (transfer: DataTransfer | null): boolean =>
  transfer?.types.includes('text/uri-list') ?? false;

/** In the search box a bare name@host is more likely a person. */
function addressesAt(target: EventTarget | null, transfer: DataTransfer): string[] {
  const text = transfer.getData('text/uri-list') || transfer.getData('text/plain');
  if (transfer.files.length > 0) return [];
  if (!takesText(target)) return addressesIn(text);
  const { id, value } = target as HTMLInputElement;
  return id === 'queue-search' && value === '' && /^\s*(<|\S+:)|\d{6}/.test(text) ? addressesIn(text) : [];
}

async function sourcesOf(transfer: DataTransfer): Promise<MailSource[]> {
  if (holdsFiles(transfer)) return platform.sourcesOf(transfer);
  const text = transfer.getData('text/plain');
  return text.trim() ? [await sourceOf('the pasted text', new Blob([text]))] : [];
}

function receive(event: Event, transfer: DataTransfer | null): void {
  const addresses = transfer ? addressesAt(event.target, transfer) : [];
  if (!transfer || (takesText(event.target) && !holdsFiles(transfer) && addresses.length === 0)) return;
  event.preventDefault();
  event.stopPropagation();
  if (addresses.length > 0) return void started.then(() => fetchLinks(addresses));
  dismissProblems();
  const sources = sourcesOf(transfer);
  void attempt(() => Promise.all([sources, started]).then(([mail]) => openMail(mail)));
}

export function listenForMail(): void {
  const isOurs = ({ dataTransfer, target }: DragEvent): boolean =>
    holdsFiles(dataTransfer) || (holdsLink(dataTransfer) && !takesText(target));
  const onDragOver = (event: DragEvent): void => {
    if (!isOurs(event)) return;
    event.preventDefault();
    event.stopPropagation();
    useApp.setState({ isDragging: true });
    // An element that leaves the page before the drop still gets it, but passes it up to nobody.
    event.target?.addEventListener('drop', onDrop as EventListener, { once: true });
  };
  const onDrop = (event: DragEvent): void => {
    useApp.setState({ isDragging: false });
    if (isOurs(event)) receive(event, event.dataTransfer);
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
