/** The Export form, to and from the engine's options. */
import type { ExportForm } from '../../../shared/api/export';
import { fromText, toText } from '../../engine/bytes';
import { type FormatOptions, addHeader, configuredFormatOptions } from '../../engine/export/options';
import type { Repository } from '../../engine/git/repository';
import { parseAddress, splitAddresses } from '../../engine/mail/address';
import { formatMailbox } from '../../engine/mail/header-text';

const RENAME_FLAGS = { config: [], off: ['--no-renames'], renames: ['-M'], copies: ['-C'] };

const COMMON_KEYS = [
  'signOff',
  'forceInBodyFrom',
  'signature',
  'startNumber',
  'keepSubject',
  'encodeHeaders',
  'zeroCommit',
  'stat',
  'binary',
  'suffix',
  'numberedFiles',
  'filenameMaxLength',
] as const;
type CommonFields = Pick<ExportForm, (typeof COMMON_KEYS)[number]>;

/** What the form and the engine's options hold alike. */
const commonFields = (from: CommonFields): CommonFields =>
  Object.fromEntries(COMMON_KEYS.map((key) => [key, from[key]])) as CommonFields;

export function configuredForm(
  repository: Repository,
  base: string,
  cover: { subject: string; body: string },
  me: string,
): ExportForm {
  const options = configuredFormatOptions(repository, repository.root);
  return {
    ...commonFields(options),
    prefix: options.subjectPrefix,
    version: 1,
    rfc: false,
    base,
    recordBase: base !== '',
    to: options.to.join(', '),
    cc: options.cc.join(', '),
    coverLetter: Boolean(options.coverLetter),
    coverSubject: cover.subject,
    coverBody: cover.body,
    notes: {},
    thread: options.thread || 'none',
    rangeDiff: false,
    interdiff: false,
    from: options.from === true ? me : options.from || '',
    inReplyTo: '',
    headers: options.headers.join('\n'),
    numbering: options.numbered === 'auto' ? 'auto' : options.numbered ? 'always' : 'never',
    attach: options.attach?.disposition ?? 'none',
    gitNotes: options.notesRefs.length > 0,
    renames: 'config',
    breakRewrites: false,
  };
}

/** git leaves a recipient as it was typed. A form's user expects a name with an accent or a comma to arrive whole. */
function recipients(list: string, encode: boolean): string[] {
  return splitAddresses(list).map((address) => {
    const person = parseAddress(fromText(address));
    return person.name === person.email
      ? address
      : toText(formatMailbox(person, 'To: '.length, { charset: 'UTF-8', encode })).replaceAll('\n', '');
  });
}

export function formatOptionsFor(form: ExportForm, repository: Repository): FormatOptions {
  const configured = configuredFormatOptions(repository, repository.root);
  const options: FormatOptions = {
    ...configured,
    ...commonFields(form),
    coverLetter: form.coverLetter,
    subjectPrefix: form.prefix,
    reroll: form.version > 1 ? String(form.version) : undefined,
    rfc: form.rfc ? 'RFC' : undefined,
    to: recipients(form.to, form.encodeHeaders),
    cc: recipients(form.cc, form.encodeHeaders),
    headers: [],
    thread: form.thread !== 'none' && form.thread,
    from: form.from.trim() || false,
    inReplyTo: form.inReplyTo.trim() || undefined,
    numbered: form.numbering === 'auto' ? 'auto' : form.numbering === 'always',
    attach:
      form.attach === 'none'
        ? undefined
        : { boundary: configured.attach?.boundary ?? repository.version.text, disposition: form.attach },
    notesRefs: !form.gitNotes ? [] : configured.notesRefs.length > 0 ? configured.notesRefs : [''],
    base: undefined,
    includeEmpty: true,
    declareDiffCharset: true,
    diffFlags: [
      ...RENAME_FLAGS[form.renames],
      ...(form.breakRewrites ? ['-B'] : []),
      ...(form.context === undefined ? [] : [`-U${form.context}`]),
    ],
  };
  for (const header of form.headers.split('\n').filter((line) => /^[\w-]+:/.test(line)))
    addHeader(options, header);
  return options;
}
