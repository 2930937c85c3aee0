/** The window's Options, to and from the engine's. */
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { ApplySettings } from '../../../shared/choice';
import type { Surroundings } from '../../engine/git/repository';
import { whitespaceAction } from '../../engine/plan/apply-options';
import { type AmOptions, configuredAmOptions } from '../../engine/plan/options';

export function configuredSettings(surroundings: Surroundings): ApplySettings {
  const { config } = surroundings;
  const options = configuredAmOptions(surroundings);
  return {
    ...DEFAULT_APPLY_SETTINGS,
    threeWay: config.boolean('am.threeWay') ?? true,
    scissors: config.boolean('mailinfo.scissors') ?? false,
    messageId: options.messageId,
    link: config.string('patchdesk.link') ?? '',
    repair: options.repair,
    lineEnds: options.keepCr === undefined ? 'auto' : options.keepCr ? 'keep' : 'strip',
    whitespace: whitespaceAction(options.apply, config),
    ignoreSpaceChange: config.string('apply.ignoreWhitespace') === 'change',
    sign: options.signingKey !== false,
    rerereAutoupdate: config.boolean('rerere.autoUpdate') ?? false,
  };
}

/** The options that hold for one call of am only. A stopped run remembers the others. */
export function passingOptions(settings: ApplySettings): Partial<AmOptions> {
  const { repair, empty, verify, committerDateIsAuthorDate, ignoreDate, sign, lineEnds } = settings;
  return {
    repair,
    empty,
    verify,
    committerDateIsAuthorDate,
    ignoreDate,
    signingKey: sign && '',
    keepCr: lineEnds === 'auto' ? undefined : lineEnds === 'keep',
  };
}

export function amOptionsFor(settings: ApplySettings, surroundings: Surroundings): AmOptions {
  const {
    signOff,
    threeWay,
    keepSubject,
    scissors,
    messageId,
    rerereAutoupdate,
    whitespace,
    ignoreSpaceChange,
    minContext,
    strip,
    directory,
  } = settings;
  const rules = (patterns: string, include: boolean): AmOptions['apply']['pathRules'] =>
    patterns
      .split('\n')
      .map((pattern) => ({ include, pattern: pattern.trim() }))
      .filter(({ pattern }) => pattern !== '');
  return {
    ...configuredAmOptions(surroundings),
    ...passingOptions(settings),
    ...{ signOff, threeWay, keepSubject, scissors, messageId, rerereAutoupdate },
    apply: {
      whitespace,
      ignoreSpaceChange,
      minContext,
      strip,
      directory,
      pathRules: [...rules(settings.exclude, false), ...rules(settings.include, true)],
    },
  };
}
