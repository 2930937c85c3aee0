/** The theme in force is the page's `data-theme`, which the style sheets and the editors follow. */
import type { Preferences } from '../../shared/api/settings';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const listeners = new Set<() => void>();
let chosen: Preferences['theme'] = 'system';

export const isDark = (): boolean => (chosen === 'system' ? systemIsDark.matches : chosen === 'dark');

function follow(): void {
  const [{ dataset }, theme] = [document.documentElement, isDark() ? 'dark' : 'light'];
  if (dataset.theme === theme) return;
  dataset.theme = theme;
  listeners.forEach((listener) => listener());
}

export function chooseTheme(theme: Preferences['theme']): void {
  chosen = theme;
  follow();
}

export const onThemeChange = (listener: () => void): void => void listeners.add(listener);

systemIsDark.addEventListener('change', follow);
follow();
