/** Keeps the forecast and the shown mail in step with all that they depend on. */
import type { MailDetail } from '../../../shared/api/review';
import type { Choice } from '../../../shared/choice';
import { paced } from '../../platform/pacing';
import { ask, onServiceEvent, problemOf } from '../../platform/service';
import type { Answered } from '../../platform/useAnswer';
import { fetchContents } from '../../common/diff/contents';
import { nextDiffDrawn, openAhead } from '../../ui/diff/opening';
import { rowsOf, selectedRow, useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { useRun } from '../run/store';
import { resetSettings, useChangedSettings } from '../settings/apply-settings';
import { usePreferences } from '../settings/preferences';
import { currentChoice, useReview } from './store';

const FILES_FETCHED_AHEAD = 2;
const MOST_DETAILS_KEPT = 4;
// Planning more than this takes the processor from the editor for a noticeable time.
const LONG_SERIES = 20;
const READING_AHEAD_MILLISECONDS = 200;

let planKey = '';
let detailKey = '';

const loadBase = paced(async () => {
  const [key, { choice }] = [planKey, useReview.getState()];
  if (!choice || !useRepository.getState().repository) return;
  // A base is a suggestion: failing to find one is no error.
  const base = await ask('findBase', choice).catch(() => undefined);
  if (key === planKey) useReview.setState({ base });
});

const loadForecast = paced(async () => {
  // What the user is about to read comes first.
  await loadDetail.settled();
  const patchCount = useQueue.getState().version?.patches.length ?? 0;
  if (!useReview.getState().forecast && patchCount > LONG_SERIES) await nextDiffDrawn();
  const [key, { choice }] = [planKey, useReview.getState()];
  if (!choice) return useReview.setState({ isForecasting: false });
  const answer = await ask('forecast', choice).then(
    ({ patches }) => ({ patches: Object.fromEntries(patches.map((patch) => [patch.id, patch])) }),
    (error: unknown) => ({ patches: {}, problem: problemOf(error) }),
  );
  useReview.setState({ forecastProgress: undefined });
  if (key !== planKey) return;
  useReview.setState({ forecast: { versionId: choice.versionId, ...answer }, isForecasting: false });
  if ('problem' in answer) return;
  fetchNextDetail();
  if (!useRepository.getState().repository?.stop) void loadBase();
});

export const cancelForecast = (): Promise<void> => ask('cancelForecast');

export function forecastAgain(): void {
  planKey = detailKey = '';
  useReview.setState({ forecast: undefined });
  follow();
}

/** The mails that have been fetched under the present plan. */
let details = new Map<string, Promise<Answered<MailDetail>>>();

function fetchDetail(mailId: string, choice: Choice | undefined): Promise<Answered<MailDetail>> {
  const loading =
    details.get(mailId) ??
    ask('mailDetail', { mailId, choice }).then(
      (value) => {
        for (const { token } of value.files.slice(0, FILES_FETCHED_AHEAD)) fetchContents(token);
        return { value };
      },
      (error: unknown) => ({ problem: problemOf(error) }),
    );
  details = new Map([...details, [mailId, loading] as const].slice(-MOST_DETAILS_KEPT));
  return loading;
}

export const loadDetail = paced(async () => {
  const [key, inbox] = [detailKey, useQueue.getState()];
  const { mailId } = inbox;
  if (!mailId) return;
  const answer = await fetchDetail(mailId, selectedRow(inbox) && useReview.getState().choice);
  if (key !== detailKey) return;
  useReview.setState({ detail: { mailId, ...answer } });
  setTimeout(fetchNextDetail, READING_AHEAD_MILLISECONDS);
});

function fetchNextDetail(): void {
  const { version, drafts, mailId } = useQueue.getState();
  const { choice, isForecasting } = useReview.getState();
  const rows = version && !isForecasting ? rowsOf(version, drafts) : [];
  const next = rows[rows.findIndex(({ id }) => id === mailId) + 1];
  if (next)
    void fetchDetail(next.id, choice).then(({ value }) => value?.files[0] && openAhead(value.files[0]));
}

function follow(): void {
  const { version, mailId } = useQueue.getState();
  const choice = currentChoice();
  const key = JSON.stringify([choice, version, useRepository.getState().repository?.revision]);
  if (`${mailId} ${key}` !== detailKey) {
    detailKey = `${mailId} ${key}`;
    void loadDetail();
  }
  if (key === planKey) return;
  planKey = key;
  details.clear();
  const { forecast, forecastProgress } = useReview.getState();
  // The new forecast would wait for the one that is now out of date. An apply may be waiting for that too.
  if (forecastProgress && !useRun.getState().doing) void cancelForecast();
  useReview.setState({
    choice,
    forecastProgress: undefined,
    forecast: forecast?.versionId === version?.id ? forecast : undefined,
    base: undefined,
    isForecasting: true,
  });
  void loadForecast();
}

export function followReview(): void {
  onServiceEvent((event) => {
    if (event.kind === 'forecasting' && useReview.getState().isForecasting)
      useReview.setState({ forecastProgress: event });
  });
  useQueue.subscribe((now, before) => {
    if (now.mailId !== before.mailId || now.version?.id !== before.version?.id)
      useReview.setState({ overview: undefined, cursor: undefined, goTo: undefined, writingAt: undefined });
    follow();
  });
  useRepository.subscribe((now, before) => {
    if (now.repository?.path !== before.repository?.path) resetSettings();
    follow();
  });
  usePreferences.subscribe(follow);
  useChangedSettings.subscribe(follow);
}
