import { type ReactNode, useState } from 'react';
import type { ProjectSettings } from '../../../shared/api/settings';
import { attempt } from '../../common/notices';
import { useServiceQuery } from '../../platform/queries';
import { Button, Checkbox, Select } from '../../ui/controls';
import { Dialog } from '../../ui/Dialog';
import { Awaiting } from '../../ui/states';
import { Sender } from '../outbox/Sender';
import { useRepository } from '../repository/store';
import { lastSync } from '../sources/SourceParts';
import { openSourceDialog, useSources } from '../sources/store';
import { IdentityDialog } from './IdentityDialog';
import { prefer, usePreferences } from './preferences';
import { SavedText } from './SavedText';
import { askForIdentity, changeProject, showSettings, useProject, useSettingsDialogs } from './store';
import './settings.css';

const THEMES = { system: 'As the system has it', light: 'Light', dark: 'Dark' };
const FONT_SIZES = [10, 11, 12, 12.5, 13, 14, 15, 16, 18, 20];

export function SettingsDialogs(): ReactNode {
  const { isOpen, onIdentity } = useSettingsDialogs();
  return (
    <>
      {isOpen && <Settings />}
      {onIdentity && <IdentityDialog onDone={onIdentity} />}
    </>
  );
}

function Section({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="settings-section" aria-label={title}>
      <h3>{title}</h3>
      <div className="stack">{children}</div>
    </section>
  );
}

function Settings(): ReactNode {
  const name = useRepository(({ repository }) => repository?.name);
  const project = useProject();
  return (
    <Dialog
      wide
      title="Settings"
      description={
        name
          ? `Applying, checks and sources belong to ${name}, and are kept in its git config.`
          : 'Open a repository to set up its applying, checks and sources.'
      }
      onClose={() => showSettings(false)}
    >
      <Appearance />
      <Section title="You">
        <Identity />
        <Sender />
      </Section>
      {name && (
        <Awaiting answer={project} label="Reading the config…">
          {(settings) => (
            <>
              <Applying {...settings} />
              <Checks {...settings} />
              <Sources />
            </>
          )}
        </Awaiting>
      )}
    </Dialog>
  );
}

function Appearance(): ReactNode {
  const { theme, fontSize, sideBySide, wrapsLines } = usePreferences();
  // Keys that are whole numbers would be listed first.
  const sizes = Object.fromEntries(FONT_SIZES.map((size) => [`${size}px`, `${size} pixels`]));
  return (
    <Section title="Appearance">
      <div className="pair">
        <label className="field">
          <span>Theme</span>
          <Select choices={THEMES} value={theme} onChange={(chosen) => prefer({ theme: chosen })} />
        </label>
        <label className="field">
          <span>Font size of code</span>
          <Select
            choices={sizes}
            value={`${fontSize}px`}
            onChange={(size) => prefer({ fontSize: parseFloat(size) })}
          />
        </label>
        <Checkbox value={sideBySide} onChange={(on) => prefer({ sideBySide: on })}>
          Side by side, where 80 columns fit twice
        </Checkbox>
        <Checkbox value={wrapsLines} onChange={(on) => prefer({ wrapsLines: on })}>
          Wrap long lines
        </Checkbox>
      </div>
    </Section>
  );
}

function Identity(): ReactNode {
  const { data, refetch } = useServiceQuery('identity', undefined, true);
  return (
    <p className="muted">
      {data &&
        (data.isKnown
          ? `Trailers and commits name ${data.name} <${data.email}>. `
          : 'git does not know who you are. ')}
      <Button look="link" onClick={() => void askForIdentity().then(() => refetch())}>
        Name and address…
      </Button>
    </p>
  );
}

function Applying({ link, authors }: ProjectSettings): ReactNode {
  return (
    <Section title="Applying">
      <SavedText
        label="Add a Link trailer that starts with"
        placeholder="https://lore.kernel.org/r/"
        value={link}
        onSave={(text) => changeProject({ link: text })}
      />
      {authors.map(({ sender, author }) => (
        <p key={sender} className="muted">
          Patches from {sender} are by {author}.{' '}
          <Button look="link" onClick={() => void attempt(() => changeProject({ forgottenSender: sender }))}>
            Forget that
          </Button>
        </p>
      ))}
    </Section>
  );
}

function Checks({ checks, otherChecks, suggestedCheck, buildCommand }: ProjectSettings): ReactNode {
  // The field starts afresh when its text is changed from outside.
  const [additions, setAdditions] = useState(0);
  const add = async (command: string): Promise<void> => {
    await changeProject({ checks: [...checks, command] });
    setAdditions(additions + 1);
  };
  return (
    <Section title="Checks">
      <SavedText
        key={additions}
        hasLines
        label="Run on each patch, with the mail on standard input. One command a line"
        placeholder="./scripts/checkpatch.pl -"
        value={checks.join('\n')}
        onSave={(text) => changeProject({ checks: text.split('\n') })}
      />
      {suggestedCheck && (
        <p className="muted">
          This project has checkpatch.{' '}
          <Button look="link" onClick={() => void attempt(() => add(suggestedCheck))}>
            Run it on each patch
          </Button>
        </p>
      )}
      {otherChecks.map((command) => (
        <p key={command} className="muted">
          Also, from git's config: <code>{command}</code>
        </p>
      ))}
      <SavedText
        label="Build and test with, only when you press for it"
        placeholder="make test"
        value={buildCommand}
        onSave={(text) => changeProject({ buildCommand: text })}
      />
    </Section>
  );
}

function Sources(): ReactNode {
  const sources = useSources(({ data }) => data) ?? [];
  return (
    <Section title="Sources">
      {sources.map(({ name, location, syncedAt }) => (
        <p key={name} className="row">
          <Button look="link" onClick={() => openSourceDialog({ kind: 'source', name })}>
            {name}
          </Button>
          <span className="muted grow clipped">{location}</span>
          <span className="muted">{lastSync(syncedAt)}</span>
        </p>
      ))}
      <p>
        <Button look="link" onClick={() => openSourceDialog({ kind: 'add' })}>
          Add a source…
        </Button>
      </p>
    </Section>
  );
}
