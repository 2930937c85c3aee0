import { z } from 'zod';
import type { ApplySettings } from '../choice';
import type { Launch } from '../launch';
import type { ProblemView } from '../problem';
import { nothing, takes } from './request';

export const preferencesSchema = z.object({
  sideBySide: z.boolean(),
  sidebarWidth: z.number().min(100).max(10_000),
  /** How much of the conflict editor's height the two sides take, in per cent. */
  sidesHeight: z.number().min(0).max(100),
  signOff: z.boolean(),
  theme: z.enum(['system', 'light', 'dark']),
  /** Of code, in pixels. */
  fontSize: z.number().min(8).max(32),
  wrapsLines: z.boolean(),
  /** The user has been told that building a series runs a stranger's code. */
  knowsBuildRisk: z.boolean(),
});
export type Preferences = z.infer<typeof preferencesSchema>;

export const DEFAULT_PREFERENCES: Preferences = {
  sideBySide: true,
  sidebarWidth: 360,
  sidesHeight: 45,
  signOff: false,
  theme: 'system',
  fontSize: 12.5,
  wrapsLines: true,
  knowsBuildRisk: false,
};

/** The options in force until a repository's config says otherwise. */
export const DEFAULT_APPLY_SETTINGS: ApplySettings = {
  signOff: false,
  threeWay: true,
  keepSubject: 'none',
  scissors: false,
  messageId: false,
  link: '',
  repair: 'proven',
  lineEnds: 'auto',
  empty: 'stop',
  whitespace: 'warn',
  ignoreSpaceChange: false,
  directory: '',
  include: '',
  exclude: '',
  verify: true,
  sign: false,
  rerereAutoupdate: false,
  committerDateIsAuthorDate: false,
  ignoreDate: false,
};

export interface IdentityView {
  name: string;
  email: string;
  isKnown: boolean;
  /** It is set for this repository alone. */
  isLocal: boolean;
}

export interface ProjectSettings {
  link: string;
  /** For each sender that a list has rewritten, who that is. */
  authors: { sender: string; author: string }[];
  /** The repository's own, and those that come from elsewhere in git's config. */
  checks: string[];
  otherChecks: string[];
  suggestedCheck?: string;
  buildCommand: string;
}

export interface LibraryNotice {
  name: string;
  version: string;
  licence: string;
  text: string;
}

export interface AboutView {
  /** By the name of each program, in the order of a bug report. */
  versions: Record<string, string>;
  notices: LibraryNotice[];
}

const line = z.string().regex(/^[^\0\n]*$/);

const projectChangeSchema = z
  .object({ link: line, checks: z.array(line), buildCommand: line, forgottenSender: line })
  .partial();
export type ProjectChange = z.infer<typeof projectChangeSchema>;

export const settingsRequests = {
  start: takes(nothing).gives<{
    launch: Launch;
    recent: string[];
    preferences: Preferences;
    problems: ProblemView[];
  }>(),
  about: takes(nothing).gives<AboutView>(),
  savePreferences: takes(preferencesSchema).gives<void>(),
  identity: takes(nothing).gives<IdentityView>(),
  saveIdentity: takes(z.object({ name: line, email: line, isLocal: z.boolean() })).gives<void>(),
  projectSettings: takes(nothing).gives<ProjectSettings>(),
  saveProjectSettings: takes(projectChangeSchema).gives<void>(),
};
