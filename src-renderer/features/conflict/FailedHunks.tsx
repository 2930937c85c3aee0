import type { ReactNode } from 'react';
import type { FailedHunk } from '../../../shared/api/conflict';
import { sentence } from '../../ui/format';

const LOOKS = { ' ': '', '+': 'line-added', '-': 'line-removed' };

/** Each hunk that does not fit, beside the place in the file that is most like it. */
export function FailedHunks({ hunks }: { hunks: FailedHunk[] }): ReactNode {
  return (
    <div className="scroller" tabIndex={0} role="group" aria-label="Hunks that do not fit">
      {hunks.map(({ path, number, lines, closest, explanation }) => (
        <section key={`${path} ${number}`} className="failed-hunk">
          <div className="bar">
            <strong className="mono">{path}</strong>
            <span className="muted grow">
              Hunk {number}: {sentence(explanation)}
            </span>
          </div>
          <div>
            <h2 className="side-name">The patch</h2>
            {lines.map(({ sign, text, differs }, index) => (
              <Line key={index} margin={sign} text={text} differs={differs} look={LOOKS[sign]} />
            ))}
          </div>
          <div>
            <h2 className="side-name">The closest place in the file</h2>
            {closest.lines.map(({ text, differs }, index) => (
              <Line key={index} margin={String(closest.line + index)} text={text} differs={differs} look="" />
            ))}
          </div>
        </section>
      ))}
    </div>
  );
}

function Line(props: { margin: string; text: string; differs: boolean; look: string }): ReactNode {
  return (
    <div className={`hunk-line ${props.differs ? 'line-marked' : props.look}`}>
      <code className="muted">{props.margin}</code>
      <pre>{props.text}</pre>
      {props.differs && <small className="warn">≠ first difference</small>}
    </div>
  );
}
