import { describe, expect, onTestFinished, test } from 'vitest';
import { newFileDiff } from '../../../test/mails';
import { startDns } from '../../../test/peers/dns';
import { lacks } from '../../../test/peers/programs';
import { posted, queueOf } from '../../../test/queue';
import { Repo, scratchFile } from '../../../test/sandbox';
import { openService } from '../../../test/service';
import { DkimSigner, dkimHolds, withSeparator, withoutSeparator } from '../../../test/signers';
import { plainLetter } from '../mail/letter';
import { checkDkim } from './dkim';

const patch = (name = 'one') =>
  withoutSeparator(posted(`[PATCH] Add ${name}`, { id: name, message: 'Two  spaces. \nFrom here on.' }));

const judge = (mail: string, records: Record<string, string>) =>
  checkDkim(plainLetter(mail, 'mail'), (name) => Promise.resolve(name in records ? [records[name]] : []));

describe.skipIf(lacks('python3-dkim'))('DKIM', () => {
  test.each([
    ['rsa', 'relaxed/relaxed'],
    ['rsa', 'simple/simple'],
    ['ed25519', 'relaxed/simple'],
    ['ed25519', 'simple/relaxed'],
  ])('%s signatures in the form %s hold where python3-dkim says so', async (algorithm, forms) => {
    const signer = new DkimSigner(algorithm);
    const signed = signer.sign(patch(), { forms });
    const mails = [
      signed,
      `Received: by a relay\n${signed}\n\n`,
      signed.replace('Two  spaces. ', 'Two spaces.'),
      signed.replace('Subject: [PATCH] ', 'subject:  [PATCH]\n '),
      signed.replace('+the text', '+another text'),
      signed.replace('Add one', 'Add none'),
      `From: Test other <other@example.org>\n${signed}`,
    ];
    const ours = await Promise.all(mails.map(async (mail) => (await judge(mail, signer.records)).verdict));
    expect(ours).toEqual(mails.map((mail) => (dkimHolds(mail, signer.records) ? 'good' : 'bad')));
    expect([ours[0], ours.at(-1)]).toEqual(['good', 'bad']);
    for (const saved of [withSeparator(signed), signed.replaceAll('\n', '\r\n')])
      expect(await judge(saved, signer.records)).toEqual({
        verdict: 'good',
        domain: 'example.org',
        bySender: true,
      });
  });

  test('what a list, time or a missing key does is no warning, but a diff after the signed length is', async () => {
    const signer = new DkimSigner('rsa');
    const [signed, limited] = [signer.sign(patch()), signer.sign(patch(), { withLength: true })];
    const verdictOf = async (mail: string, records = signer.records) => (await judge(mail, records)).verdict;
    const listed = `List-Id: <list.example.org>\n${signed}`;
    expect(await verdictOf(`${listed}-- \nlist mailing list\n`)).toBe('changed');
    expect(await verdictOf(listed.replace('[PATCH]', '[list] [PATCH]'))).toBe('changed');
    expect(await verdictOf(listed.replace('+the text', '+another text'))).toBe('bad');
    expect(await verdictOf(signed.replace('v=1;', 'v=1; x=1700000000;'))).toBe('expired');
    expect(await verdictOf(signed, {})).toBe('no-key');
    expect(await verdictOf(signed, { 'rsa._domainkey.example.org': 'v=DKIM1; p=' })).toBe('no-key');
    expect(await verdictOf(`${limited}A footer.\n`)).toBe('good');
    expect(await verdictOf(limited + newFileDiff('more', 'unsigned'))).toBe('bad');
    const relay = new DkimSigner('ed25519', 'relay.example');
    expect(await judge(relay.sign(patch()), relay.records)).toMatchObject({
      verdict: 'good',
      bySender: false,
    });
  });

  test('the verdict is stored on arrival, a failed look-up is tried again, and the config stops all look-ups', async () => {
    const signer = new DkimSigner('rsa');
    const dns = await startDns(signer.records);
    onTestFinished(() => dns.stop());
    const repo = Repo.create({ a: '' });
    repo.git('config', 'b4.attestation-dns-resolvers', dns.address);
    const [one, two, three] = ['one', 'two', 'three'].map((name) => withSeparator(signer.sign(patch(name))));
    const added = (mail: string) => repo.running(['add', scratchFile('mail', mail)]);
    await added(one);
    expect(dns.asked).toEqual([]);

    repo.git('config', 'b4.attestation-check-dkim', 'yes');
    await repo.running(['inspect', scratchFile('mail', two)]);
    expect(dns.asked).toEqual([]);
    await added(two);
    expect(dns.asked).toEqual(['rsa._domainkey.example.org']);
    expect(queueOf(repo, 'two')[0].signature).toBe('DKIM holds');

    dns.isFailing = true;
    const { ask, drop } = await openService(repo);
    const dkimOf = async (mail: string) => {
      const { ids } = await drop(mail);
      return (await ask('signatures', { ids })).byMail[ids[0]].dkim.verdict;
    };
    await added(three);
    expect([await dkimOf(two), await dkimOf(three)]).toEqual(['good', 'unanswered']);
    dns.isFailing = false;
    expect(await dkimOf(three)).toBe('good');
  });
});
