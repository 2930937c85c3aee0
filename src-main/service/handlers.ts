import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import type { Input, Launch, Method, Responses } from '../../shared/api';
import type { ProblemView } from '../../shared/problem';
import { abortAm, quitAm, stoppedSession } from '../engine/am/actions';
import { recoverLanding } from '../engine/am/land';
import { applyFittingHunks } from '../engine/am/partial';
import { undoApply } from '../engine/am/undo';
import { toText } from '../engine/bytes';
import { writeAtomically } from '../engine/files';
import { readHead } from '../engine/git/refs';
import type { Repository } from '../engine/git/repository';
import { remember } from './export/memory';
import { previewExport } from './export/prepare';
import { commitDetail, exportSetup, historyPage } from './export/setup';
import { requireAbsent, typedPath, writeExport } from './export/write';
import { mailsOf } from './queue/queue';
import { openMail } from './queue/opening';
import { collecting, problemView } from './common/problems';
import { repositoryView } from './repository/view';
import { draftReply, draftThanks } from './review/answers';
import { forecastSeries } from './review/forecast';
import { mailDetail, shownMail } from './review/mail-detail';
import { SeriesPlans } from './review/series-plan';
import { combinedDiff, compareVersions, findBase, findText } from './review/series-tools';
import { Runs } from './run/runs';
import { createSample } from './repository/sample/create';
import {
  DEFAULT_SETTINGS,
  readSettings,
  rememberRepository,
  savePreferences,
} from './settings/stored-settings';
import { includeLateEdits, readConflictFile, resolveFile, saveConflictFile } from './conflict/conflict-files';
import { withCurrentStep } from './conflict/current-step';
import type { Workspace } from './workspace';

export type Handlers = { [M in Method]: (input: Input<M>) => Responses[M] | Promise<Responses[M]> };

/** Which part of the service answers each request. */
export function createHandlers(workspace: Workspace, launch: Launch): Handlers {
  const { inbox } = workspace;
  const plans = new SeriesPlans(workspace);
  const runs = new Runs(workspace, plans);
  const repository = (): Repository => workspace.requireRepository();
  const mailIdsOf = (seriesId: string): string[] => mailsOf(inbox.series(seriesId)).map(({ id }) => id);
  const save = (seriesId: string): void => workspace.reviews.save(inbox.series(seriesId), inbox);

  return {
    start: async () => {
      const problems: ProblemView[] = workspace.reviews.loadInto(inbox);
      const { recent, preferences } = collecting(problems, readSettings) ?? DEFAULT_SETTINGS;
      await workspace.surroundings().catch((error: unknown) => problems.push(problemView(error)));
      return { launch, recent: recent.filter((path) => existsSync(path)), preferences, problems };
    },
    savePreferences,
    createSample,
    openRepository: async ({ path }) => {
      const problems = await workspace.open(typedPath(process.cwd(), path));
      const recent = collecting(problems, () => rememberRepository(repository().root)) ?? [];
      const view = await repositoryView(workspace, runs, repository());
      return {
        repository: view,
        inbox: inbox.view(),
        recent: recent.filter((folder) => existsSync(folder)),
        problems,
      };
    },
    repository: async () => (await workspace.reopen()) && repositoryView(workspace, runs, repository()),
    saveText: ({ path, text, overwrite }) => {
      const file = typedPath(workspace.repository?.root ?? homedir(), path);
      requireAbsent([file], overwrite);
      writeAtomically(file, text);
    },

    inbox: () => inbox.view(),
    openMail: ({ sources }) => openMail(workspace, sources),
    cancelOpening: () => workspace.opening?.abort(),
    openSeries: ({ seriesId }) => {
      if (!workspace.reviews.has(inbox.series(seriesId))) collecting([], () => save(seriesId));
      return Object.fromEntries(
        mailIdsOf(seriesId).flatMap((id) => (inbox.drafts[id] ? [[id, inbox.drafts[id]]] : [])),
      );
    },
    saveDrafts: ({ seriesId, drafts }) => {
      Object.assign(inbox.drafts, drafts);
      save(seriesId);
    },
    archiveSeries: ({ seriesId, archived }) => {
      for (const id of mailIdsOf(seriesId)) inbox.archived[archived ? 'add' : 'delete'](id);
      save(seriesId);
      return inbox.view();
    },
    removeSeries: ({ seriesId }) => {
      workspace.reviews.remove(inbox.series(seriesId));
      inbox.remove(new Set(mailIdsOf(seriesId)));
      return inbox.view();
    },

    forecast: (choice) => forecastSeries(plans, workspace.repository, choice),
    cancelForecast: () => plans.cancel(),
    mailDetail: async ({ mailId, choice }) =>
      mailDetail(workspace, await shownMail(workspace, plans, mailId, choice)),
    rawMail: ({ mailId }) => toText(inbox.mail(mailId).letter.original),
    fileContents: ({ token }) => workspace.contents.fetch(token),
    findBase: (choice) => findBase(workspace, plans, choice),
    combinedDiff: (choice) => combinedDiff(workspace, plans, choice),
    compareVersions: ({ from, to }) => compareVersions(workspace, from, to),
    findText: ({ versionId, text }) => findText(workspace, versionId, text),
    draftReply: async ({ mailId, choice, draft }) =>
      draftReply(workspace, await shownMail(workspace, plans, mailId, choice), draft),
    draftThanks: async ({ versionId }) =>
      draftThanks(workspace, versionId, await runs.states(repository(), await readHead(repository()), [])),

    apply: ({ choice, upTo, commit }) => runs.apply(choice, upTo, commit),
    resume: async ({ action, settings }) => {
      if (action === 'skip') await includeLateEdits(repository());
      return runs.resume(action, settings);
    },
    abort: async () => {
      await includeLateEdits(repository());
      await abortAm(repository(), {
        warn: (line) => workspace.notify({ kind: 'output', text: `${line}\n` }),
      });
    },
    quit: () => quitAm(repository()),
    cancel: () => runs.cancel(),
    undo: () => undoApply(repository()),
    recover: async () => void (await recoverLanding(repository())),
    applyFittingHunks: async () => {
      const head = await readHead(repository());
      await withCurrentStep(
        repository(),
        stoppedSession(repository()),
        head,
        async (step, planner) => step && applyFittingHunks(repository(), planner, head, step),
      );
    },
    conflictFile: ({ key }) => readConflictFile(repository(), key),
    saveConflictFile: ({ key, text, version }) => saveConflictFile(repository(), key, text, version),
    resolveFile: ({ key, keep }) => resolveFile(repository(), key, keep),

    history: ({ query, skip }) => historyPage(repository(), query, skip),
    commitDetail: ({ id }) => commitDetail(workspace, id),
    exportSetup: () => exportSetup(repository()),
    saveExportDraft: async (form) => remember(repository(), (await readHead(repository())).ref, { form }),
    previewExport: (request) => previewExport(repository(), request),
    writeExport: (request) => writeExport(repository(), request),
  };
}
