/** How well landed patches are found, judged by the trailers that are hidden from the search. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Repo, scratchFolder } from '../test/sandbox';

interface Patch {
  messageId: string | null;
  subject: string;
  commit: string | null;
  changed?: boolean;
}

interface Series {
  versions: { patches: Patch[] }[];
}

const TRAILER = /^(?:link|message-id):.*\n?/gim;

/** A copy of HEAD's history without those trailers, and the trailers of each of its commits. */
export function withTrailersHidden(source: string): { repo: Repo; hidden: Map<string, string> } {
  const from = new Repo(source);
  const branch = from.git('symbolic-ref', 'HEAD');
  const stream = from.must('git', ['fast-export', '--no-data', '--reencode=yes', branch]).bytes;
  const [pieces, byMark] = [[] as string[], new Map<string, string>()];
  let rest = stream.toString('latin1');
  for (let data; (data = /^mark (:\d+)\n(?:(?!data ).*\n)*data (\d+)\n/m.exec(rest));) {
    const [start, length] = [data.index + data[0].length, Number(data[2])];
    const message = rest.slice(start, start + length);
    const shown = message.replace(TRAILER, '');
    byMark.set(data[1] ?? '', message.match(TRAILER)?.join('') ?? '');
    pieces.push(rest.slice(0, start - `${length}\n`.length), `${shown.length}\n`, shown);
    rest = rest.slice(start + length);
  }
  const [repo, marks] = [Repo.create(), join(scratchFolder(), 'marks')];
  const objects = from.git('rev-parse', '--path-format=absolute', '--git-path', 'objects');
  repo.write({ '.git/objects/info/alternates': `${objects}\n` });
  const hiding = Buffer.from(pieces.join('') + rest, 'latin1');
  repo.must('git', ['fast-import', '--quiet', `--export-marks=${marks}`], hiding);
  repo.git('symbolic-ref', 'HEAD', branch);
  repo.git('reset', '--quiet', '--hard');
  const lines = readFileSync(marks, 'utf8').trim().split('\n');
  const pairs = lines.map((line) => line.split(' '));
  return { repo, hidden: new Map(pairs.map(([mark = '', id = '']) => [id, byMark.get(mark) ?? ''])) };
}

const share = (some: unknown[], all: unknown[]): string =>
  `${some.length} of ${all.length} (${((100 * some.length) / (all.length || 1)).toFixed(1)}%)`;

export function benchLanded(project: string, archive: string): void {
  const { repo, hidden } = withTrailersHidden(project);
  repo.patchdesk(['add', archive]);
  const { series } = JSON.parse(repo.patchdesk(['queue', '--json', '--all']).stdout) as { series: Series[] };
  const patchesOf = ({ versions }: Series): Patch[] => versions.flatMap(({ patches }) => patches);
  const byId = new Map(series.flatMap(patchesOf).map((patch) => [patch.messageId, patch]));

  const links = [...hidden].flatMap(([commit, trailers]) =>
    trailers.split(/[\s/<>]+/).flatMap((word) => {
      const patch = byId.get(word.replaceAll('%40', '@'));
      return patch ? [{ patch, commit }] : [];
    }),
  );
  const named = [...new Set(links.map(({ patch }) => patch))];
  const isRight = (patch: Patch): boolean =>
    links.some((link) => link.patch === patch && link.commit === patch.commit);
  const wrong = named.filter((patch) => patch.commit && !isRight(patch));
  // A patch that was sent again unchanged has landed as much as the copy that the trailer names.
  const claims = [...byId.values()].filter(({ commit }) => links.some((link) => link.commit === commit));
  const isCopy = (patch: Patch): boolean =>
    !patch.changed ||
    links.some((link) => link.commit === patch.commit && link.patch.subject === patch.subject);
  const unfounded = claims.filter((patch) => !named.includes(patch) && !isCopy(patch));

  // For a project that leaves no trailers. A subject may also come back on another change, so 100% is out of reach.
  const log = repo.git('log', '--no-merges', '--format=%s').split('\n');
  const subjects = new Set(log.filter((subject) => log.indexOf(subject) === log.lastIndexOf(subject)));
  const titled = [...new Set(Array.from(byId.values(), ({ subject }) => subject))].filter((subject) =>
    subjects.has(subject),
  );
  const found = new Set([...byId.values()].flatMap(({ subject, commit }) => (commit ? subject : [])));
  const foundByTitle = titled.filter((subject) => found.has(subject));
  console.log(`landed, with trailers hidden
  of the patches that a trailer names: found ${share(named.filter(isRight), named)} (target: 98%)
  wrong or false: ${share([...wrong, ...unfounded], [...new Set([...claims, ...wrong])])} (target: at most 0.5%)
  of the subjects that one commit has: found ${share(foundByTitle, titled)}`);
}
