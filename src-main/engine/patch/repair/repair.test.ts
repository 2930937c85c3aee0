import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DAMAGE } from '../../../../test/damage';
import { commitsFrom, seeded, textEdits, tree } from '../../../../test/generated';
import { Repo, numbered } from '../../../../test/sandbox';

const code = (middle: string, top = '') =>
  `${top}${numbered(9)}int f(int a, int b)\n{\n\tif (a < b && b > 0) /* a comment that is long enough to be wrapped by a client */\n\n${middle}\treturn 0;\n}\n`;
const ADDED =
  '\t\tputs("a & b <are> equal, which takes rather more words to say than fit a line");\n\tint  x;\t/* y */\n';

function sent(after = code(ADDED), before = code('\t\told();\n')) {
  const repo = Repo.create({ 'f.c': before });
  const mail = repo.mailsFor([['Say more', { 'f.c': after }]]);
  repo.forgetSent();
  return { repo, mail };
}

describe.each(Object.keys(DAMAGE))('%s', (kind) => {
  test('is repaired with proof, on a branch that has moved on', () => {
    const added = kind.startsWith('stripped') ? `${ADDED}\tend(); \n` : ADDED;
    const { repo, mail } = sent(code(added));
    repo.commit('Move on', { 'f.c': code('\t\told();\n', 'new top\n') });
    const { status, stderr } = repo.patchdesk(['am'], DAMAGE[kind](mail));
    expect([status, stderr]).toEqual([0, expect.stringContaining('Repaired')]);
    expect(repo.read('f.c')).toBe(code(added, 'new top\n'));
  });
});

test('lost CRs are restored', () => {
  const crlf = (text: string) => text.replaceAll('\n', '\r\n');
  const { repo, mail } = sent(crlf(code(ADDED)), crlf(code('')));
  expect(repo.patchdesk(['am'], mail.replaceAll('\r', '')).status).toBe(0);
  expect(repo.read('f.c')).toBe(crlf(code(ADDED)));
});

test('without proof a repair is offered, and made only when asked', () => {
  const { repo, mail } = sent(code('\t\tnew();\n'));
  const damaged = DAMAGE['tabs to four spaces'](mail).replace(/^index .*\n/m, '');
  const { status, stderr } = repo.copy().patchdesk(['am'], damaged);
  expect([status, stderr]).toEqual([
    128,
    expect.stringMatching(/f\.c, hunk 1 \(line \d+ of the mail\)[^]*--repair=all/),
  ]);
  expect(repo.patchdesk(['am', '--repair=all'], damaged).stderr).toContain('guess');
  expect(repo.read('f.c')).toBe(code('\t\tnew();\n'));
});

test('patchdesk.repair=never reads as git does', () => {
  const { repo, mail } = sent();
  repo.git('config', 'patchdesk.repair', 'never');
  expect(repo.patchdesk(['am'], DAMAGE['tabs to four spaces'](mail)).status).toBe(128);
});

test('a truncated patch is refused, with its mail, file and line', () => {
  const { repo, mail } = sent();
  const { status, stderr } = repo.patchdesk(['am', '--repair=all'], mail.slice(0, mail.indexOf('+\tint')));
  expect([status, stderr]).toEqual([128, expect.stringMatching(/Say more[^]*line \d+[^]*f\.c.*cut off/)]);
});

test("a proven repair of a generated patch gives the author's exact bytes", () => {
  const counts = { damaged: 0, proven: 0 };
  const cases = fc.record({
    start: tree,
    edits: textEdits,
    kinds: fc.subarray(Object.keys(DAMAGE), { minLength: 1, maxLength: 2 }),
  });
  const property = fc.property(cases, ({ start, edits, kinds }) => {
    const repo = Repo.create(start);
    const mail = repo.mailsFor(commitsFrom(start, [edits]), '--no-signature');
    const damaged = kinds.reduce((text, kind) => DAMAGE[kind](text), mail);
    fc.pre(mail !== '' && damaged !== mail);
    const authorsTree = repo.git('rev-parse', 'sent^{tree}');
    repo.forgetSent();
    const { status, stderr } = repo.patchdesk(['am'], damaged);
    const isExact = repo.git('rev-parse', 'HEAD^{tree}') === authorsTree;
    if (stderr.includes("matches the author's file exactly")) expect([status, isExact]).toEqual([0, true]);
    counts.damaged++;
    counts.proven += Number(isExact);
  });
  fc.assert(property, seeded(30));
  expect(counts.proven / counts.damaged).toBeGreaterThan(0.9);
});
