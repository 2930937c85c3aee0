import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { newFileDiff } from '../../../test/mails';
import { lacks } from '../../../test/peers/programs';
import { add, posted, queueOf } from '../../../test/queue';
import { Repo, scratchFile, scratchFolder } from '../../../test/sandbox';
import { openService, rowsIn } from '../../../test/service';
import {
  ALGORITHMS,
  PatattSigner,
  patattVerdict,
  withSeparator,
  withoutSeparator,
} from '../../../test/signers';

const patch = (name = 'one', more = {}) =>
  withoutSeparator(
    posted(`[PATCH] Add ${name}`, { id: name, message: 'Zoë asked.\nFrom here on.', ...more }),
  ).replace('\n\n', '\nContent-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: 8bit\n\n');

function signatureIn(repo: Repo, ...mails: string[]) {
  const { stdout } = repo.patchdesk(['inspect', '--json', scratchFile('mail', mails.join(''))]);
  return JSON.parse(stdout).series[0].patches.at(-1).signature;
}

function repoWith(signer: PatattSigner | undefined) {
  const repo = Repo.create({ a: '', ...(signer && { [`.keys/${signer.keyPath}`]: signer.publicKey }) });
  Object.assign(repo.env, { GNUPGHOME: scratchFolder(), XDG_DATA_HOME: scratchFolder() });
  return repo;
}

