import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { parseBoolean } from '../git/config';
import type { Surroundings } from '../git/repository';

export const COVER_FROM_DESCRIPTION = ['message', 'default', 'subject', 'auto', 'none'] as const;
export const THREAD_STYLES = ['shallow', 'deep'] as const;

/** How commits become mails. The names follow git-format-patch(1). */
export interface FormatOptions {
  subjectPrefix: string;
  rfc?: string;
  reroll?: string;
  keepSubject: boolean;
  numbered: boolean | 'auto';
  startNumber: number;
  signOff: boolean;
  /** The sender; `true` for the committer. */
  from: string | boolean;
  forceInBodyFrom: boolean;
  to: string[];
  cc: string[];
  headers: string[];
  thread: (typeof THREAD_STYLES)[number] | false;
  inReplyTo?: string;
  attach?: { boundary: string; disposition: 'attachment' | 'inline' };
  encodeHeaders: boolean;
  /** The charset of the messages, if not the configured one. */
  encoding?: string;
  /** Also declare UTF-8 where only the diff needs it, which git does not. */
  declareDiffCharset: boolean;
  zeroCommit: boolean;
  /** Empty for none. */
  signature: string;
  mboxrd: boolean;
  /** An empty string stands for the default refs. */
  notesRefs: string[];
  /** A revision, or "auto", or "whenAble". */
  base?: string;
  includeEmpty: boolean;

  coverLetter?: boolean | 'auto';
  coverFromDescription: (typeof COVER_FROM_DESCRIPTION)[number];
  description?: string;
  commitListFormat: string;
  interdiff?: string;
  rangeDiff?: string;
  creationFactor?: number;

  stat: boolean;
  binary: boolean;
  diffFlags: string[];

  suffix: string;
  numberedFiles: boolean;
  filenameMaxLength: number;
}

export function configuredFormatOptions(surroundings: Surroundings, root: string): FormatOptions {
  const { config, version } = surroundings;
  const strings = (key: string): string[] => config.all(key).filter((value) => value !== null);
  const thread = config.booleanOrString('format.thread');
  const attach = config.all('format.attach').at(-1);
  const base = config.booleanOrString('format.useAutoBase');
  const orAuto = (key: string): boolean | 'auto' | undefined =>
    config.all(key).at(-1)?.toLowerCase() === 'auto' ? 'auto' : config.boolean(key);

  const options: FormatOptions = {
    subjectPrefix: config.string('format.subjectPrefix') ?? 'PATCH',
    keepSubject: false,
    numbered: orAuto('format.numbered') ?? 'auto',
    startNumber: 1,
    signOff: config.boolean('format.signOff') ?? false,
    from: config.booleanOrString('format.from') ?? false,
    forceInBodyFrom: config.boolean('format.forceInBodyFrom') ?? false,
    to: [],
    cc: [],
    headers: [],
    thread: thread ? (String(thread).toLowerCase() === 'deep' ? 'deep' : 'shallow') : false,
    attach:
      attach === undefined || attach === ''
        ? undefined
        : { boundary: attach ?? version.text, disposition: 'attachment' },
    encodeHeaders: config.boolean('format.encodeEmailHeaders') ?? true,
    declareDiffCharset: false,
    zeroCommit: false,
    signature: configuredSignature(surroundings, root),
    mboxrd: false,
    notesRefs: config.all('format.notes').reduce<string[]>((refs, value) => {
      const wanted = parseBoolean(value);
      return wanted === false ? [] : [...refs, wanted ? '' : (value ?? '')];
    }, []),
    base: base ? (base === true ? 'auto' : 'whenAble') : undefined,
    includeEmpty: version.atLeast('2.41'),
    coverLetter: orAuto('format.coverLetter'),
    coverFromDescription: config.choice('format.coverFromDescription', COVER_FROM_DESCRIPTION) ?? 'message',
    commitListFormat: config.string('format.commitListFormat') ?? 'shortlog',
    stat: true,
    binary: true,
    diffFlags: [],
    suffix: config.string('format.suffix') ?? '.patch',
    numberedFiles: false,
    filenameMaxLength: Number(config.string('format.filenameMaxLength') ?? 64),
  };
  for (const header of strings('format.headers')) addHeader(options, header);
  options.to.push(...strings('format.to'));
  options.cc.push(...strings('format.cc'));
  return options;
}

/** A To or Cc given as a header joins the other recipients. */
export function addHeader(options: FormatOptions, header: string): void {
  const text = header.replace(/\n+$/, '');
  const field = /^(to|cc): /i.exec(text)?.[1]?.toLowerCase();
  if (field) options[field === 'to' ? 'to' : 'cc'].push(text.slice(4));
  else options.headers.push(text);
}

function configuredSignature({ config, version }: Surroundings, root: string): string {
  const file = config.string('format.signatureFile')?.replace(/^~(?=\/)/, homedir());
  return (
    config.string('format.signature') ?? (file ? readFileSync(resolve(root, file), 'utf8') : version.text)
  );
}

/** diff-tree ignores the `diff.*` settings that format-patch obeys, so they are passed as flags. */
export function configuredDiffFlags({ config, version }: Surroundings): string[] {
  const valued = (key: string, flag: string): string[] =>
    config.string(key) === undefined ? [] : [`${flag}${config.string(key)}`];
  const renames = config.booleanOrString('diff.renames') ?? true;
  const noPrefix =
    config.boolean('format.noprefix') ?? (!version.atLeast('2.41') && config.boolean('diff.noprefix'));
  return [
    renames ? (renames === true ? '-M' : '-C') : '--no-renames',
    ...valued('diff.context', '-U'),
    ...valued('diff.interHunkContext', '--inter-hunk-context='),
    ...valued('diff.algorithm', '--diff-algorithm='),
    ...valued('diff.orderFile', '-O'),
    ...(noPrefix ? ['--no-prefix'] : []),
    ...(config.boolean('diff.relative') ? ['--relative'] : []),
  ];
}
