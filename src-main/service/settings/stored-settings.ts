import { homedir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { DEFAULT_PREFERENCES, type Preferences, preferencesSchema } from '../../../shared/api/settings';
import { type StoredFormat, readStored, writeStored } from '../../engine/stored';
import { storedFormat } from '../common/stored-format';

const MOST_RECENT = 8;

const settingsSchema = z.object({ recent: z.array(z.string()), preferences: preferencesSchema });
type Settings = z.infer<typeof settingsSchema>;
const SETTINGS_FORMAT: StoredFormat<Settings> = {
  ...storedFormat(2, settingsSchema),
  migrations: {
    1: (fields) => ({
      ...fields,
      preferences: { ...DEFAULT_PREFERENCES, ...(fields.preferences as object) },
    }),
  },
};

export const DEFAULT_SETTINGS: Settings = {
  recent: [],
  preferences: DEFAULT_PREFERENCES,
};

/** The same folder whichever host runs the app. */
export function dataFolder(env = process.env): string {
  if (env.PATCHDESK_DATA_DIR) return env.PATCHDESK_DATA_DIR;
  if (process.platform === 'win32')
    return join(env.APPDATA ?? join(homedir(), 'AppData', 'Roaming'), 'patchdesk');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'patchdesk');
  return join(env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'patchdesk');
}

const settingsPath = (): string => join(dataFolder(), 'settings.json');

export const readSettings = (): Settings => readStored(settingsPath(), SETTINGS_FORMAT) ?? DEFAULT_SETTINGS;

export function savePreferences(preferences: Preferences): void {
  writeStored(settingsPath(), SETTINGS_FORMAT, { ...readSettings(), preferences });
}

export function rememberRepository(path: string): string[] {
  const settings = readSettings();
  const recent = [path, ...settings.recent.filter((other) => other !== path)].slice(0, MOST_RECENT);
  writeStored(settingsPath(), SETTINGS_FORMAT, { ...settings, recent });
  return recent;
}
