/** The mail behind a page of Patchwork. Its own mbox is rebuilt and lacks the replies, so an archive is asked first. */
import type { Letter } from '../mail/letter';
import { Problem } from '../problem';
import { configuredArchives, findThread } from './archives';
import { lettersOf } from './intake';
import { type Link, shownAddress } from './links';
import { PatchworkApi, fieldOf, listedPatch, numberOf, textOf } from './patchwork-api';
import type { Web } from './web';

type Page = Extract<Link, { kind: 'patchwork' }>;

/** For a step that has another way to its end. */
const orNothing = <T>(asked: Promise<T>): Promise<T | undefined> =>
  asked.catch((error: unknown) => {
    if (error instanceof Problem && error.kind !== 'cancelled') return undefined;
    throw error;
  });

export const fromArchives = (web: Web, messageId: string): Promise<Letter[] | undefined> =>
  orNothing(findThread(web, configuredArchives(web.surroundings.config), messageId));

async function mboxAt(api: PatchworkApi, path: string, query?: Record<string, string>): Promise<Letter[]> {
  const url = api.page(path, query);
  return lettersOf(await api.web.download(url), shownAddress(url));
}

export const readPatch = (api: PatchworkApi, patch: number | string): Promise<Letter[]> =>
  mboxAt(api, `patch/${patch}/mbox/`);

export async function readSeries(
  api: PatchworkApi,
  series: number | string,
  asksArchives: boolean,
): Promise<Letter[]> {
  const detail = await orNothing(api.get(`series/${series}/`));
  const messageId = listedPatch(fieldOf(fieldOf(detail, 'patches'), '0')).messageId;
  const archived = asksArchives && messageId ? await fromArchives(api.web, messageId) : undefined;
  if (archived) return archived;
  const patches = await mboxAt(api, `series/${series}/mbox/`);
  const coverId = listedPatch(fieldOf(detail, 'cover_letter')).messageId;
  const project = encodeURIComponent(textOf(fieldOf(detail, 'project'), 'link_name'));
  const cover = coverId
    ? await orNothing(mboxAt(api, `project/${project}/cover/${encodeURIComponent(coverId)}/mbox/`))
    : [];
  return [...(cover ?? []), ...patches];
}

async function seriesOf(
  api: PatchworkApi,
  { project = '', messageId, isCover, patch }: Page,
): Promise<number | undefined> {
  if (patch) return listedPatch(await api.get(`patches/${patch}/`)).series;
  const listed = await api.get(isCover ? 'covers/' : 'patches/', { project, msgid: messageId ?? '' });
  // An older API ignores the Message-ID, and lists other patches.
  const own = (Array.isArray(listed) ? listed : []).find(
    (each) => listedPatch(each).messageId === messageId,
  ) as unknown;
  return numberOf(fieldOf(fieldOf(own, 'series'), '0'));
}

export async function readPatchworkPage(web: Web, page: Page): Promise<Letter[]> {
  const { project, messageId, isCover, patch } = page;
  const api = new PatchworkApi(web, page.base);
  const archived = messageId ? await fromArchives(web, messageId) : undefined;
  if (archived) return archived;
  const series = page.series ?? (await orNothing(seriesOf(api, page)));
  if (series) return readSeries(api, series, !messageId);
  if (patch) return readPatch(api, patch);
  const path = `project/${project}/${isCover ? 'cover' : 'patch'}/${encodeURIComponent(messageId ?? '').replaceAll('%40', '@')}/mbox/`;
  return (await orNothing(mboxAt(api, path, { series: '*' }))) ?? mboxAt(api, path);
}
