import { Ellipsis } from 'lucide-react';
import type { ReactNode } from 'react';
import type { VersionView } from '../../../shared/api/queue';
import { Button, IconButton, Select } from '../../ui/controls';
import { Menu, type MenuItem } from '../../ui/Menu';
import { Spinner } from '../../ui/states';
import { useBuilding } from '../checks/building';
import { SendReviewButton } from '../outbox/SendingParts';
import { PastSummary } from '../past/PastParts';
import { Extent } from '../queue/Extent';
import { chooseVersion, rowsOf, useQueue } from '../queue/store';
import { mailsOf, useUnread } from '../queue/unread';
import { useRepository } from '../repository/store';
import { FetchIt } from '../sources/SourceParts';
import { compareVersions, showOverview, versionToCompare } from './overview';
import { PatchList } from './PatchList';

export function SeriesPanel({ menu }: { menu: () => MenuItem[][] }): ReactNode {
  const series = useQueue((state) => state.series);
  const version = useQueue((state) => state.version);
  const unseen = useUnread((state) => state.unseen);
  const hasRepository = useRepository(({ repository }) => repository !== undefined);
  const isBuilding = useBuilding(({ isRunning }) => isRunning);
  if (!series || !version) return null;
  const other = versionToCompare();
  const nameOf = (each: VersionView): string => {
    const unread =
      each === version
        ? 0
        : rowsOf(each)
            .flatMap(mailsOf)
            .filter((id) => unseen.has(id)).length;
    return `v${each.version}${unread > 0 ? ` · ${unread} unread` : ''}`;
  };
  return (
    <section className="series column" aria-label="Open series">
      <div className="series-heading">
        <div className="row">
          <h2 className="grow" title={version.title}>
            {version.title}
          </h2>
          <Menu groups={menu} align="end">
            <IconButton icon={Ellipsis} label="More for this series" />
          </Menu>
        </div>
        <div className="row wraps muted">
          <span>
            {version.sender && `${version.sender} · `}
            <Extent total={version.total} missing={version.missing} />
            {!other && version.version > 1 && ` · v${version.version}`}
          </span>
          {version.missing.length > 0 && <FetchIt seriesId={series.id} />}
          {series.archived && <span className="badge">archived</span>}
          {other && (
            <>
              <Select
                className="version"
                aria-label="Version"
                choices={Object.fromEntries(series.versions.map((each) => [each.id, nameOf(each)]))}
                value={version.id}
                onChange={chooseVersion}
              />
              <Button look="link" onClick={compareVersions}>
                Compare with v{other.version}
              </Button>
            </>
          )}
        </div>
        <div className="row wraps series-links">
          <Button look="link" onClick={() => showOverview('discussion')}>
            Discussion
          </Button>
          {hasRepository && (
            <Button look="link" onClick={() => showOverview('build')}>
              {isBuilding && <Spinner />} Build and test
            </Button>
          )}
          <PastSummary />
        </div>
      </div>
      <PatchList version={version} />
      <SendReviewButton />
    </section>
  );
}
