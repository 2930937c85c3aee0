import { FolderGit2 } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Button } from '../../ui/controls';
import { Banner, Empty, Loading, ProblemBanner } from '../../ui/states';
import { Workbench } from '../../ui/Workbench';
import { pickRepository } from '../queue/opening';
import { useRepository } from '../repository/store';
import { Envelope } from './Envelope';
import { ExportFooter } from './ExportFooter';
import { HistoryList } from './HistoryList';
import { Preview } from './Preview';
import { usePreview } from './previewing';
import { followBranch, useExport } from './store';
import './export.css';

const LOOKS = { error: ['bad', '✕'], warning: ['warn', '!'], note: ['muted', ''] } as const;

export function ExportTab(): ReactNode {
  const { path, branch, head } = useRepository().repository ?? {};
  const form = useExport((state) => state.form);
  const { preview, problem } = usePreview();
  useEffect(() => {
    if (path) followBranch({ path, branch, head });
  }, [path, branch, head]);

  if (!path)
    return (
      <Empty icon={FolderGit2} title="Choose a repository to export from">
        <p>Tick its commits, write a cover letter, and see the exact mails before you send them.</p>
        <Button look="primary" onClick={() => void pickRepository()}>
          Open repository…
        </Button>
      </Empty>
    );
  return (
    <Workbench sidebar={<HistoryList />} footer={<ExportFooter />}>
      {form && <Envelope form={form} />}
      {form ? <Preview form={form} /> : !problem && <Loading>Reading the branch…</Loading>}
      {/* Below the editors, so that a finding that comes or goes moves nothing that is being typed in. */}
      <div className="findings">
        {problem ? (
          <ProblemBanner problem={problem} />
        ) : (
          preview?.findings.map(({ level, text }) => (
            <Banner key={text} tone={LOOKS[level][0]}>
              {LOOKS[level][1]} {text}
            </Banner>
          ))
        )}
      </div>
    </Workbench>
  );
}
