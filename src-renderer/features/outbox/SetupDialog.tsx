import { type ReactNode, useState } from 'react';
import type { Account, SendingSetup } from '../../../shared/api/outbox';
import { announce } from '../../common/notices';
import { queryClient } from '../../platform/queries';
import { ask } from '../../platform/service';
import { Button, Checkbox, Select, TextField } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { ProblemBanner, Spinner } from '../../ui/states';
import { useRepository } from '../repository/store';
import { PROVIDERS, providerOf } from './providers';
import { useSending, useSetup } from './store';
import { useWork } from './useWork';

const TITLE = 'Set up sending';
const ENCRYPTIONS = { tls: 'STARTTLS', ssl: 'TLS from the start', none: 'None' };

const close = (): void => useSending.setState({ isSettingUp: false });

export function SetupDialog(): ReactNode {
  const answer = useSetup();
  return answer.data ? (
    <SetupForm setup={answer.data} />
  ) : (
    answer.error && (
      <Dialog title={TITLE} onClose={close}>
        <ProblemBanner problem={answer.error} />
      </Dialog>
    )
  );
}

function withProvider(account: Account, name: string | undefined): Account {
  const {
    server = '',
    port = account.port,
    encryption = account.encryption,
  } = PROVIDERS.find((each) => each.name === name) ?? {};
  return {
    ...account,
    server,
    port,
    encryption,
    user: account.user || (server && (/[^<\s]+@[^>\s]+/.exec(account.from)?.[0] ?? '')),
  };
}

function SetupForm({ setup }: { setup: SendingSetup }): ReactNode {
  const [account, setAccount] = useState(() =>
    setup.account.server ? setup.account : withProvider(setup.account, providerOf(setup.account.from)?.name),
  );
  const [sentTo, setSentTo] = useState<string>();
  const hasRepository = useRepository(({ repository }) => repository !== undefined);
  const { isBusy, problem, run } = useWork();
  const provider = PROVIDERS.find(({ server }) => server === account.server);
  const change = (changed: Account): void => {
    setAccount(changed);
    setSentTo(undefined);
  };
  const field = (key: 'from' | 'server' | 'port' | 'user' | 'password', label: string): ReactNode => (
    <TextField
      label={label}
      type={key === 'password' ? key : 'text'}
      value={account[key]}
      onChange={(value) => change({ ...account, [key]: value })}
    />
  );
  const test = async (): Promise<void> => {
    setSentTo(undefined);
    setSentTo((await ask('testAccount', account)).sentTo);
  };
  const save = async (): Promise<void> => {
    await ask('saveAccount', account);
    await queryClient.invalidateQueries({ queryKey: ['sendingSetup'] });
    close();
    announce('Sending is set up, for git send-email too.');
  };
  return (
    <Dialog
      title={TITLE}
      description={
        setup.program
          ? `Mail now goes through ${setup.program}.`
          : 'This goes into git config, as sendemail.*.'
      }
      onClose={close}
      onSubmit={() => run(save)}
      actions={
        <>
          <Button disabled={isBusy} onClick={() => run(test)}>
            Send a test to myself
          </Button>
          <span className="grow row">{isBusy && <Spinner />}</span>
          <Button onClick={close}>Close</Button>
          <Button type="submit" look="primary" disabled={isBusy}>
            Save
          </Button>
        </>
      }
    >
      <div className="stack account-form">
        {problem && (
          <ProblemBanner problem={problem.kind === 'login' ? { ...problem, hints: [] } : problem} />
        )}
        <p className="good" role="status">
          {sentTo && `✓ The server took a mail for ${sentTo}.`}
        </p>
        <div className="account-pair">
          {field('from', 'From')}
          <label className="field">
            <span>Provider</span>
            <Select
              choices={{ '': 'Another', ...Object.fromEntries(PROVIDERS.map(({ name }) => [name, name])) }}
              value={provider?.name ?? ''}
              onChange={(name) => change(withProvider(account, name))}
            />
          </label>
        </div>
        <div className="account-server">
          {field('server', 'Server')}
          {field('port', 'Port')}
          <label className="field">
            <span>Encryption</span>
            <Select
              choices={ENCRYPTIONS}
              value={account.encryption}
              onChange={(encryption) => change({ ...account, encryption })}
            />
          </label>
        </div>
        <div className="account-pair">
          {field('user', 'User')}
          {field('password', 'Password')}
        </div>
        <small className="muted">
          {provider && `${provider.advice} `}
          {setup.keepsPasswords
            ? "git's credential helper keeps the password. Leave it empty if git has it."
            : 'git has no credential.helper, so the password is kept only until this window closes.'}
        </small>
        {hasRepository && (
          <Checkbox value={account.isLocal} onChange={(isLocal) => change({ ...account, isLocal })}>
            Only for this repository
          </Checkbox>
        )}
      </div>
    </Dialog>
  );
}
