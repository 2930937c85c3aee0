import { isPossible, perform } from '../common/command';
import { isMac } from '../ui/format';
import { COMMANDS } from './commands';

const KEY_NAMES: Record<string, string> = { ' ': 'Space', ArrowUp: '↑', ArrowDown: '↓' };

function keysOf(event: KeyboardEvent): string {
  // AltGr, and Option on a Mac, are how many layouts type brackets.
  const isTyped = event.getModifierState('AltGraph') || (isMac && event.altKey && /^[[\]]$/.test(event.key));
  if (isTyped) return event.key;
  const hasMod = isMac ? event.metaKey : event.ctrlKey;
  const isChord = hasMod || event.altKey;
  const digit = /^Digit(\d)$/.exec(event.code)?.[1];
  const isCharacter = event.key.length === 1;
  const key =
    KEY_NAMES[event.key] ?? (isChord && isCharacter ? (digit ?? event.key.toUpperCase()) : event.key);
  const hasShift = event.shiftKey && (isChord || !isCharacter || key === 'Space');
  return [hasMod && 'Mod', event.altKey && 'Alt', hasShift && 'Shift', key].filter(Boolean).join('+');
}

export const takesText = (target: EventTarget | null): boolean =>
  target instanceof Element &&
  target.matches('input:not([type=checkbox]), textarea:not([readonly]), select') &&
  // Monaco's own text area is writable even where the text is not.
  (!target.matches('.diff-viewport .monaco-editor .inputarea') || target.closest('.fixing') !== null);

/** Whether the focused element has its own use for these keys. */
function isTaken(keys: string, target: Element): boolean {
  if (target.closest('[role=dialog], [role=menu]')) return true;
  if (keys === 'Mod+Enter') return target.closest('.card, .fixing') !== null;
  if (keys === 'Enter' && target.matches('button, a, summary')) return true;
  if (keys === 'Space' && target.matches('button, input')) return true;
  return takesText(target) && !/^(Mod\+|Alt\+\d|(Shift\+)?F\d)/.test(keys);
}

export function listenToKeyboard(): void {
  const onKeyDown = (event: KeyboardEvent): void => {
    const keys = keysOf(event);
    if (event.isComposing || isTaken(keys, event.target as Element)) return;
    const command = Object.values(COMMANDS).find((each) => each.keys === keys && isPossible(each));
    if (!command) return;
    event.preventDefault();
    event.stopPropagation();
    perform(command);
  };
  // Before Monaco, which would keep the keys to itself.
  addEventListener('keydown', onKeyDown, true);
}
