import { appendFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { DAMAGE } from './damage';
import { mail } from './mails';
import { PACKERS, python, xz } from './packing';
import { CLI, PROJECT, Repo, scratchFile, scratchFolder } from './sandbox';

const MEBIBYTE = 2 ** 20;

/** The caps are far above what the work takes, and far below what it would take without a limit. */
function capped(repo: Repo, args: string[], { seconds = 30, mebibytes = 2048 } = {}) {
  const script = `ulimit -t ${seconds}; ulimit -d ${mebibytes * 1024}; exec "$@"`;
  return repo.run('sh', ['-c', script, 'sh', process.execPath, ...args]);
}

function expectRefusal(file: string, cause: RegExp, caps?): void {
  const repo = Repo.create({ a: 'a\n' });
  const { status, stderr } = capped(repo, [CLI, 'am', file], caps);
  expect([status, stderr, repo.subjects]).toEqual([128, expect.stringMatching(cause), []]);
}

test('one mail of more than 256 MiB is refused', () => {
  const file = scratchFile('huge', mail({ Subject: 'Huge' }, ''));
  truncateSync(file, 257 * MEBIBYTE);
  expectRefusal(file, /huge.*more than 256 MiB/, { mebibytes: 768 });
});

test('a file of more than 2 GiB is refused unread', () => {
  const file = scratchFile('huge', '');
  truncateSync(file, 3000 * MEBIBYTE);
  expectRefusal(file, /huge.*more than 2 GiB/, { mebibytes: 512 });
});

test('parts that are nested more than 50 deep are refused', () => {
  const levels = Array.from(
    { length: 5000 },
    (_, depth) => `Content-Type: multipart/mixed; boundary=b${depth}x\n\n--b${depth}x\n`,
  );
  expectRefusal(
    scratchFile('deep', `From: a@example.org\nSubject: Deep\n${levels.join('')}`),
    /more than 50 deep/,
  );
});

test('a binary file of more than 1 GiB is refused', () => {
  const diff = `diff --git a/b b/b\nnew file mode 100644\nindex ${'0'.repeat(40)}..${'1'.repeat(40)}\nGIT binary patch\nliteral 2000000000\nAc\n\n`;
  expectRefusal(scratchFile('bomb', mail({ Subject: 'Bomb' }, `---\n${diff}`)), /more than 1 GiB/, {
    mebibytes: 512,
  });
});

test('gzip that unpacks to more than 1 GiB is refused', () => {
  const member = gzipSync(Buffer.alloc(64 * MEBIBYTE));
  const file = scratchFile('bomb.gz', '');
  for (let count = 0; count < 200; count++) appendFileSync(file, member);
  expectRefusal(file, /bomb.gz unpacks to more than/, { mebibytes: 512 });
});

describe('an archive that unpacks to more than 1 GiB is refused in little memory', () => {
  const zeros = Buffer.alloc(16 * MEBIBYTE);
  const repeated = (packed: Buffer) => Buffer.concat(Array(80).fill(packed));
  const tarHeader = () =>
    python('file = tarfile.TarInfo("a.patch"); file.size = 2 ** 32; out.write(file.tobuf())');
  const zipClaiming = (size: number) => {
    const zip = PACKERS.zip({ 'a.patch': zeros });
    zip.writeUInt32LE(size, zip.indexOf('PK\x01\x02') + 24);
    return zip;
  };
  test.each([
    ['tar.gz', () => Buffer.concat([gzipSync(tarHeader()), repeated(gzipSync(zeros))]), /more than 1 GiB/],
    ['tar.xz', () => Buffer.concat([xz(tarHeader()), repeated(xz(zeros))]), /more than 1 GiB/],
    ['xz', () => repeated(xz(zeros)), /more than 1 GiB/],
    ['zip', () => zipClaiming(2 ** 31), /more than 1 GiB/],
    ['zip that understates its size', () => zipClaiming(100), /damaged/],
    ['gzip in a zip', () => PACKERS.zip({ 'a.patch.gz': repeated(gzipSync(zeros)) }), /more than 1 GiB/],
  ])('%s', (_, make, cause) => {
    expectRefusal(scratchFile('bomb', make()), cause, { mebibytes: 512 });
  });
});

test('the search for a repair gives up', () => {
  const repo = Repo.create({ a: '\ta\n' });
  const lines = Array.from(
    { length: 3000 },
    (_, index) => `${index % 3 ? '\t' : '    '}x${' \t'[index % 7 ? 0 : 1]}y${index % 5 ? '' : ' '}\n`,
  );
  const patch = repo.mailsFor([['Mixed', { a: `\ta\n${lines.join('')}` }]]);
  repo.forgetSent();
  const damaged = DAMAGE['stripped trailing spaces'](DAMAGE['tabs to four spaces'](patch));
  const { status, stderr } = capped(repo, [CLI, 'am', scratchFile('p', damaged)]);
  expect([status, stderr]).toEqual([128, expect.stringContaining('--repair=all')]);
});

test('no place in a mail takes quadratic time', () => {
  const repo = Repo.create({ a: 'a\n' });
  const outfile = join(scratchFolder(), 'read.cjs');
  const contents = `
    import { hostileMails } from './hostile';
    import { engineReader } from './reading';
    engineReader('.').then(async ({ read, close }) => {
      for (const { name, text } of hostileMails(150_000)) {
        require('node:fs').writeSync(1, name + '\\n');
        await read(Buffer.from(text, 'latin1'));
      }
      close();
    });`;
  buildSync({
    stdin: { contents, resolveDir: join(PROJECT, 'test') },
    bundle: true,
    platform: 'node',
    outfile,
  });
  const { status, stdout, stderr } = capped(repo, [outfile], { seconds: 100 });
  expect(status, `${stdout.trim().split('\n').at(-1)} ${stderr}`).toBe(0);
});
