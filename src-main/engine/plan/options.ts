import type { Surroundings } from '../git/repository';
import { isUtf8Name } from '../mail/charset';
import { type MailinfoOptions, QUOTED_CR_ACTIONS, type QuotedCrAction } from '../mail/mailinfo';
import type { SubjectKeeping } from '../mail/subject';
import type { ApplyOptions } from './apply-options';

export const EMPTY_ACTIONS = ['stop', 'drop', 'keep'] as const;
export const REPAIR_MODES = ['proven', 'all', 'never'] as const;
export type RepairMode = (typeof REPAIR_MODES)[number];

/** What a stopped run remembers. */
export interface SessionOptions {
  threeWay: boolean;
  quiet: boolean;
  signOff: boolean;
  utf8: boolean;
  keepSubject: SubjectKeeping;
  messageId: boolean;
  scissors?: boolean;
  quotedCr?: QuotedCrAction;
  rerereAutoupdate?: boolean;
  apply: ApplyOptions;
}

export interface AmOptions extends SessionOptions {
  repair: RepairMode;
  /** `--keep-cr` or `--no-keep-cr`, where one was chosen. */
  keepCr?: boolean;
  empty: (typeof EMPTY_ACTIONS)[number];
  /** Whether the hooks that can refuse a patch run. */
  verify: boolean;
  committerDateIsAuthorDate: boolean;
  ignoreDate: boolean;
  /** The key to sign with, an empty string for the configured one, or `false`. */
  signingKey: string | false;
}

export function configuredAmOptions({ config }: Surroundings): AmOptions {
  return {
    threeWay: config.boolean('am.threeWay') ?? false,
    quiet: false,
    signOff: false,
    utf8: true,
    keepSubject: 'none',
    messageId: config.boolean('am.messageId') ?? false,
    apply: { pathRules: [] },
    repair: config.choice('patchdesk.repair', REPAIR_MODES) ?? 'proven',
    keepCr: config.boolean('am.keepCr'),
    empty: 'stop',
    verify: true,
    committerDateIsAuthorDate: false,
    ignoreDate: false,
    signingKey: config.boolean('commit.gpgSign') ? '' : false,
  };
}

/** `undefined` for UTF-8, which a commit does not name. */
export function commitEncoding({ config }: Surroundings): string | undefined {
  const encoding = config.string('i18n.commitEncoding');
  return encoding && !isUtf8Name(encoding) ? encoding : undefined;
}

export function mailinfoOptionsFor(options: SessionOptions, surroundings: Surroundings): MailinfoOptions {
  const { config, version } = surroundings;
  return {
    keepSubject: options.keepSubject,
    scissors: options.scissors ?? config.boolean('mailinfo.scissors') ?? false,
    quotedCr: options.quotedCr ?? config.choice('mailinfo.quotedCr', QUOTED_CR_ACTIONS) ?? 'warn',
    charset: options.utf8 ? (commitEncoding(surroundings) ?? 'UTF-8') : undefined,
    messageIdTrailer: options.messageId ? version.messageIdHeader : undefined,
  };
}
