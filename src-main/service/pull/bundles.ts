import { statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { MailSource } from '../../../shared/api/queue';
import { withScratchFolder } from '../../engine/files';
import type { Letter } from '../../engine/mail/letter';
import { BUNDLE_SIGNATURE, openBundle, startOf } from '../../engine/merge/bundle';
import { Problem } from '../../engine/problem';
import { collecting } from '../common/problems';
import type { Workspace } from '../workspace';

const SIGNATURE_LENGTH = 20;

/** A file that cannot be read is left for the reader of mail to explain. */
export function isBundle(source: MailSource): boolean {
  const start =
    'path' in source
      ? collecting([], () => statSync(source.path).isFile() && startOf(source.path, SIGNATURE_LENGTH))
      : Buffer.from(source.base64.slice(0, 2 * SIGNATURE_LENGTH), 'base64').toString('latin1');
  return BUNDLE_SIGNATURE.test(start || '');
}

export async function lettersOfBundle({ repository }: Workspace, source: MailSource): Promise<Letter[]> {
  if (!repository) throw new Problem('no-repository', 'a git bundle can be opened only in a repository', ['Choose one at the top left, and open the bundle again.']);
  if ('path' in source) return openBundle(repository, source.path);
  return withScratchFolder(join(tmpdir(), 'patchdesk-bundle-'), (folder) => {
    const file = join(folder, 'commits.bundle');
    writeFileSync(file, source.base64, 'base64');
    return openBundle(repository, file, source.name);
  });
}
