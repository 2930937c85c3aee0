/** Keeps the forecast and the shown mail in step with all that they depend on. */
import { paced } from '../../platform/pacing';
import { ask, problemOf } from '../../platform/service';
import { usePreferences } from '../../ui/preferences';
import { selectedRow, useInbox } from '../inbox/store';
import { useRepository } from '../repository/store';
import { currentChoice, useReview } from './store';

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
  const [key, { choice }] = [planKey, useReview.getState()];
  if (!choice) return useReview.setState({ isForecasting: false });
  const answer = await ask('forecast', choice).then(
    ({ patches }) => ({ patches: Object.fromEntries(patches.map((patch) => [patch.id, patch])) }),
    (error: unknown) => ({ patches: {}, problem: problemOf(error) }),
  );
  if (key !== planKey) return;
  useReview.setState({ forecast: { versionId: choice.versionId, ...answer }, isForecasting: false });
  if (!useRepository.getState().repository?.stop) void loadBase();
});

export const loadDetail = paced(async () => {
  const [key, inbox] = [detailKey, useInbox.getState()];
  const { mailId } = inbox;
  if (!mailId) return;
  const choice = selectedRow(inbox) && useReview.getState().choice;
  const answer = await ask('mailDetail', { mailId, choice }).then(
    (value) => ({ value }),
    (error: unknown) => ({ problem: problemOf(error) }),
  );
  if (key === detailKey) useReview.setState({ detail: { mailId, ...answer } });
});

function follow(): void {
  const { version, mailId } = useInbox.getState();
  const choice = currentChoice();
  const key = JSON.stringify([choice, version, useRepository.getState().repository?.revision]);
  if (`${mailId} ${key}` !== detailKey) {
    detailKey = `${mailId} ${key}`;
    void loadDetail();
  }
  if (key === planKey) return;
  planKey = key;
  const { forecast } = useReview.getState();
  useReview.setState({
    choice,
    forecast: forecast?.versionId === version?.id ? forecast : undefined,
    base: undefined,
    isForecasting: true,
  });
  void loadForecast();
}

export function followReview(): void {
  useInbox.subscribe((now, before) => {
    if (now.mailId !== before.mailId || now.version?.id !== before.version?.id)
      useReview.setState({ overview: undefined, cursor: undefined, goTo: undefined, writingAt: undefined });
    follow();
  });
  useRepository.subscribe((now, before) => {
    if (now.repository?.path !== before.repository?.path) useReview.setState({ changedSettings: {} });
    follow();
  });
  usePreferences.subscribe(follow);
  useReview.subscribe((now, before) => now.changedSettings !== before.changedSettings && follow());
}
