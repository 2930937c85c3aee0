/** Patchwork's REST API. Every address is built here, never taken from an answer. */
import { Problem } from '../problem';
import { webPage } from './failures';
import { type Asking, type Web, collected, isWebPage } from './web';

export interface ListedPatch {
  id: number;
  /** Without its brackets. */
  messageId: string;
  date: string;
  state: string;
  check: string;
  series?: number;
}

type Json = Record<string, unknown>;

const PAGE_SIZE = 100;

export const fieldOf = (value: unknown, name: string): unknown =>
  typeof value === 'object' && value !== null ? (value as Json)[name] : undefined;

export function textOf(value: unknown, name: string): string {
  const field = fieldOf(value, name);
  return typeof field === 'string' ? field.slice(0, 500) : '';
}

export function numberOf(value: unknown): number | undefined {
  const id = fieldOf(value, 'id');
  return Number.isSafeInteger(id) ? (id as number) : undefined;
}

export const listedPatch = (value: unknown): ListedPatch => ({
  id: numberOf(value) ?? 0,
  messageId: textOf(value, 'msgid').replace(/^<|>$/g, ''),
  ...{ date: textOf(value, 'date'), state: textOf(value, 'state'), check: textOf(value, 'check') },
  series: numberOf(fieldOf(fieldOf(value, 'series'), '0')),
});

export class PatchworkApi {
  /** `base` ends with a slash. */
  constructor(
    readonly web: Web,
    readonly base: URL,
  ) {}

  page(path: string, query: Record<string, string> = {}): URL {
    const search = String(new URLSearchParams(query));
    return Object.assign(new URL(this.base), { pathname: this.base.pathname + path, search });
  }

  async get(path: string, query?: Record<string, string>, asking?: Asking): Promise<unknown> {
    return (await this.answer(path, query, asking)).value;
  }

  /** Page by page. */
  async *list(path: string, query: Record<string, string> = {}): AsyncGenerator<unknown[], void, void> {
    for (let page = 1, seen = ''; ; page++) {
      const { value, links } = await this.answer(path, {
        ...query,
        per_page: String(PAGE_SIZE),
        page: String(page),
      });
      if (!Array.isArray(value))
        throw new Problem('server', `${this.base.host} does not answer as Patchwork does`);
      // A server that ignores the page's number would never end.
      if (seen === (seen = JSON.stringify(value))) return;
      yield value;
      if (!links.includes('rel="next"')) return;
    }
  }

  async count(path: string, query: Record<string, string>): Promise<number> {
    const { value, links } = await this.answer(path, { ...query, per_page: '1' });
    const last = /[?&]page=(\d+)[^>]*>; *rel="last"/.exec(links)?.[1];
    return last ? Number(last) : Array.isArray(value) ? value.length : 0;
  }

  private answer(
    path: string,
    query?: Record<string, string>,
    asking: Asking = {},
  ): Promise<{ value: unknown; links: string }> {
    const url = this.page(`api/1.2/${path}`, query);
    const headers = { Accept: 'application/json', ...asking.headers };
    return this.web.read(url, { ...asking, headers }, async (answer) => {
      const content = await collected(answer);
      if (isWebPage(content)) throw webPage(this.base);
      try {
        return { value: JSON.parse(content.toString()) as unknown, links: String(answer.headers.link ?? '') };
      } catch {
        throw new Problem('server', `${url.host} does not answer as Patchwork does`);
      }
    });
  }
}
