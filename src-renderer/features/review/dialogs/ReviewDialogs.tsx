import type { ReactNode } from 'react';
import type { MailDetail } from '../../../../shared/api/review';
import { useServiceQuery } from '../../../platform/queries';
import { Dialog } from '../../../ui/Dialog';
import { Awaiting } from '../../../ui/states';
import { useQueue } from '../../queue/store';
import { useDetail } from '../detail';
import { FileChooser } from '../FileIndex';
import { closeDialog, useReview } from '../store';
import { ApplyOptions } from './ApplyOptions';
import { EditCommit } from './EditCommit';
import { FindText } from './FindText';

const LONGEST_SHOWN = 1_000_000;

export function ReviewDialogs(): ReactNode {
  const dialog = useReview((state) => state.dialog);
  const { version, mailId } = useQueue();
  const mail = useDetail(({ data }) => (data?.id === mailId ? data : undefined));
  const edited = useReview((state) => state.edited);
  if (edited) return <EditCommit mail={edited} />;
  switch (dialog) {
    case 'options':
      return <ApplyOptions />;
    case 'files':
      return mail && <FileChooser files={mail.files} />;
    case 'raw':
      return mailId && <RawMail mailId={mailId} />;
    case 'repairs':
      return mail && <RepairedLines mail={mail} />;
    case 'find':
      return version && <FindText version={version} />;
    case undefined:
      return null;
  }
}

function RawMail({ mailId }: { mailId: string }): ReactNode {
  return (
    <Dialog wide title="The mail as it came" onClose={closeDialog}>
      <Awaiting answer={useServiceQuery('rawMail', { mailId })} label="Reading the mail…">
        {(text) => (
          <pre className="sheet" tabIndex={0}>
            {text.slice(0, LONGEST_SHOWN)}
            {text.length > LONGEST_SHOWN && '\n[The rest is too long to show.]'}
          </pre>
        )}
      </Awaiting>
    </Dialog>
  );
}

const MARKS: Record<string, string> = { ' ': '·', '\t': '»\t', '\u00a0': '°', '\r': '␍', '\n': '↵\n' };

/** Damage is mostly in what cannot be seen. */
const withVisibleSpace = (line: string): ReactNode =>
  line
    .replace(/\n$/, '')
    .split(/([ \t\u00a0\r\n]+)/)
    .map((part, index) =>
      index % 2 ? (
        <span key={index} className="muted">
          {Array.from(part, (space) => MARKS[space]).join('')}
        </span>
      ) : (
        part
      ),
    );

function RepairedLines({ mail }: { mail: MailDetail }): ReactNode {
  return (
    <Dialog
      wide
      title="Repaired lines"
      description="· is a space, » a tab and ° a no-break space."
      onClose={closeDialog}
    >
      <div className="sheet" tabIndex={0}>
        <table className="repairs">
          <thead>
            <tr>
              <th>As received</th>
              <th>As restored</th>
            </tr>
          </thead>
          <tbody>
            {mail.repairedLines.map(({ path, received, restored }, index) => (
              <tr key={index} title={path}>
                <td>
                  <pre>{withVisibleSpace(received)}</pre>
                </td>
                <td>
                  <pre>{withVisibleSpace(restored)}</pre>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Dialog>
  );
}
