import { homedir } from 'node:os';
import type { reviewRequests } from '../../../shared/api/review';
import { toText } from '../../engine/bytes';
import { writeAtomically } from '../../engine/files';
import type { Handlers } from '../common/handlers';
import { requireAbsent, typedPath } from '../common/typed-paths';
import type { Workspace } from '../workspace';
import { draftReply, draftThanks } from './answers';
import { rememberAuthor } from './authors';
import { compareVersions, compareWithCommit } from './comparisons';
import { Fixing } from './fixups';
import { forecastSeries } from './forecast';
import { mailDetail, shownMail } from './mail-detail';
import type { SeriesPlans } from './series-plan';
import { combinedDiff, findBase, findText } from './series-tools';
import { forecastStack } from './stack';
import { warmUp } from './warm-up';

export function reviewHandlers(workspace: Workspace, plans: SeriesPlans): Handlers<typeof reviewRequests> {
  const fixing = new Fixing(workspace, plans);
  return {
    forecast: (choice) => forecastSeries(plans, workspace.repository, choice),
    forecastStack: ({ ids, ...rest }) => forecastStack(workspace, plans, ids, rest),
    fetchForForecast: (choice) => plans.fetchFor(choice),
    warmUp: () => warmUp(workspace),
    cancelForecast: () => plans.cancel(),
    mailDetail: async ({ mailId, choice }) =>
      mailDetail(workspace, await shownMail(workspace, plans, mailId, choice)),
    rawMail: ({ mailId }) => toText(workspace.queue.mail(mailId).letter.original),
    fileContents: ({ token }) => workspace.contents.fetch(token),
    openFixup: ({ choice, mailId, path }) => fixing.begin(choice, mailId, path),
    makeFixup: ({ token, text }) => ({ diff: fixing.diffFor(token, text) }),
    findBase: (choice) => findBase(workspace, plans, choice),
    combinedDiff: (choice) => combinedDiff(workspace, plans, choice),
    compareVersions: ({ from, to }) => compareVersions(workspace, from, to),
    compareWithCommit: ({ mailId, commit }) => compareWithCommit(workspace, mailId, commit),
    findText: ({ versionId, text }) => findText(workspace, versionId, text),
    draftReply: async ({ mailId, choice, draft }) =>
      draftReply(workspace, await shownMail(workspace, plans, mailId, choice), draft),
    draftThanks: ({ versionId }) => draftThanks(workspace, versionId),
    rememberAuthor: workspace.turns.inTurn(async ({ mailId, author }) => ({
      isRemembered: await rememberAuthor(workspace, mailId, author),
    })),
    saveText: ({ path, text, overwrite }) => {
      const file = typedPath(workspace.repository?.root ?? homedir(), path);
      requireAbsent([file], overwrite);
      writeAtomically(file, text);
    },
  };
}
