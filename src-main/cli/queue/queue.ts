import { once } from 'node:events';
import { SERIES_STATES } from '../../../shared/queue';
import { counted } from '../../../shared/words';
import { fromText, toBuffer } from '../../engine/bytes';
import type { Repository } from '../../engine/git/repository';
import { readWatched } from '../../engine/landed/watched';
import { asksFor } from '../../engine/queue/query';
import { momentIn, selectionFor } from '../../engine/store/desk';
import { Forecaster } from '../../engine/store/forecasts';
import { type Progress, catchUp, mending } from '../../engine/store/grouping';
import { followHistory } from '../../engine/store/history';
import { type Moment, type Selection, listIds, listRows, listUnforeseen } from '../../engine/store/listing';
import { mailsOfTopics } from '../../engine/store/mails';
import { topicsWith } from '../../engine/store/marks';
import { mboxOf, removeMails } from '../../engine/store/moving';
import type { Store } from '../../engine/store/store';
import { type Command, UsageError, option, parseArguments, toggle, withoutDashes } from '../arguments';
import { harmless, printHints, printLine, showProgress, writeJson } from '../terminal';
import { reportOn, tableOf } from './report';
import { withStore } from './with-store';

const showing =
  (doing: string): Progress =>
  (done, total) =>
    showProgress(doing, done, total);

/** Brings the store up to date, as far as the query needs. */
async function prepareFor(
  store: Store,
  repository: Repository,
  query: string,
  all: boolean,
): Promise<[Moment, Selection]> {
  const [watched, selection] = await Promise.all([
    readWatched(repository),
    selectionFor(query, repository, undefined),
  ]);
  const moment = momentIn(repository.config, watched);
  await catchUp(store, showing('Threading'));
  await followHistory(store, repository, watched, showing('Reading the history'));
  const { terms = [] } = selection;
  if (terms.some(({ field, value }) => field === 'is' && value === 'ready')) {
    const forecaster = new Forecaster(store, repository, watched.head, moment.stamp);
    try {
      for (const id of listUnforeseen(store, moment, { view: 'might-be-ready' }))
        await forecaster.foresee(id);
    } finally {
      forecaster.close();
    }
  }
  showProgress('', 1, 1);
  const namesState =
    asksFor(terms, ...SERIES_STATES) ||
    terms.some(({ field, isNegated }) => field === 'commit' && !isNegated);
  return [moment, { ...selection, view: selection.view ?? (all || namesState ? undefined : 'active') }];
}

async function writeMbox(store: Store, mails: number[]): Promise<void> {
  const { stdout } = process;
  for (const mail of mboxOf(store, mails)) {
    if (stdout.destroyed) return;
    if (!stdout.write(toBuffer(stdout.isTTY ? harmless(mail) : mail)))
      await once(stdout, 'drain').catch(() => undefined);
  }
}

export async function runQueue(args: string[]): Promise<number> {
  let [action, all, rebuilds] = ['list', false, false];
  const does = (name: string, help: string): ReturnType<typeof option> =>
    option(`--${name}`, help, () => (action = name));
  const command: Command = {
    usage: [
      'patchdesk queue [--json | --mbox] [--all] [<query>...]',
      'patchdesk queue --remove [--all] <query>...',
    ],
    options: [
      does('json', 'print JSON, not a table'),
      toggle('--all', 'also the series that are landed, stale, snoozed or archived', (on) => (all = on)),
      does('mbox', 'write their mails as an mbox'),
      does('remove', 'remove them from the store, with your work on them'),
      toggle(
        '--rebuild',
        'first work out threads, states and the text index afresh',
        (on) => (rebuilds = on),
      ),
    ],
  };
  // A word after a single "-" is a term that must not match.
  const isOption = (word: string): boolean => word.startsWith('--') || word === '-h';
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  parseArguments(args.slice(0, end).filter(isOption), command);
  const query = withoutDashes(args.filter((word, index) => index >= end || !isOption(word))).join(' ');

  return withStore(async (store, repository) => {
    if (rebuilds) store.dropIndex();
    const found = <T>(read: (moment: Moment, selection: Selection) => T): Promise<T> =>
      mending(store, async () => {
        const [moment, selection] = await prepareFor(store, repository, query, all);
        if (action === 'remove' && !selection.terms?.length)
          throw new UsageError('--remove needs a query', command);
        return store.db.read(() => read(moment, selection));
      });

    if (action === 'json') {
      writeJson({
        series: await found((...which) => listRows(store, ...which).map((row) => reportOn(store, row))),
      });
    } else if (action === 'list') {
      const rows = await found((...which) => listRows(store, ...which));
      for (const line of tableOf(rows)) printLine(fromText(line));
      if (rows.length === 0 && !all)
        printHints(['No open series matches. --all lists the others too, and "patchdesk add" stores mail.']);
    } else {
      const topics = await found((...which) => topicsWith(store, listIds(store, ...which)));
      const mails = mailsOfTopics(store, topics);
      if (action === 'mbox') await writeMbox(store, mails);
      else {
        removeMails(store, mails);
        await catchUp(store);
        printLine(`Removed ${topics.length} series, with ${counted(mails.length, 'mail')}.`);
      }
    }
    return 0;
  });
}
