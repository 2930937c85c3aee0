import { onTestFinished } from 'vitest';
import { createService } from '../src-main/service/service';
import { type Repo, scratchFolder } from './sandbox';

/** The service as a window has it, with `repo` open. A problem is thrown. */
export async function openService(
  repo: Repo | undefined,
  dataFolder = scratchFolder(),
  notify = () => undefined,
) {
  process.env.PATCHDESK_DATA_DIR = dataFolder;
  const service = createService({ files: [] }, notify);
  onTestFinished(() => service.close());
  const ask = async (method: string, input?: unknown) => {
    const answer = await service.call(method, input);
    if ('problem' in answer) throw Object.assign(new Error(answer.problem.message), answer.problem);
    return answer.value;
  };
  const started = await ask('start');
  const opened = repo && (await ask('openRepository', { path: repo.path }));

  async function drop(mails: string, settings = {}) {
    const { inbox, seriesId } = await ask('openMail', {
      sources: [{ name: 'mail', base64: Buffer.from(mails).toString('base64') }],
    });
    const version = inbox.series.find(({ id }) => id === seriesId).versions.at(-1);
    const choice = {
      versionId: version.id,
      edits: {},
      settings: { ...opened?.repository.defaults, ...settings },
    };
    return { seriesId, choice, ids: version.patches.map(({ id }) => id) };
  }
  return { ask, drop, started, opened };
}

export async function rowsIn(ask, view: string, search = '', sort = { column: 'last', descending: true }) {
  return (await ask('queueRows', { view, search, sort, offset: 0, count: 100 })).rows;
}
