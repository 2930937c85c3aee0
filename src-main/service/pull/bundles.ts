import { statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { MailSource } from '../../../shared/api/queue';
import { withScratchFolder } from '../../engine/files';
import { BUNDLE_SIGNATURE_LENGTH, isBundle as startsBundle } from '../../engine/input/bundle-signature';
import type { Letter } from '../../engine/mail/letter';
import { openBundle, startOf } from '../../engine/merge/bundle';
import { Problem } from '../../engine/problem';
import { collecting } from '../common/problems';
import type { Workspace } from '../workspace';

/** A file that cannot be read is left for the reader of mail to explain. */
export function isBundle(source: MailSource): boolean {
  if (!('path' in source))
    return startsBundle(Buffer.from(source.base64.slice(0, 2 * BUNDLE_SIGNATURE_LENGTH), 'base64'));
  return (
    collecting(
      [],
      () => statSync(source.path).isFile() && startsBundle(startOf(source.path, BUNDLE_SIGNATURE_LENGTH)),
    ) ?? false
  );
}

export async function lettersOfBundle({ repository }: Workspace, source: MailSource): Promise<Letter[]> {
  if (!repository)
    throw new Problem('no-repository', 'a git bundle can be opened only in a repository', [
      'Choose one at the top left, and open the bundle again.',
    ]);
  if ('path' in source) return openBundle(repository, source.path);
  return withScratchFolder(join(tmpdir(), 'patchdesk-bundle-'), (folder) => {
    const file = join(folder, 'commits.bundle');
    writeFileSync(file, source.base64, 'base64');
    return openBundle(repository, file, source.name);
  });
}
