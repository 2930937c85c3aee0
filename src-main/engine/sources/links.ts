/** From the address of a page to that of its mail. A site is known by the shape of its paths, so one's own counts too. */

export type Link =
  /** `base` ends with a slash, and may lack the list. */
  | { kind: 'public-inbox'; base: URL; messageId: string }
  | { kind: 'message-id'; messageId: string }
  | {
      kind: 'patchwork';
      base: URL;
      project?: string;
      messageId?: string;
      isCover?: boolean;
      patch?: string;
      series?: string;
    }
  | { kind: 'file'; url: URL; isBase64?: boolean; isThread?: boolean };

const COMMIT = '[0-9a-f]{7,64}';

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** `path` is from the root. It is never read as an address, which could name another host. */
function at(url: URL, path: string, search = ''): URL {
  return Object.assign(new URL(url), { pathname: path, search, hash: '' });
}

function onPatchwork(url: URL): Link | undefined {
  const [, root = '', project, what, name = ''] =
    /^(.*?)\/(?:project\/([^/]+)\/)?(patch|cover|series|list)(?:\/([^/]+))?\/?$/.exec(url.pathname) ?? [];
  const found = { kind: 'patchwork', base: at(url, `${root}/`), project } as const;
  const series = what === 'list' && project ? url.searchParams.get('series') : what === 'series' ? name : '';
  if (series && /^\d+$/.test(series)) return { ...found, series };
  if (what === 'patch' && !project && /^\d+$/.test(name)) return { ...found, patch: name };
  if (project && name && (what === 'patch' || what === 'cover'))
    return { ...found, messageId: decoded(name), isCover: what === 'cover' };
  return undefined;
}

function onGerrit(url: URL): Link | undefined {
  const [, root = '', change, patchSet = 'current'] =
    /^(.*?)\/(?:#\/)?c\/(?:.+\/\+\/)?(\d+)(?:\/(?:\d+\.\.)?(\d+))?(?:\/|$)/.exec(url.pathname + url.hash) ??
    [];
  if (change)
    return {
      kind: 'file',
      url: at(url, `${root}/changes/${change}/revisions/${patchSet}/patch`),
      isBase64: true,
    };
  const isPatch = /\/changes\/[^/]+\/revisions\/[^/]+\/patch$/.test(url.pathname);
  return isPatch ? { kind: 'file', url: at(url, url.pathname), isBase64: true } : undefined;
}

const FORGE_PAGES: [RegExp, string][] = [
  [new RegExp(`^(/[^/]+/[^/]+)/pull/\\d+/commits/(${COMMIT})/?$`), '$1/commit/$2.patch'],
  [/^(\/[^/]+\/[^/]+\/pulls?\/\d+)(\/(files|commits|checks|changes))?\/?$/, '$1.patch'],
  [/^(.*\/merge_requests\/\d+)(\/(diffs|commits|pipelines))?\/?$/, '$1.patch'],
  [new RegExp(`^(.*/commit/${COMMIT})/?$`), '$1.patch'],
  [/^(\/[^/]+\/[^/]+\/compare\/.+\.\.\..+?)(?<!\.patch|\.diff)$/, '$1.patch'],
  [/^(.*\/bundle\/[^/]+\/[^/]+)\/?$/, '$1/mbox/'],
];

function onForge(url: URL): Link | undefined {
  const { pathname, search, searchParams } = url;
  const sourcehut = /^\/~[^/]+\/[^/]+\/(patches\/\d+|[^/]*(@|%40)[^/]*)(?=\/?$|\/mbox$)/.exec(pathname)?.[0];
  if (sourcehut) return { kind: 'file', url: at(url, `${sourcehut}/mbox`), isThread: true };
  const [pattern, replacement = ''] = FORGE_PAGES.find(([page]) => page.test(pathname)) ?? [];
  if (pattern) return { kind: 'file', url: at(url, pathname.replace(pattern, replacement)) };

  // cgit. A path after the page's name would leave the other files out.
  const repository = /^(.*)\/(commit|diff)(\/|$)/.exec(pathname)?.[1];
  if (repository !== undefined && (searchParams.has('id') || /\/commit\/?$/.test(pathname))) {
    const kept = [...searchParams].filter(([name]) => ['h', 'id', 'id2'].includes(name));
    return { kind: 'file', url: at(url, `${repository}/patch/`, String(new URLSearchParams(kept))) };
  }
  const gitweb = /(?<=[?;&]a=)(commit|commitdiff)(?=[;&]|$)/;
  if (!gitweb.test(search)) return undefined;
  return {
    kind: 'file',
    url: at(url, pathname, search.replace(gitweb, /[;&]hp=/.test(search) ? 'patches' : 'patch')),
  };
}

function onPublicInbox(url: URL): Link | undefined {
  const segments = url.pathname.replace(/\/$/, '').split('/');
  const hasAt = segments.findIndex((segment) => /.@./.test(decoded(segment)));
  // Some Message-IDs have no "@".
  const isView = /^(T|t|t\.mbox\.gz|t\.atom)$/.test(segments.at(-1) ?? '') && segments.length > 3;
  const index = hasAt > 0 ? hasAt : isView ? segments.length - 2 : -1;
  if (index < 0) return undefined;
  const messageId = decoded(segments[index] ?? '').replace(/^<(.*)>$/, '$1');
  if (/^(patch\.)?msgid\.link$/.test(url.hostname)) return { kind: 'message-id', messageId };
  return { kind: 'public-inbox', base: at(url, `${segments.slice(0, index).join('/')}/`), messageId };
}

export function linkOf(url: URL): Link {
  const isPatchworkFile = /\/project\/[^/]+\/(patch|cover)\/[^/]+\/(mbox|raw)\/?$/.test(url.pathname);
  const known = isPatchworkFile
    ? undefined
    : (onPatchwork(url) ?? onForge(url) ?? onPublicInbox(url) ?? onGerrit(url));
  return known ?? { kind: 'file', url: at(url, url.pathname, url.search) };
}

/** Without the user's name and password. */
export const shownAddress = ({ origin, pathname, search }: URL): string => origin + pathname + search;
