import { isLink } from '../../shared/address';
import type { MailSource } from '../../shared/api/queue';
import { type Platform, sourceOf } from './platform';

export function browserPlatform(): Platform {
  const socket = new WebSocket(`ws://${location.host}`, [
    'patchdesk',
    location.hash.replace(/\W/g, '') || 'none',
  ]);
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  return {
    send: (message) => void opened.then(() => socket.send(JSON.stringify(message, withoutTrailingUndefined))),
    onMessage: (listener) =>
      socket.addEventListener('message', ({ data }) => listener(JSON.parse(data as string))),
    onEvent: () => undefined,
    onDisconnect: (listener) => socket.addEventListener('close', listener),
    sourcesOf: async ({ items }) => {
      const found = Array.from(items, async (item) => {
        const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
        return entry?.isDirectory ? sourcesIn(entry) : file ? [await sourceOf(file.name, file)] : [];
      });
      return (await Promise.all(found)).flat();
    },
    pickMail,
    copy: (text) => navigator.clipboard.writeText(text),
    openLink: (link) => void (isLink(link) && open(link, '_blank', 'noopener,noreferrer')),
  };
}

/** JSON would turn a missing argument into null. */
const withoutTrailingUndefined = (_key: string, value: unknown): unknown =>
  Array.isArray(value) && value.at(-1) === undefined ? value.slice(0, -1) : value;

function pickMail(): Promise<MailSource[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  return new Promise((resolve) => {
    input.oncancel = () => resolve([]);
    input.onchange = () =>
      resolve(Promise.all(Array.from(input.files ?? [], (file) => sourceOf(file.name, file))));
    input.click();
  });
}

async function sourcesIn(entry: FileSystemEntry): Promise<MailSource[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [await sourceOf(entry.fullPath.slice(1), file)];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) break;
    children.push(...batch);
  }
  const mail = children.filter(({ name, isFile }) =>
    isFile ? !name.startsWith('.') : name === 'cur' || name === 'new',
  );
  return (await Promise.all(mail.map(sourcesIn))).flat();
}
