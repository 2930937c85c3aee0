/** A stand-in for Patchwork 3.2's API 1.2 and its mboxes, with the project "ring". Debian has no Patchwork. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { type Site, startSite } from './web';

export const TOKEN = 'token-of-the-test';
// Small, so that a few patches fill several pages.
const PAGE_SIZE = 2;

const stamp = (time: number) => new Date(time).toISOString().slice(0, 19);

export class Patchwork {
  readonly patches = [];
  readonly covers = [];
  private readonly events = [];
  site: Site;

  static async start(): Promise<Patchwork> {
    const patchwork = new Patchwork();
    patchwork.site = await startSite((request, response) => void patchwork.answer(request, response));
    return patchwork;
  }

  get project(): string {
    return `${this.site.origin}/project/ring/`;
  }

  addSeries(series: number, mails: string[], cover?: string): void {
    const described = (mail: string, id: number) => ({
      ...{ id, mail, series: [{ id: series }], state: 'new', check: 'pending', checks: [] },
      msgid: /^Message-ID: (.*)/im.exec(mail)[1],
      date: stamp(Date.parse(/^Date: (.*)/m.exec(mail)[1])),
    });
    for (const mail of mails) this.patches.push(described(mail, this.patches.length + 1));
    if (cover) this.covers.push(described(cover, 1000 + series));
  }

  setState(id: number, state: string): void {
    this.patches[id - 1].state = state;
    this.events.push({
      category: 'patch-state-changed',
      date: stamp(Date.now()),
      payload: { patch: { id } },
    });
  }

  addCheck(id: number, context: string, state: string, description = ''): void {
    const { checks } = Object.assign(this.patches[id - 1], { check: state });
    checks.push({
      id: checks.length + 1,
      context,
      state,
      description,
      target_url: `${this.site.origin}/log`,
    });
    this.events.push({ category: 'check-created', date: stamp(Date.now()), payload: { patch: { id } } });
  }

  /** As Patchwork serves a mail: with its own headers, and with the trailers of replies put in. */
  private rebuilt = ({ id, mail }) =>
    mail
      .replace(/^From .*\n/, `From patchwork Thu Jan  1 00:00:00 1970\nX-Patchwork-Id: ${id}\n`)
      .replace('\n---\n', '\nAcked-by: Test acker <acker@example.org>\n---\n');

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url, this.site.origin);
    const [path, asked] = [decodeURIComponent(url.pathname), Object.fromEntries(url.searchParams)];
    const json = (value, status = 200, headers = {}) =>
      void response
        .writeHead(value ? status : 404, headers)
        .end(JSON.stringify(value ?? { detail: 'Not found.' }));
    const list = (all) => {
      const [page, size] = [Number(asked.page ?? 1), Math.min(Number(asked.per_page ?? 30), PAGE_SIZE)];
      const last = Math.max(Math.ceil(all.length / size), 1);
      const link =
        page < last
          ? `<${url.origin}${path}?page=${page + 1}>; rel="next", <${url.origin}${path}?page=${last}>; rel="last"`
          : '';
      json(page <= last ? all.slice((page - 1) * size, page * size) : undefined, 200, { link });
    };
    const matching = (all) =>
      all.filter(
        ({ msgid, date }) =>
          asked.project === 'ring' &&
          (!asked.msgid || msgid === `<${asked.msgid}>`) &&
          date >= (asked.since ?? ''),
      );
    const inSeries = (all, id) => all.filter(({ series }) => series[0].id === Number(id));
    const mbox = (some) =>
      void response.writeHead(some.length ? 200 : 404).end(some.map(this.rebuilt).join(''));
    const update = async (patch) => {
      if (request.headers.authorization !== `Token ${TOKEN}`) return json({ detail: 'Invalid token.' }, 403);
      json(Object.assign(patch, JSON.parse(await text(request))));
    };
    const routes: [RegExp, (...found: string[]) => unknown][] = [
      [/^\/api\/1.2\/projects\/ring\/$/, () => json({ link_name: 'ring' })],
      [/^\/api\/1.2\/(patches|covers|events)\/$/, (kind) => list(matching(this[kind]))],
      [/^\/api\/1.2\/patches\/(\d+)\/checks\/$/, (id) => list(this.patches[Number(id) - 1].checks)],
      [
        /^\/api\/1.2\/patches\/(\d+)\/$/,
        (id) => (request.method === 'PATCH' ? update : json)(this.patches[Number(id) - 1]),
      ],
      [
        /^\/api\/1.2\/series\/(\d+)\/$/,
        (id) =>
          json({
            project: { link_name: 'ring' },
            patches: inSeries(this.patches, id),
            cover_letter: inSeries(this.covers, id)[0] ?? null,
          }),
      ],
      [/^\/series\/(\d+)\/mbox\/$/, (id) => mbox(inSeries(this.patches, id))],
      [
        /^\/project\/ring\/(?:patch|cover)\/(.+)\/mbox\/$/,
        (id) => mbox([...this.patches, ...this.covers].filter(({ msgid }) => msgid === `<${id}>`)),
      ],
    ];
    const [pattern, route] = routes.find(([each]) => each.test(path)) ?? [/(?:)/, () => json(undefined)];
    await route(...pattern.exec(path).slice(1));
  }
}
