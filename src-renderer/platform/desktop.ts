import type { DesktopBridge } from '../../shared/desktop';
import { type Platform, sourceOf } from './platform';

export const desktopPlatform = (bridge: DesktopBridge): Platform => ({
  send: (message) => bridge.send(message),
  onMessage: (listener) => bridge.onMessage((json) => listener(JSON.parse(json))),
  onEvent: (listener) => bridge.onEvent(listener),
  // The shell starts a lost engine again by itself.
  onDisconnect: () => undefined,
  sourcesOf: ({ files }) =>
    Promise.all(
      Array.from(files, async (file) => {
        const path = bridge.pathOf(file);
        // An attachment dragged out of a mail client may be on no disk.
        return path ? { path } : sourceOf(file.name, file);
      }),
    ),
  pickMail: async () => (await bridge.pick('mail', 'Open mail')).map((path) => ({ path })),
  copy: (text) => Promise.resolve(bridge.copy(text)),
  openLink: (link) => bridge.openLink(link),
  pickPath: async (kind, title, suggestion) => (await bridge.pick(kind, title, suggestion))[0],
  reveal: (path) => bridge.reveal(path),
});
