import type { ReactNode } from 'react';
import type { MailDetail } from '../../../shared/api/review';
import type { Evidence, Landing } from '../../../shared/queue';
import type { Reading } from '../../../shared/review';
import { shortId, someOf } from '../../../shared/words';
import { attempt, copy } from '../../common/notices';
import { Button } from '../../ui/controls';
import { sentence } from '../../ui/format';
import { Banner, ProblemBanner } from '../../ui/states';
import { changeDraft, withItem } from '../queue/drafts';
import { selectedRow, useQueue } from '../queue/store';
import { targetName, useRepository } from '../repository/store';
import { editCommit, rememberAuthor } from './deciding';
import { fetchForForecast, useForecast } from './forecast';
import { compareWithCommit, compareWithTwin } from './overview';
import { runStates } from './plan';
import { openDialog } from './store';

const OFFER_LABELS: Record<Reading, string> = {
  guess: 'Use this repair',
  author: 'Use this author',
  scissors: 'Cut at the scissors',
  dashes: 'Keep that text',
  brackets: 'Keep the brackets',
};

const EVIDENCE_WORDS: Record<Evidence, string> = {
  record: 'You applied it here.',
  trailer: 'The commit names this mail.',
  'patch-id': 'The commit has the same diff.',
  likeness: 'The commit is very like it.',
};

async function chooseReading(mailId: string, reading: Reading, isWanted: boolean): Promise<void> {
  if (reading === 'author' && isWanted && (await rememberAuthor(mailId))) return;
  changeDraft(mailId, ({ readings }) => ({ readings: withItem(readings, reading, isWanted) }));
}

function Landed({
  mailId,
  landing: { commit, evidence, changed, revertedBy },
}: {
  mailId: string;
  landing: Landing;
}): ReactNode {
  return (
    <Banner
      tone={revertedBy ? 'warn' : 'good'}
      action={
        <Button onClick={() => compareWithCommit(mailId, commit)}>
          {changed ? 'Show the changes' : 'Compare with the commit'}
        </Button>
      }
    >
      <strong>
        Landed as {shortId(commit)}
        {changed && ', with changes'}
        {revertedBy && `, and reverted by ${shortId(revertedBy)}`}.
      </strong>{' '}
      {EVIDENCE_WORDS[evidence]}
    </Banner>
  );
}

/** What the user should know about a mail before reading its diff. */
export function Findings({ mail }: { mail: MailDetail }): ReactNode {
  const forecast = useForecast(({ data }) => data?.[mail.id]);
  const isApplied = useRepository((state) => runStates(state)[mail.id]?.kind === 'applied');
  const branch = useRepository(targetName);
  const landing = isApplied ? undefined : forecast?.landing;
  // How a landed patch would fare a second time matters only to one who ticks it.
  const patch = isApplied || (landing && !forecast?.taken) ? undefined : forecast;
  const problem = patch?.awaits === 'author' ? undefined : (patch?.problem ?? mail.problem);
  const twin = useQueue((state) => selectedRow(state)?.twin);
  const showLines = mail.repairedLines.length > 0 && (
    <Button look="link" onClick={() => openDialog('repairs')}>
      Show the lines
    </Button>
  );
  const isGuessOffered = mail.offers.some(({ reading, taken }) => reading === 'guess' && !taken);
  return (
    <>
      {landing && <Landed mailId={mail.id} landing={landing} />}
      {twin && (
        <Banner
          tone="bad"
          action={<Button onClick={() => compareWithTwin(twin)}>Show the difference</Button>}
        >
          <strong>Another mail has the same Message-ID, but differs.</strong> Both are kept, as two versions.
          One may have been damaged or forged.
        </Banner>
      )}
      {patch?.awaits === 'author' && (
        <Banner tone="warn" action={<Button onClick={() => void editCommit()}>Add them…</Button>}>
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
            <Button onClick={() => void attempt(() => chooseReading(mail.id, reading, !taken))}>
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
