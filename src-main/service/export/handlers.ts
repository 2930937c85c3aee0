import type { exportRequests } from '../../../shared/api/export';
import { readHead } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import type { Handlers } from '../common/handlers';
import { earlierVersions, lineageOf } from '../outbox/lineage';
import type { Workspace } from '../workspace';
import { remember } from './memory';
import { type ExportRequest, type Lineage, previewExport } from './prepare';
import { commitDetail, exportSetup, historyPage } from './setup';
import { writeExport } from './write';

export function exportHandlers(workspace: Workspace): Handlers<typeof exportRequests> {
  const { inTurn } = workspace.turns;
  const repository = (): Repository => workspace.requireRepository();
  const lineageFor = async ({ commits, form }: ExportRequest): Promise<Lineage> =>
    lineageOf(workspace, await earlierVersions(workspace, commits, form.version));
  return {
    history: ({ query, skip }) => historyPage(repository(), query, skip),
    commitDetail: ({ id }) => commitDetail(workspace, id),
    exportSetup: inTurn(() => exportSetup(repository())),
    saveExportDraft: inTurn(async (form) =>
      remember(repository(), (await readHead(repository())).ref, { form }),
    ),
    previewExport: async (request) => previewExport(repository(), request, await lineageFor(request)),
    writeExport: inTurn(async (request) => writeExport(repository(), request, await lineageFor(request))),
  };
}