describe.skipIf(lacks('patatt'))('patatt', () => {
  test.each(ALGORITHMS)('verdicts on %s signatures are those of patatt', (algorithm) => {
    const signer = new PatattSigner(algorithm);
    const signed = signer.sign(patch());
    const [keyed, keyless] = [repoWith(signer), repoWith(undefined)];
    const cases = [
      ['good', keyed, signed],
      ['good', keyed, signed.replace('[PATCH]', '[list] [PATCH v2]')],
      ['bad', keyed, signed.replace('+the text', '+another text')],
      ['bad', keyed, signed.replace('asked', 'insisted')],
      ['bad', keyed, signed.replace('Add one', 'Add none')],
      ['bad', keyed, signed.replace('From: Test author', 'From: Test other')],
      ['bad', keyed, signed.replace('<one@', '<two@')],
      [algorithm === 'openpgp' ? 'unknown-key' : 'bad', keyed, new PatattSigner(algorithm).sign(patch())],
      ['unknown-key', keyless, signed],
      ['none', keyed, patch()],
    ];
    for (const [index, [expected, repo, mail]] of cases.entries())
      expect([index, signatureIn(repo, mail).verdict, patattVerdict(repo, mail)]).toEqual([
        index,
        expected,
        expected,
      ]);
    const altered = signed.replace('asked', 'insisted');
    expect(signatureIn(keyless, altered).verdict).toBe(patattVerdict(keyless, altered));
    expect(signatureIn(keyed, signed)).toMatchObject({
      signer: 'author@example.org',
      algorithm,
      byAuthor: true,
    });
  });

  test('a signature outlasts what lists and files do to a mail, but covers no diff that is added', () => {
    const signer = new PatattSigner('ed25519');
    const repo = repoWith(signer);
    const verdictOf = (mail: string) => signatureIn(repo, mail).verdict;
    for (const ending of ['', '-- \n2.39.5\n']) {
      const signed = signer.sign(patch().trimEnd() + `\n${ending}`);
      const intact = [
        withSeparator(signed),
        signed.replaceAll('\n', '\r\n'),
        `${signed}\n_______________\nlist mailing list\n`,
        `${signed}\n-=-=-=-=-\nUnsubscribe: somewhere\n`,
        signed.replace(
          /^From: .*/m,
          'From: Test author via list <list@example.org>\nReply-To: Test author <author@example.org>',
        ),
      ];
      expect(intact.map(verdictOf)).toEqual(intact.map(() => 'good'));
      const added = [
        newFileDiff('more', 'unsigned'),
        '@@ -5,0 +6 @@\n+unsigned\n',
        `Footer.\n\n${newFileDiff('more', 'x')}`,
      ];
      expect(added.map((diff) => verdictOf(signed + diff))).toEqual(['bad', 'bad', 'bad']);
    }
    const rebuilt = `X-Patchwork-Id: 1\n${signer.sign(patch()).replace('\n---\n', '\nAcked-by: Test <t@example.org>\n---\n')}`;
    expect(signatureIn(repo, rebuilt)).toEqual({
      verdict: 'none',
      reason: "this is Patchwork's copy of the mail",
    });
  });

  test("keys come from b4's keyrings, and not from a folder that the series changes", () => {
    const signer = new PatattSigner('ed25519');
    const [signed, key] = [signer.sign(patch()), { [signer.keyPath]: signer.publicKey }];
    const places: Record<string, (repo: Repo) => unknown> = {
      'the work tree': (repo) => new Repo(join(repo.path, '.local-keys')).write(key),
      "b4's folder": (repo) => new Repo(join(repo.env.XDG_DATA_HOME, 'b4/keyring')).write(key),
      "patatt's folder": (repo) => new Repo(join(repo.env.XDG_DATA_HOME, 'patatt/public')).write(key),
      'the keyring ref': (repo) => repo.git('fetch', Repo.create(key).path, 'main:refs/meta/keyring'),
      'another repository': (repo) =>
        repo.git('config', 'b4.keyringsrc', `ref:${Repo.create(key).path}:main:`),
      'a folder': (repo) => repo.git('config', 'patatt.keyringsrc', Repo.create(key).path),
    };
    for (const [place, put] of Object.entries(places)) {
      const repo = repoWith(undefined);
      put(repo);
      expect([place, signatureIn(repo, signed).verdict]).toEqual([place, 'good']);
    }

    const repo = repoWith(undefined);
    const selfServing = signer.sign(
      patch('key', { diff: newFileDiff(`.keys/${signer.keyPath}`, signer.publicKey.trim()) }),
    );
    expect(repo.patchdesk(['am', scratchFile('mail', selfServing)]).status).toBe(0);
    expect(signatureIn(repo, selfServing).verdict).toBe('unknown-key');
  });

  test("a key in the user's own gpg keyring vouches only for the address that it bears", () => {
    const signer = new PatattSigner('openpgp');
    const impostor = new PatattSigner('openpgp', 'other@example.org');
    const repo = repoWith(undefined);
    for (const { publicKey } of [signer, impostor])
      repo.run('gpg', ['--batch', '--no-autostart', '--import'], publicKey);
    expect(signatureIn(repo, signer.sign(patch())).verdict).toBe('good');
    expect(signatureIn(repo, impostor.sign(patch()))).toMatchObject({ verdict: 'good', byAuthor: false });
    impostor.claim('author@example.org');
    expect(signatureIn(repo, impostor.sign(patch())).verdict).toBe('unknown-key');
  });

  test('am warns of a signature that does not hold, and refuses it under hardfail', () => {
    const signer = new PatattSigner('ed25519');
    const repo = repoWith(signer);
    const altered = scratchFile('mail', signer.sign(patch()).replace('+the text', '+another text'));
    const strict = repo.copy();
    strict.git('config', 'b4.attestation-policy', 'hardfail');
    const before = strict.state;
    expect(strict.patchdesk(['am', altered])).toMatchObject({
      status: 128,
      stderr: expect.stringContaining('hardfail'),
    });
    expect(strict.state).toEqual(before);
    expect(
      strict.patchdesk(['am'], new PatattSigner('ed25519', 'new@example.org').sign(patch())).status,
    ).toBe(0);
    expect(repo.patchdesk(['am', altered])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('warning: the signature of "Add one" does not hold'),
    });
  });

  test.each(['ed25519', 'openssh'])(
    'an %s key is trusted by its fingerprint, and a later key is flagged',
    async (algorithm) => {
      const [signer, later] = [new PatattSigner(algorithm), new PatattSigner(algorithm)];
      const repo = repoWith(undefined);
      process.env.XDG_DATA_HOME = repo.env.XDG_DATA_HOME;
      add(repo, withSeparator(signer.sign(patch('one'))), withSeparator(later.sign(patch('two', { on: 1 }))));
      expect(queueOf(repo).map(({ signature }) => signature)).toEqual(['signed with a new key', undefined]);

      const { ask, drop } = await openService(repo);
      const { ids } = await drop(withSeparator(signer.sign(patch('three', { on: 2 }))));
      const { patatt } = (await ask('signatures', { ids })).byMail[ids[0]];
      expect(patatt).toMatchObject({ verdict: 'unknown-key', trustable: true });
      await expect(ask('trustKey', { mailId: ids[0], fingerprint: 'SHA256:other' })).rejects.toThrow(
        'does not offer',
      );
      const { file } = await ask('trustKey', { mailId: ids[0], fingerprint: patatt.fingerprint });
      expect(signer.publicKey).toContain(readFileSync(file, 'utf8').trim());
      if (algorithm === 'openssh')
        expect(repo.must('ssh-keygen', ['-l', '-f', file]).stdout).toContain(patatt.fingerprint);
      expect((await rowsIn(ask, 'turn')).map(({ signature }) => signature.text)).toEqual([
        'signed by its author',
        'a signature does not hold',
        'signed by its author',
      ]);
    },
  );
});
