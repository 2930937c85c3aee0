import type { MailSource } from '../../shared/api/queue';
import type { DesktopEvent } from '../../shared/desktop';

/** All that differs between the desktop window and a browser tab. */
export interface Platform {
  send(message: unknown): void;
  onMessage(listener: (message: unknown) => void): void;
  onEvent(listener: (event: DesktopEvent) => void): void;
  onDisconnect(listener: () => void): void;
  /** Must be called while the drop or paste event lasts. */
  sourcesOf(transfer: DataTransfer): Promise<MailSource[]>;
  pickMail(): Promise<MailSource[]>;
  copy(text: string): Promise<void>;
  /** In the user's browser. */
  openLink(link: string): void;
  /** Absent in a browser, which cannot learn a path: the user types it. */
  pickPath?: (kind: 'folder' | 'save', title: string, suggestion?: string) => Promise<string | undefined>;
  reveal?: (path: string) => void;
}

export function sourceOf(name: string, content: Blob): Promise<MailSource> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onerror = () => reject(new Error(`${name} could not be read`));
    reader.onload = () => {
      const url = reader.result as string;
      resolve({ name, base64: content.size === 0 ? '' : url.slice(url.lastIndexOf(',') + 1) });
    };
    reader.readAsDataURL(content);
  });
}
