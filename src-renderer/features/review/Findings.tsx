import type { ReactNode } from 'react';
import type { MailDetail } from '../../../shared/api/review';
import type { Reading } from '../../../shared/review';
import { someOf } from '../../../shared/words';
import { copy } from '../../common/notices';
import { Button } from '../../ui/controls';
import { sentence } from '../../ui/format';
import { Banner, ProblemBanner } from '../../ui/states';
import { changeDraft, withItem } from '../queue/drafts';
import { targetName, useRepository } from '../repository/store';
import { fetchForForecast, useForecast } from './forecast';
import { runStates } from './plan';
import { openDialog } from './store';

const OFFER_LABELS: Record<Reading, string> = {
  guess: 'Use this repair',
  author: 'Use this author',
  scissors: 'Cut at the scissors',
  dashes: 'Keep that text',
  brackets: 'Keep the brackets',
};

/** What the user should know about a mail before reading its diff. */
export function Findings({ mail }: { mail: MailDetail }): ReactNode {
  const forecast = useForecast(({ data }) => data?.[mail.id]);
  const isApplied = useRepository((state) => runStates(state)[mail.id]?.kind === 'applied');
  const branch = useRepository(targetName);
  const patch = isApplied ? undefined : forecast;
  const problem = patch?.awaits === 'author' ? undefined : (patch?.problem ?? mail.problem);
  const showLines = mail.repairedLines.length > 0 && (
    <Button look="link" onClick={() => openDialog('repairs')}>
      Show the lines
    </Button>
  );
  const isGuessOffered = mail.offers.some(({ reading, taken }) => reading === 'guess' && !taken);
  return (
    <>
      {patch?.awaits === 'author' && (
        <Banner tone="warn" action={<Button onClick={() => openDialog('edit')}>Add them…</Button>}>
          <strong>This diff has no author and no message.</strong> A commit needs both.
        </Banner>
      )}
      {mail.notes.map((note) => {
        const repair = /^repaired:? (.*)/is.exec(note)?.[1];
        return (
          <Banner key={note} tone="warn">
            {repair ? (
              <>
                <strong>Repaired:</strong> {repair.replace(/\.?$/, '.')} {showLines}
              </>
            ) : (
              sentence(note)
            )}
          </Banner>
        );
      })}
      {mail.offers.map(({ reading, text, taken }) => (
        <Banner
          key={reading}
          tone={taken ? 'muted' : 'warn'}
          action={
            <Button
              onClick={() =>
                changeDraft(mail.id, ({ readings }) => ({ readings: withItem(readings, reading, !taken) }))
              }
            >
              {taken ? 'Take it back' : OFFER_LABELS[reading]}
            </Button>
          }
        >
          {taken && <strong>Your choice: </strong>}
          {sentence(text)} {reading === 'guess' && !taken && showLines}
        </Banner>
      ))}
      {mail.warnings.map((warning) => (
        <Banner key={warning} tone="muted">
          {sentence(warning)}
        </Banner>
      ))}
      {problem && !isGuessOffered && (
        <ProblemBanner
          problem={problem}
          action={
            problem.kind === 'unfetched' ? (
              <Button onClick={() => void fetchForForecast()}>Fetch the files</Button>
            ) : (
              <Button onClick={() => copy([problem.message, ...problem.hints].join('\n'))}>Copy</Button>
            )
          }
        />
      )}
      {patch?.obstacle && <ProblemBanner problem={patch.obstacle} />}
      {patch?.forecast === 'conflict' && (
        <Banner tone="bad">
          <strong>
            Conflicts with {branch} in {someOf(patch.conflicts)}.
          </strong>{' '}
          Applying stops here and opens the conflict editor.
        </Banner>
      )}
    </>
  );
}
