import { type ReactNode, useState } from 'react';
import type { SourceView } from '../../../shared/api/sources';
import { kindOf } from '../../../shared/sources';
import { announce, attempt } from '../../common/notices';
import { OpenInBrowser } from '../../common/OpenInBrowser';
import { ask } from '../../platform/service';
import { Button, Checkbox, TextField } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { formatCount, formatDate } from '../../ui/format';
import { ProblemBanner } from '../../ui/states';
import { ACCEPTING, AddSourceDialog, KEPT_BY_GIT, KIND_NAMES } from './AddSourceDialog';
import { closeSourceDialog, sync, useSourceDialog, useSources } from './store';

export function SourceDialogs(): ReactNode {
  const { open } = useSourceDialog();
  const source = useSources(({ data }) =>
    data?.find(({ name }) => open?.kind === 'source' && name === open.name),
  );
  return open?.kind === 'add' ? <AddSourceDialog /> : source && <SourceDialog source={source} />;
}

async function remove(name: string): Promise<void> {
  closeSourceDialog();
  await ask('removeSource', { name });
  announce(`Removed the source ${name}. Its mail stays in the queue.`);
}

function SourceDialog({ source }: { source: SourceView }): ReactNode {
  const { name, location, query, since, accepts = false, syncedAt, problem, progress } = source;
  const [password, setPassword] = useState('');
  const kind = kindOf(location);
  const isSyncing = progress !== undefined;
  const facts = {
    Address: location,
    Query: query,
    Since: since,
    'Last synced': syncedAt ? formatDate(syncedAt * 1000) : 'Never',
    Syncing: isSyncing && `${formatCount(progress)} mails so far`,
  };
  const syncNow = async (): Promise<void> => {
    if (password) await ask('changeSource', { name, password });
    setPassword('');
    await sync(name);
  };
  return (
    <Dialog
      title={name}
      description={`${KIND_NAMES[kind]}.`}
      onClose={closeSourceDialog}
      onSubmit={() => void attempt(syncNow)}
      actions={
        <>
          <Button onClick={closeSourceDialog}>Close</Button>
          <Button onClick={() => void attempt(() => remove(name))}>Remove</Button>
          {isSyncing && <Button onClick={() => void attempt(() => ask('cancelSync'))}>Stop</Button>}
          <Button type="submit" look="primary">
            Sync now
          </Button>
        </>
      }
    >
      <div className="stack source-form">
        <dl className="source-facts">
          {Object.entries(facts).map(
            ([term, value]) =>
              value && (
                <div key={term}>
                  <dt className="muted">{term}</dt>
                  <dd>{value}</dd>
                </div>
              ),
          )}
        </dl>
        {problem && <ProblemBanner problem={problem} action={<OpenInBrowser link={problem.link} />} />}
        {kind === 'patchwork' && (
          <Checkbox
            value={accepts}
            onChange={(on) => void attempt(() => ask('changeSource', { name, accepts: on }))}
          >
            {ACCEPTING}
          </Checkbox>
        )}
        {((kind === 'imap' && problem?.kind === 'login') || accepts) && (
          <>
            <TextField
              label={kind === 'imap' ? 'Password' : 'Token, unless git has it'}
              type="password"
              value={password}
              onChange={setPassword}
            />
            <small className="muted">{KEPT_BY_GIT}</small>
          </>
        )}
      </div>
    </Dialog>
  );
}
