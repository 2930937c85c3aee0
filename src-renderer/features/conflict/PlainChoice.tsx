import type { ReactNode } from 'react';
import type { ConflictFile } from '../../../shared/api/conflict';
import { Button } from '../../ui/controls';
import { Binary } from '../../common/diff/FileBody';
import { resolveFile } from './store';

const LONGEST_SHOWN = 200_000;

export interface ConflictProps {
  file: ConflictFile;
  path: string;
  names: { ours: string; theirs: string };
  isResolved: boolean;
}

/** For what cannot be merged line by line: one side or the other. */
export function PlainChoice({ file, path, names, isResolved }: ConflictProps): ReactNode {
  return (
    <>
      <div className="bar">
        <strong className="mono clipped">{path}</strong>
        <span className="grow">{file.choice ?? 'The patch changes this file without a conflict.'}</span>
        {isResolved && <span className="good">✓ Resolved</span>}
      </div>
      {file.choice && (
        <div className="sides grow">
          {(['ours', 'theirs'] as const).map((which) => {
            const side = file[which];
            return (
              <section key={which} className="column choice" aria-label={names[which]}>
                <div className="row">
                  <h2 className="minor grow">{names[which]}</h2>
                  <Button onClick={() => void resolveFile(which)}>
                    {!side
                      ? 'Delete the file'
                      : `Keep ${which === 'ours' ? names.ours : 'the patch'}'s version`}
                  </Button>
                </div>
                {!side ? (
                  <p className="muted">Has no such file.</p>
                ) : side.text === undefined ? (
                  <Binary label={names[which]} side={side} />
                ) : (
                  <pre className="sheet" tabIndex={0}>
                    {side.text.slice(0, LONGEST_SHOWN)}
                  </pre>
                )}
              </section>
            );
          })}
        </div>
      )}
    </>
  );
}
