import { Fragment, type ReactNode } from 'react';
import type { AboutView, LibraryNotice } from '../../shared/api/settings';
import { copy } from '../common/notices';
import { useServiceQuery } from '../platform/queries';
import { Button } from '../ui/controls';
import { Dialog } from '../ui/Dialog';
import { Awaiting } from '../ui/states';
import { useApp } from './store';
import './about.css';

const close = (): void => useApp.setState({ overlay: undefined });

function Versions({ versions }: Pick<AboutView, 'versions'>): ReactNode {
  const rows = Object.entries(versions);
  const report = rows.map(([name, version]) => `${name}: ${version}\n`).join('');
  return (
    <div className="about-versions">
      <dl className="grow">
        {rows.map(([name, version]) => (
          <Fragment key={name}>
            <dt className="muted">{name}</dt>
            <dd>{version}</dd>
          </Fragment>
        ))}
      </dl>
      <Button onClick={() => copy(report)}>Copy for a bug report</Button>
    </div>
  );
}

function Notices({ notices }: { notices: LibraryNotice[] }): ReactNode {
  return (
    <>
      <h3 id="about-notices">Libraries and fonts</h3>
      <section className="sheet about-notices" aria-labelledby="about-notices">
        {notices.map(({ name, version, licence, text }) => (
          <details key={`${name} ${version}`}>
            <summary>
              {name} <span className="muted">{version}</span> <span className="licence muted">{licence}</span>
            </summary>
            <pre>{text}</pre>
          </details>
        ))}
      </section>
    </>
  );
}

export function AboutDialog(): ReactNode {
  const about = useServiceQuery('about', undefined, true);
  return (
    <Dialog
      wide
      title="About patchdesk"
      description="Review, apply and export patches that travel by mail."
      onClose={close}
    >
      <Awaiting answer={about} label="Reading the versions…">
        {({ versions, notices }) => (
          <>
            <Versions versions={versions} />
            <Notices notices={notices} />
          </>
        )}
      </Awaiting>
    </Dialog>
  );
}
