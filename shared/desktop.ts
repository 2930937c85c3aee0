import type { Launch } from './launch';

export const MENU_COMMANDS = [
  'open-mail',
  'open-folder',
  'fetch-link',
  'open-repository',
  'sample',
  'show-queue',
  'show-review',
  'show-export',
  'find',
  'palette',
  'shortcuts',
  'about',
  'settings',
  'apply',
  'undo',
] as const;
export type MenuCommand = (typeof MENU_COMMANDS)[number];

export type PickKind = 'mail' | 'folder' | 'save';

export type DesktopEvent = { kind: 'menu'; command: MenuCommand } | { kind: 'launch'; launch: Launch };

/** What the preload script gives the page, as `window.desktop`. */
export interface DesktopBridge {
  send(message: unknown): void;
  onMessage(listener: (json: string) => void): void;
  onEvent(listener: (event: DesktopEvent) => void): void;
  pathOf(file: File): string;
  pick(kind: PickKind, title: string, defaultPath?: string): Promise<string[]>;
  reveal(path: string): void;
  openLink(link: string): void;
  copy(text: string): void;
}
