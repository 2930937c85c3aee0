import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { SourceTrial } from '../../../shared/api/sources';
import { type Source, type SourceKind, kindOf } from '../../../shared/sources';
import { OpenInBrowser } from '../../common/OpenInBrowser';
import { choosePath } from '../../common/questions';
import { useServiceQuery } from '../../platform/queries';
import { ask, platform } from '../../platform/service';
import { Button, Checkbox, TextField } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { formatCount } from '../../ui/format';
import { Banner, Loading, ProblemBanner } from '../../ui/states';
import { cancelFetching } from './fetching';
import { closeSourceDialog } from './store';

export const ACCEPTING = 'Set landed patches to accepted there, with their commits';
export const KEPT_BY_GIT =
  "It goes to git's credential helper. Without one, it lasts until patchdesk is closed.";

export const KIND_NAMES: Record<SourceKind, string> = {
  'public-inbox': 'A public-inbox archive',
  imap: 'An IMAP folder, which is only read',
  local: 'Mail on this machine, which is watched',
  patchwork: 'A Patchwork project',
};

const EXAMPLES = [
  ['A list on lore', 'https://lore.kernel.org/git/'],
  ['An IMAP folder', 'imaps://you@imap.example.org/INBOX'],
  ['A Patchwork project', 'https://example.org/project/name/'],
  ['A Maildir, an mbox or a public-inbox clone', '~/Mail/lists/name'],
];

const EMPTY = { name: '', location: '', query: '', since: '', accepts: false, password: '' };

/** The last part of the address that says something. */
function nameFor(location: string): string {
  const parts = location
    .replace(/[?#].*/, '')
    .replace(/^\w+:\/\/([^/]*@)?/, '')
    .split(/[\\/]/);
  const telling = parts.findLast((part) => !/^(all|list|INBOX|)$/.test(part)) ?? parts.at(-1) ?? '';
  return telling
    .replace(/[^\p{L}\p{N}._@+-]+/gu, '-')
    .replace(/^[._@+-]+/, '')
    .slice(0, 60);
}

function Estimate({ trial: { count, noun, source } }: { trial: SourceTrial }): ReactNode {
  const plural = { mail: 'mails', patch: 'patches' }[noun];
  const since = source.since ? ` since ${source.since}` : '';
  const amount =
    count === undefined
      ? `It does not say how many ${plural} it has${since}.`
      : count === 0
        ? `It has no ${plural}${source.query ? ' that match' : ''}${since}, so only new ones will come.`
        : `It will fetch about ${formatCount(count)} ${count === 1 ? noun : plural}${since}${/\bdfn:/.test(source.query ?? '') ? ', with their threads' : ''}.`;
  return (
    <Banner tone="good">
      <strong>It answers.</strong> {amount}
    </Banner>
  );
}

export function AddSourceDialog(): ReactNode {
  const [form, setForm] = useState(EMPTY);
  const { data: suggestions = [] } = useServiceQuery('suggestedSources', {});
  const location = form.location.trim();
  const kind = kindOf(location);
  const takesQuery = kind === 'public-inbox' || kind === 'imap';
  const accepts = kind === 'patchwork' && form.accepts;
  const source: Source = {
    ...{ location, since: form.since, accepts },
    name: form.name.trim() || nameFor(location),
    query: takesQuery ? form.query : undefined,
  };
  const request = { source, password: kind === 'imap' || accepts ? form.password : undefined };
  const trial = useMutation({
    mutationFn: () => ask('trySource', request),
    networkMode: 'always',
    gcTime: 0,
  });
  const adding = useMutation({
    mutationFn: () => ask('addSource', request),
    onSuccess: closeSourceDialog,
    networkMode: 'always',
    gcTime: 0,
  });
  const change = (changed: Partial<typeof EMPTY>): void => {
    setForm({ ...form, ...changed });
    adding.reset();
    if (!('name' in changed)) trial.reset();
  };
  const close = (): void => {
    if (trial.isPending) void cancelFetching();
    closeSourceDialog();
  };
  const browse = async (): Promise<void> => {
    const path = await choosePath('folder', 'Choose a folder of mail');
    if (path) change({ location: path });
  };
  const problem = adding.error ?? trial.error;
  return (
    <Dialog
      title="Add a source"
      description="Its new mail then comes in by itself, while the window is open."
      onClose={close}
      onSubmit={() => (trial.isSuccess ? adding : trial).mutate()}
      actions={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" look="primary" disabled={!location || trial.isPending || adding.isPending}>
            {trial.isSuccess ? 'Add the source' : 'Test the connection'}
          </Button>
        </>
      }
    >
      <div className="stack source-form">
        <div className="row source-location">
          <TextField
            label="Address or path"
            value={form.location}
            onChange={(typed) => change({ location: typed })}
          />
          {platform.pickPath && <Button onClick={() => void browse()}>Folder…</Button>}
        </div>
        {location === '' ? (
          <dl className="source-facts muted">
            {EXAMPLES.map(([what, example]) => (
              <div key={what}>
                <dt>{what}</dt>
                <dd className="mono">{example}</dd>
              </div>
            ))}
          </dl>
        ) : (
          <>
            <p className="muted">{KIND_NAMES[kind]}.</p>
            {takesQuery && (
              <TextField
                label={kind === 'imap' ? 'Only mail with this text' : 'Only threads that match'}
                placeholder={
                  kind === 'imap' ? 'All of the folder' : 'All of the list, or a query such as dfn:src/net/*'
                }
                value={form.query}
                onChange={(query) => change({ query })}
              />
            )}
            <div className="source-pair">
              <TextField
                label="Name"
                placeholder={nameFor(location)}
                value={form.name}
                onChange={(name) => change({ name })}
              />
              <TextField
                label="Since"
                placeholder={kind === 'local' ? 'The beginning' : '90d, or YYYY-MM-DD'}
                value={form.since}
                onChange={(since) => change({ since })}
              />
            </div>
            {kind === 'patchwork' && (
              <Checkbox value={form.accepts} onChange={(on) => change({ accepts: on })}>
                {ACCEPTING}
              </Checkbox>
            )}
            {request.password !== undefined && (
              <>
                <TextField
                  label={kind === 'imap' ? 'Password, unless git has it' : 'Token, unless git has it'}
                  type="password"
                  value={form.password}
                  onChange={(password) => change({ password })}
                />
                <small className="muted">{KEPT_BY_GIT}</small>
              </>
            )}
          </>
        )}
        {location === '' && suggestions.length > 0 && (
          <div className="stack">
            <h3 className="minor">From your entries in MAINTAINERS</h3>
            <div className="row wraps">
              {suggestions.map((each) => (
                <Button key={each.query} title={each.query} onClick={() => change(each)}>
                  {each.name}
                </Button>
              ))}
            </div>
          </div>
        )}
        <div role="status">
          {trial.isPending && <Loading>Asking…</Loading>}
          {problem ? (
            <ProblemBanner problem={problem} action={<OpenInBrowser link={problem.link} />} />
          ) : (
            trial.data && <Estimate trial={trial.data} />
          )}
        </div>
      </div>
    </Dialog>
  );
}
